package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code optimize} and {@code timing} between today's Yosys and nextpnr. */
class OptimizeIT {
  private static final Path DESIGNS = Environment.root().resolve("cli/src/test/resources/hardware");
  private static final Toolchain TOOLS = Toolchain.CURRENT;
  private static final int CYCLES = 600;

  /** The edges of the two clocks never meet, and the inputs change between them. */
  private static final String BENCH =
      """
      module bench; reg a = 0, b = 0, clear = 0; reg [9:0] in = 0; wire [159:0] p, q; reg [159:0] last; integer right = 0, busy = 0;
        given first(.a(a), .b(b), .clear(clear), .in(in), .out(p));
        result second(.a(a), .b(b), .clear(clear), .in(in), .out(q));
        initial begin
          repeat (%d) begin
            #1 in = $random; clear = ($random & 63) == 0;
            #1 if ($random & 3) a = !a; else b = !b;
            #1 right = right + (p === q && ^p !== 1'bx); busy = busy + (p !== last); last = p;
          end
          $display("%%0d %%0d", right, busy > 200);
        end
      endmodule
      """
          .formatted(CYCLES);

  @TempDir Path folder;

  private Document optimize(Object... more) {
    Run.canopy(
            List.of(
                "optimize",
                folder.resolve("in.json"),
                "-o",
                folder.resolve("out.json"),
                "--verify",
                "--report",
                folder.resolve("report.json")),
            List.of(more))
        .expect(0);
    return Document.readJson(folder.resolve("report.json"));
  }

  /** nextpnr's report. */
  private Document routed(String family, String netlist, Object... more) throws Exception {
    TOOLS
        .run(
            folder,
            "nextpnr-" + family,
            family.equals("ice40")
                ? List.of("--hx8k", "--package", "ct256", "--pcf-allow-unconstrained")
                : List.of("--25k", "--package", "CABGA381"),
            "--json",
            netlist,
            "--timing-allow-fail",
            "--report",
            "routed.json",
            List.of(more))
        .expect(0);
    return Document.readJson(folder.resolve("routed.json"));
  }

  private static double rate(Document routed, String clock) {
    return routed.get("fmax").fields().entrySet().stream()
        .filter(own -> own.getKey().contains(clock))
        .findFirst()
        .orElseThrow()
        .getValue()
        .get("achieved")
        .real(0, 1e4);
  }

