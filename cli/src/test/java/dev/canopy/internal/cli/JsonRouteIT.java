package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What Yosys's BLIF loses survives the route through JSON, with each Yosys. */
@ParameterizedClass
@EnumSource(Toolchain.class)
class JsonRouteIT {
  private static final Path FLOWS = Environment.root().resolve("cli/src/test/resources/flows");

  private static final String TRISTATE =
      "module \\$_TBUF_ (input A, E, output Y); assign Y = E ? A : 1'bz; endmodule\n";

  @Parameter Toolchain tools = Toolchain.INSTALLED;
  @TempDir Path folder;

  private void yosys(String script) throws Exception {
    tools.yosys(folder, script);
  }

  private void map() {
    Run.canopy(
            "map",
            folder.resolve("gates.json"),
            "-o",
            folder.resolve("luts.json"),
            "-k",
            4,
            "--rollouts",
            300,
            "--verify")
        .expect(0);
  }

  /** Returns the mapped design as Verilog. */
  private String mapped(String source) throws Exception {
    Files.copy(FLOWS.resolve(source), folder.resolve("source.v"));
    yosys("read_verilog source.v; proc; tribuf; synth -noabc -top top; write_json gates.json");
    map();
    yosys(
        "read_json luts.json; select -assert-min 1 t:$lut; select -assert-none t:$_AND_ t:$_OR_ t:$_XOR_; opt_clean -purge; write_verilog mapped.v");
    return Files.readString(folder.resolve("mapped.v"));
  }

  private String simulate(String body) throws Exception {
    Files.writeString(
        folder.resolve("bench.v"), TRISTATE + "module bench;\n" + body + "\nendmodule\n");
    return Run.simulate(folder, "bench", "bench.v", "mapped.v").replace("\n", "");
  }

  @Test
  void flipFlopsKeepTheirInitialValues() throws Exception {
    mapped("init_lost.v");
    assertEquals(
        "1111",
        simulate(
            """
        wire [3:0] q;
        top dut(.clk(1'b0), .en(1'b0), .rst(1'b0), .a(1'b0), .b(1'b0),
            .plain(q[0]), .withen(q[1]), .withrst(q[2]), .witharst(q[3]));
        initial #1 $display("%b", q);"""));
  }

  @Test
  void busesKeepTheirRanges() throws Exception {
    String verilog = mapped("bus_offset.v");
    for (String port :
        List.of("input [7:4] hi;", "input [0:3] up;", "output [5:2] y;", "output [0:1] z;")) {
      assertTrue(verilog.contains(port), verilog);
    }
    assertEquals(
        "1100 01",
        simulate(
            """
        top dut(.hi(4'b0110), .up(4'b1011), .one(1'b0));
        initial #1 $display("%b %b", dut.y, dut.z);"""));
  }

  @Test
  void aTristateOutputCanFloat() throws Exception {
    mapped("tristate_output.v");
    assertEquals(
        "zzz0zzz1zzz1zzz0",
        simulate(
            """
        reg [3:0] i = 0;
        top dut(.oe1(i[0]), .oe2(i[1]), .d(i[2]), .m(i[3]));
        initial repeat (16) begin #1 $display("%b", dut.pad); i = i + 1; end"""));
  }

  @Test
  void aKeptWireIsThere() throws Exception {
    mapped("keep_wire.v");
    assertEquals(
        "0110",
        simulate(
            """
        reg [1:0] i = 0;
        top dut(.a(i[0]), .b(i[1]), .c(1'b0), .d(1'b0));
        initial repeat (4) begin #1 $display("%b", dut.probe); i = i + 1; end"""));
  }

  @Test
  void aNetlistWithNoLogicComesBackUnchanged() throws Exception {
    Files.writeString(
        folder.resolve("source.v"),
        """
        module leaf(input clock, input [5:2] d, output reg [0:3] q = 5);
          always @(negedge clock) q <= d;
        endmodule
        module top(input clock, inout pad, input [3:0] a, output [4:0] y);
          (* keep, note = "as it came" *) leaf u(clock, a + 4'd3, y[3:0]);
          assign y[4] = pad;
        endmodule
        """);
    yosys("read_verilog source.v; hierarchy -top top; proc; write_json gates.json");
    map();
    assertEquals(
        Files.readString(folder.resolve("gates.json")),
        Files.readString(folder.resolve("luts.json")));
  }
}