  @ParameterizedTest
  @CsvSource({
    "ice40,1,''",
    "ice40,2,--retime",
    "ice40,3,--objective area",
    "ice40,4,--retime --synchronous-ports",
    "ecp5,5,''",
    "ecp5,6,--retime",
    "ecp5,7,--objective area",
    "ecp5,8,--retime --synchronous-ports"
  })
  void aRandomDesignSimulatesAsBeforeAndHasTheCellsThatNextpnrCounts(
      String family, long seed, String flags) throws Exception {
    Files.writeString(
        folder.resolve("top.v"), RandomRtl.of(family, seed + Long.getLong("canopy.seed", 0)));
    TOOLS.yosys(
        folder,
        "read_verilog top.v; synth_"
            + family
            + " -top top; setundef -zero -params; write_json in.json; rename top given; select given; write_verilog -selected -noattr given.v");
    Document report = optimize("--effort", 1.5, Text.words(flags));
    assertNotEquals(-1, Files.mismatch(folder.resolve("in.json"), folder.resolve("out.json")));
    TOOLS.yosys(
        folder,
        "read_json out.json; check -assert top; rename top result; select result; write_verilog -selected -noattr result.v; write_file cells.v +/"
            + family
            + "/cells_sim.v"
            + (family.equals("ecp5")
                ? "; write_file common_sim.vh +/ecp5/common_sim.vh; write_file ccu2c_sim.vh +/ecp5/ccu2c_sim.vh"
                : ""));
    // Icarus 11 lacks elaboration tasks.
    for (String models :
        family.equals("ecp5") ? List.of("cells.v", "common_sim.vh") : List.of("cells.v")) {
      Files.writeString(
          folder.resolve(models),
          Files.readString(folder.resolve(models)).replaceAll("\\$error\\(.*\\);", ""));
    }
    Files.writeString(folder.resolve("bench.v"), BENCH);
    assertEquals(
        CYCLES + " 1", Run.simulate(folder, "bench", "bench.v", "given.v", "result.v", "cells.v"));
    int cells =
        routed(family, "out.json", "--no-route")
            .get("utilization")
            .get(family.equals("ice40") ? "ICESTORM_LC" : "TRELLIS_COMB")
            .get("used")
            .integer(0, 100_000);
    assertEquals(cells, report.get("cells").integer(0, 100_000), 0.02 * cells);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "(* keep *)"})
  void aCarryThatStartsTwoChainsStillPlaces(String attribute) throws Exception {
    Files.writeString(
        folder.resolve("top.v"),
        """
   module top(input clk, in, output out);
     reg [39:0] s; reg [7:0] x, y; wire carry, buffered;
     %s CCU2C #(.INIT0(16'h666a), .INIT1(16'h666a), .INJECT1_0("NO"), .INJECT1_1("NO")) first(.CIN(1'b0), .COUT(carry),
       .A0(s[0]), .B0(s[1]), .C0(1'b1), .D0(1'b1), .A1(s[2]), .B1(s[3]), .C1(1'b1), .D1(1'b1));
     LUT4 #(16'haaaa) buffer(.A(carry), .B(1'b0), .C(1'b0), .D(1'b0), .Z(buffered));
     always @(posedge clk) begin s <= {s, in}; x <= s[15:8] + s[23:16] + buffered; y <= s[31:24] + s[39:32] + buffered; end
     assign out = ^{x, y};
   endmodule
   """
            .formatted(attribute));
    TOOLS.yosys(folder, "read_verilog top.v; synth_ecp5 -top top -json in.json");
    optimize("--effort", 0.5, "--objective", "area");
    assertNotEquals(-1, Files.mismatch(folder.resolve("in.json"), folder.resolve("out.json")));
    routed("ecp5", "out.json", "--no-route");
  }

  @ParameterizedTest
  @CsvSource({"'',8", "(* keep_hierarchy *),16"})
  void aHierarchyBecomesOneModuleAndKeptCopiesStayApart(String attribute, int flipFlops)
      throws Exception {
    Files.writeString(
        folder.resolve("top.v"),
        """
      %s module part(input clk, input [7:0] d, output reg [7:0] q, output through, one);
        always @(posedge clk) q <= d * 3 + 1;
        assign through = d[0], one = 1;
      endmodule
      module top(input clk, input [7:0] d, output [7:0] y, output [1:0] z);
        wire [7:0] p, q;
        part a(clk, d, p, z[0], ), b(clk, d, q, , z[1]);
        assign y = p & {q[0], q[7:1]};
      endmodule
      """
            .formatted(attribute));
    TOOLS.yosys(folder, "read_verilog top.v; synth_ice40 -noflatten -top top -json in.json");
    assertEquals(
        flipFlops,
        optimize("--effort", 0.5, "--synchronous-ports", "--objective", "area")
            .get("flipFlops")
            .integer(0, 99));
    Run.canopy("verify", folder.resolve("in.json"), folder.resolve("out.json")).expect(0);
    TOOLS.yosys(
        folder,
        "read_verilog top.v; proc; setattr -mod -unset keep_hierarchy; flatten; rename top source; design -stash source; read_json out.json; rename top made; delete =A:blackbox =A:whitebox;"
            + " read_verilog -defer -D NO_ICE40_DEFAULT_ASSIGNMENTS +/ice40/cells_sim.v; hierarchy -top made; proc; flatten -wb; design -copy-from source source; miter -equiv -flatten -make_assert source made miter; sat -verify -prove-asserts -seq 3 -set-init-zero miter");
    routed("ice40", "out.json", "--no-route");
  }

  @Test
  void aResultFromBeforeAnEditGivesItsGainsAtOnce() throws Exception {
    String text = Files.readString(Board.SOURCE);
    String script = "read_verilog top.v; synth_ice40 -top top -json in.json";
    Files.writeString(folder.resolve("top.v"), text);
    TOOLS.yosys(folder, script);
    int earlier = optimize("--effort", 2, "--objective", "area").get("cells").integer(0, 999);
    Path old = Files.move(folder.resolve("out.json"), folder.resolve("old.json"));
    Files.writeString(
        folder.resolve("top.v"),
        text.replace("count[11:8] ^ count[3:0]", "count[11:8] | count[3:0]"));
    TOOLS.yosys(folder, script);
    List<Object> brief = List.of("--effort", 0.05, "--objective", "area");
    assertTrue(optimize(brief).get("cells").integer(0, 999) > earlier + 3);
    assertTrue(optimize(brief, "--from", old).get("cells").integer(0, 999) <= earlier + 3);
  }

  @Test
  void aMultiplierIsRebuiltOnCarryChainsAndVerifyFollowsItsRecord() throws Exception {
    Files.writeString(
        folder.resolve("top.v"),
        """
   module top(input clk, rst, input [13:0] a, b, output reg [27:0] p);
       reg [13:0] x, y;
     always @(posedge clk) begin x <= a; y <= b; p <= rst ? 0 : x * y; end
   endmodule
   """);
    TOOLS.yosys(folder, "read_verilog top.v; synth_ice40 -top top -json in.json");
    List<Object> saved = List.of("--checkpoint", folder.resolve("saved"), "--resume");
    optimize("--effort", 1.5, saved);
    Document report = optimize("--effort", 0.05, saved);
    int cells =
        routed("ice40", "out.json", "--no-route")
            .get("utilization")
            .get("ICESTORM_LC")
            .get("used")
            .integer(0, 999);
    assertEquals(cells, report.get("cells").integer(0, 999), 0.02 * cells);
    assertTrue(cells < 0.8 * report.get("startCells").integer(0, 999), cells + " cells");

    Path given = folder.resolve("in.json");
    Path made = folder.resolve("out.json");
    Run.canopy("verify", made, given).expect(0);
    Set<Integer> lost = new HashSet<>(dataOfFlipFlops(given));
    lost.removeAll(dataOfFlipFlops(made));
    assertTrue(lost.size() <= 3, lost.toString());
    Files.writeString(
        made, Files.readString(made).replaceFirst("(\"canopy_sums\": *\".{200}).{8}", "$1"));
    assertTrue(
        Run.canopy("verify", given, made)
            .expect(1)
            .out()
            .contains("the record of its arithmetic cannot be read"));
  }

  /** Plain rows would take three quarters of the cells. */
  @Test
  void operandsFromMemoriesAreRecoded() throws Exception {
    Files.writeString(
        folder.resolve("top.v"),
        """
      module top(input clk, we, input [7:0] to, from, input [15:0] a, b, output reg [31:0] p);
          (* no_rw_check *) reg [15:0] m[0:255], n[0:255];
          reg [15:0] x, y;
          always @(posedge clk) begin if (we) begin m[to] <= a; n[to] <= b; end x <= m[from]; y <= n[from]; p <= x * y; end
        endmodule
      """);
    TOOLS.yosys(folder, "read_verilog top.v; synth_ice40 -top top -json in.json");
    Document report = optimize("--effort", 1, "--objective", "area");
    int cells = report.get("cells").integer(0, 999);
    assertTrue(cells < 0.65 * report.get("startCells").integer(0, 999), cells + " cells");
  }

  /** A signal that keeps its number keeps its names. */
  private static Set<Integer> dataOfFlipFlops(Path netlist) throws IOException {
    return RawModule.read("netlist", Files.readAllBytes(netlist)).cells().values().stream()
        .filter(cell -> cell.type().startsWith("SB_DFF"))
        .map(cell -> cell.signal("D"))
        .collect(Collectors.toSet());
  }

  private void synthesise(String name) throws Exception {
    TOOLS
        .run(
            folder,
            "yosys",
            "-q",
            "-p",
            "synth_ice40 -top top -json in.json",
            DESIGNS.resolve(name + ".v"))
        .expect(0);
  }

  /** Refines {@code in.json}, and routes the result. */
  private Document refined(List<Object> pins, Object... more) throws Exception {
    routed("ice40", "in.json", pins, "--no-route", "--write", "placed.json");
    Run.canopy(
            List.of(
                "refine",
                folder.resolve("in.json"),
                "--placed",
                folder.resolve("placed.json"),
                "--device",
                "hx8k",
                "--effort",
                2,
                "--verify"),
            List.of("-o", folder.resolve("refined.json"), "--script", folder.resolve("place.py")),
            List.of(more))
        .expect(0);
    return routed("ice40", "refined.json", pins, "--pre-place", "place.py");
  }

  @Test
  void aFastClockStillPassesBesideASlowOne() throws Exception {
    synthesise("two_clocks");
    Path file = DESIGNS.resolve("two_clocks.pcf");
    List<Object> pins = List.of("--pcf", file);
    optimize("--effort", 2, "--constraints", file);
    assertTrue(rate(routed("ice40", "out.json", pins), "fast") >= 300);
    assertTrue(rate(refined(pins, "--constraints", file), "fast") >= 300);
    assertTrue(rate(refined(pins), "fast") >= 300);
  }

  @Test
  void aPathOfHalfACycleGetsNoSlower() throws Exception {
    synthesise("half_cycle");
    double plain = rate(routed("ice40", "in.json"), "clk");
    optimize("--effort", 2);
    assertTrue(rate(routed("ice40", "out.json"), "clk") >= plain);
    assertTrue(rate(refined(List.of()), "clk") >= plain);
  }
}
