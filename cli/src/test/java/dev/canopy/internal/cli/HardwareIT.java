package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.rules.HardwareRules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Designs on which an equal function is not enough, each with its right answer. */
class HardwareIT {
  private static final Path DESIGNS = Environment.root().resolve("cli/src/test/resources/hardware");
  private static final Toolchain TOOLS = Toolchain.CURRENT;
  private static final String GATES = "synth -noabc -top top; write_json in.json";
  private static final String ICE40_GATES =
      "synth_ice40 -top top -run :map_luts; blackbox =A:whitebox; write_json in.json";

  @TempDir Path folder;

  private String read(String name) throws IOException {
    Files.copy(
        DESIGNS.resolve(name + ".v"),
        folder.resolve(name + ".v"),
        StandardCopyOption.REPLACE_EXISTING);
    return "read_verilog " + name + ".v; ";
  }

  private JsonCircuit circuit(String file) {
    return new JsonCircuit(folder.resolve(file));
  }

  private JsonCircuit map(String flags) {
    Run.canopy(
            "map",
            folder.resolve("in.json"),
            "-o",
            folder.resolve("out.json"),
            "-k",
            4,
            "--rollouts",
            5000,
            "--verify",
            Text.words(flags))
        .expect(0);
    assertTrue(circuit("out.json").widest() <= 4);
    return circuit("out.json");
  }

  /** Places, refines and routes {@code in.json}. */
  private JsonCircuit refine(Toolchain tools, String device, String pins) throws Exception {
    List<String> nextpnr =
        List.of(
            "nextpnr-ice40",
            "--" + device,
            "--package",
            pins,
            "--ignore-loops",
            "--timing-allow-fail");
    tools
        .run(folder, nextpnr, "--json", "in.json", "--no-route", "--write", "placed.json")
        .expect(0);
    Run.canopy(
            List.of(
                "refine",
                folder.resolve("in.json"),
                "--placed",
                folder.resolve("placed.json"),
                "--device",
                device),
            List.of(
                "-o",
                folder.resolve("out.json"),
                "--script",
                folder.resolve("place.py"),
                "--rollouts",
                30_000,
                "--verify"))
        .expect(0);
    tools.run(folder, nextpnr, "--json", "out.json", "--pre-place", "place.py").expect(0);
    return circuit("out.json");
  }

  /** The pins that read six flip-flops or more; in these designs, the reset or the data of r. */
  private static void assertParityReadsOneClock(JsonCircuit result) {
    List<Set<String>> wide =
        result.cells.values().stream()
            .flatMap(cell -> cell.inputs().values().stream())
            .map(result::reads)
            .filter(read -> read.size() >= 6)
            .toList();
    assertEquals(List.of(6), wide.stream().map(Set::size).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"reset_gains_input", "new_crossing"})
  void aParityGainsNoSignalOfAnotherClock(String name) throws Exception {
    TOOLS.yosys(folder, read(name) + GATES);
    assertParityReadsOneClock(map(""));
    TOOLS.yosys(folder, read(name) + "synth_ice40 -top top -json in.json");
    assertParityReadsOneClock(refine(TOOLS, "hx1k", "tq144"));
  }

  private void assertNoUnselectedEdges(String json) throws Exception {
    TOOLS.yosys(
        folder,
        "read_json "
            + json
            + "; rename top gate; select gate; write_verilog -selected -noattr gate.v");
    assertEquals(
        "rising clock edges: source 768, netlist 768",
        Run.simulate(folder, "tb", DESIGNS.resolve("clock_muxes_tb.v"), "clock_muxes.v", "gate.v"));
  }

  @Test
  void noUnselectedClockGetsThroughJson() throws Exception {
    TOOLS.yosys(folder, read("clock_muxes") + GATES);
    map("");
    TOOLS.yosys(folder, "read_json out.json; synth_ice40 -top top -json top.json");
    assertNoUnselectedEdges("top.json");
  }

  @ParameterizedTest
  @EnumSource(Toolchain.class)
  void norThroughAbc9(Toolchain tools) throws Exception {
    tools.yosysWithCanopy(
        folder,
        read("clock_muxes") + "synth_ice40 -abc9 -top top -json top.json",
        "CANOPY_OBJECTIVE=area");
    assertNoUnselectedEdges("top.json");
  }

  @ParameterizedTest
  @CsvSource({"INSTALLED,''", "CURRENT,-noabc9"})
  void norThroughTheOlderPass(Toolchain tools, String flag) throws Exception {
    String script =
        "scratchpad -set abc.exe canopy-abc; "
            + read("clock_muxes")
            + "synth_ice40 "
            + flag
            + " -top top -json top.json";
    assertTrue(
        tools
            .run(folder, "CANOPY_EFFORT=1", "CANOPY_OBJECTIVE=area", "yosys", "-p", script)
            .expect(0)
            .out()
            .contains("; before the search "));
    assertNoUnselectedEdges("top.json");
  }

  /** Even with synchronous ports, so many flip-flops keep their names, and their logic. */
  @ParameterizedTest
  @CsvSource({
    "marked_synchroniser,8",
    "marked_output,1",
    "three_stage_synchroniser,16",
    "crossing_from_pad_register,8",
    "crossing_into_enable,2",
    "clock_through_buffer,2",
    "into_unknown_cell,1"
  })
  void retimingLeavesWhatGuardsACrossingOrAClock(String name, int staying) throws Exception {
    TOOLS.yosys(folder, read(name) + ICE40_GATES);
    JsonCircuit before = circuit("in.json");
    JsonCircuit after = map("--retime --synchronous-ports");
    assertTrue(
        after.cells.entrySet().stream()
                .filter(
                    cell ->
                        cell.getValue().type().startsWith("SB_DFF")
                            && before.cells.containsKey(cell.getKey()))
                .count()
            >= staying);
    before.cells.forEach(
        (cell, pins) -> {
          boolean guarded =
              pins.type().matches("SB_GB|SB_WARMBOOT|SB_DFFE") || cell.equals("port strobe");
          if (guarded) {
            pins.inputs()
                .forEach(
                    (pin, signal) ->
                        assertEquals(
                            before.driver(signal),
                            after.driver(after.cells.get(cell).inputs().get(pin)),
                            cell + "." + pin));
          }
        });
  }

  @Test
  void flipFlopsAtPortsMoveOnlyIfThoseAreSynchronousAndYosysReadsTheResult() throws Exception {
    TOOLS.yosys(folder, read("stale_init") + GATES);
    assertEquals(3, map("--retime --objective area").count(".*DFF.*"));
    assertEquals(2, map("--retime --objective area --synchronous-ports").count(".*DFF.*"));
    TOOLS.yosys(folder, "read_json out.json; synth_ice40 -top top");
  }

  @Test
  void noClockComesFromAMemory() throws Exception {
    TOOLS.yosys(folder, read("clock_from_table") + "synth_ice40 -top top -json in.json");
    Run.canopy(
            "embed",
            folder.resolve("in.json"),
            "-o",
            folder.resolve("out.json"),
            "--memory",
            "ice40",
            "--count",
            4,
            "--starts-in-reset")
        .expect(0);
    JsonCircuit result = circuit("out.json");
    assertTrue(
        result
            .driver(result.cells.get("b").inputs().get("USER_SIGNAL_TO_GLOBAL_BUFFER"))
            .endsWith(".Q"));
  }

  @ParameterizedTest
  @EnumSource(Toolchain.class)
  void idleCarriesAndFlipFlopsGo(Toolchain tools) throws Exception {
    tools.yosysWithCanopy(
        folder,
        read("divide_by_three")
            + "synth_ice40 -abc9 -top top -json out.json; write_verilog -noattr out.v; write_file cells.v +/ice40/cells_sim.v");
    assertTrue(circuit("out.json").luts() <= 23 && circuit("out.json").count("SB_CARRY") <= 39);
    Files.writeString(
        folder.resolve("bench.v"),
        "module bench; integer a, right = 0; wire [9:0] y; top dut(.a(a[9:0]), .y(y)); initial begin"
            + " for (a = 0; a < 1024; a = a + 1) #1 right = right + (y === a / 3); $display(\"%0d\", right); end endmodule");
    assertEquals("1024", Run.simulate(folder, "bench", "bench.v", "out.v", "cells.v"));

    tools.yosysWithCanopy(
        folder, read("stuck_flip_flop") + "synth_ice40 -abc9 -dff -top top -json out.json");
    assertTrue(circuit("out.json").luts() <= 7 && circuit("out.json").count("SB_DFF.*") <= 6);
  }

  /** Two counters stay equal, one flip-flop stays 0, and one of another clock only looks equal. */
  @ParameterizedTest
  @EnumSource(names = {"CURRENT", "NEWEST"})
  void equalFlipFlopsMergeWithinTheirClock(Toolchain tools) throws Exception {
    Files.writeString(
        folder.resolve("twins.v"),
        """
        module top(input c, k, e, output [3:0] x, y, output z, w);
          reg [3:0] a = 0, b = 0; reg never = 0, other = 0;
          always @(posedge c) begin a <= a + e; b <= ~(~b - e); never <= never | (a != b); end
          always @(posedge k) other <= other ^ e;
          assign {x, y, z, w} = {a, b, never, other};
        endmodule
        """);
    tools.yosysWithCanopy(
        folder,
        "read_verilog twins.v; synth_ice40 -dff -top top -json out.json; rename top gate; write_verilog -noattr out.v; write_file cells.v +/ice40/cells_sim.v");
    assertEquals(5, circuit("out.json").count("SB_DFF.*"));
    Files.writeString(
        folder.resolve("bench.v"),
        """
        module bench; reg c = 0, k = 0, e = 0; wire [9:0] p, q; integer right = 0;
          top source(c, k, e, p[3:0], p[7:4], p[8], p[9]);
          gate mapped(.c(c), .k(k), .e(e), .x(q[3:0]), .y(q[7:4]), .z(q[8]), .w(q[9]));
          initial begin repeat (500) begin #1 e = $random; #1 {c, k} = $random; #1 right = right + (p === q); end $display("%0d", right); end
        endmodule
        """);
    assertEquals("500", Run.simulate(folder, "bench", "bench.v", "twins.v", "out.v", "cells.v"));
  }

  @ParameterizedTest
  @CsvSource({
    "pll_lock,hx1k,tq144,SB_PLL40_CORE",
    "spram,up5k,sg48,SB_SPRAM256KA",
    "tristate_pin,lp8k,cm81,\\$_TBUF_",
    "display,lp1k,tq144,\\$print",
    "hand_cell,hx1k,tq144,ICESTORM_LC",
    "lut_latch,hx1k,tq144,port"
  })
  void refineTakesWhatNextpnrRoutes(String name, String device, String pins, String stays)
      throws Exception {
    TOOLS.yosys(folder, read(name) + "synth_ice40 -latches warn -top top -json in.json");
    assertEquals(1, refine(TOOLS, device, pins).count(stays));
  }

  @ParameterizedTest
  @CsvSource({"INSTALLED,1", "CURRENT,2", "CURRENT,3", "CURRENT,4", "NEWEST,5"})
  void randomHardwareKeepsItsRulesThroughYosysAndRefine(Toolchain tools, long seed)
      throws Exception {
    RandomHardware design = new RandomHardware(folder, seed);
    String script =
        "read_json "
            + design.file.getFileName()
            + "; synth_ice40 -abc9 -top top -run begin:flatten; synth_ice40 -abc9 -top top -run map_luts: -json in.json";
    tools.yosysWithCanopy(folder, script, "CANOPY_OBJECTIVE=" + (seed % 2 == 0 ? "area" : "depth"));
    design.check(folder.resolve("in.json"), true);
    refine(tools, "hx8k", "ct256");
    design.check(folder.resolve("out.json"), true);
  }

  @Test
  void rolesReachThroughAHierarchy() throws Exception {
    Files.writeString(
        folder.resolve("nested.v"),
        """
        module parity(input [7:2] p, input q, output [1:0] y, output all);
          assign y = {^p[7:5] ^ q, ^p[4:2] ^ q}, all = ^p;
        endmodule
        module store(input c, r, d, output reg q); always @(posedge c or posedge r) if (r) q <= 0; else q <= d; endmodule
        module top(input c, d, e, q, input [5:0] p, output [1:0] y, output r);
          wire all; parity a(p, q, y, all); store b(c, all & e, d ^ e, r);
        endmodule
        """);
    TOOLS.yosys(folder, "read_verilog nested.v; " + GATES);
    Design design = DesignReader.read(folder.resolve("in.json"), ReadOptions.STRICT);
    HardwareRules rules = HardwareRules.of(design);
    assertEquals(
        List.of(true, true, false, false),
        Stream.of("parity/p[2]", "e", "parity/q", "d").map(rules::isSensitive).toList());
    map("--objective area");
  }

  @Test
  void refineLeavesWhatNextpnrHasRewired() throws Exception {
    Files.writeString(
        folder.resolve("odd.v"),
        """
        module top(input ci, input [3:0] a, output o, l, k);
          wire clk, lock, open, other; reg [19:0] r = 0;
          SB_PLL40_CORE #(.FEEDBACK_PATH("SIMPLE"), .DIVF(63), .DIVQ(4), .FILTER_RANGE(1))
            pll(.REFERENCECLK(ci), .PLLOUTGLOBAL(clk), .LOCK(lock), .RESETB(1'b1), .BYPASS(1'b0));
          always @(posedge clk) r <= ({r[18:0], ^a} ^ r >> 3) & {20{lock}} | {r[1:0], r[19:2]} & {20{k}};
          (* keep *) SB_DFFER always_on(.C(clk), .E(1'b1), .R(1'b0), .D(^r), .Q(o));
          (* keep *) SB_LUT4 #(16'h6996) floating(.I0(open), .I1(other), .I2(r[0]), .I3(r[1]), .O(k));
          assign l = lock;
        endmodule
        """);
    TOOLS.yosys(folder, "read_verilog odd.v; synth_ice40 -top top -json in.json");
    assertTrue(refine(TOOLS, "hx1k", "tq144").cells.containsKey("always_on"));
  }

  @Test
  void theRegisterOfAPinThatCanFloatStays() throws Exception {
    TOOLS.yosys(folder, read("tristate_register") + "proc; tribuf; " + GATES);
    JsonCircuit result = map("--retime");
    assertEquals(
        List.of(true),
        result.cells.values().stream()
            .filter(cell -> cell.type().equals("$_TBUF_"))
            .map(cell -> !result.driver(cell.inputs().get("A")).isEmpty())
            .toList());
  }

  @Test
  void aHierarchyIsNotRetimed() throws Exception {
    Files.writeString(
        folder.resolve("two.v"),
        """
      module stage(input clk, input [3:0] a, output reg y); always @(posedge clk) y <= ^a; endmodule
      module top(input clk, input [3:0] a, output y, z); stage u(clk, a, y), v(clk, ~a, z); endmodule
      """);
    TOOLS.yosys(folder, "read_verilog two.v; " + GATES);
    assertTrue(
        Run.canopy("map", folder.resolve("in.json"), "-o", folder.resolve("out.json"), "--retime")
            .expect(2)
            .err()
            .contains("flatten it"));
  }

  @Test
  void aMemoryLetsNoPortReachOtherRegisters() throws Exception {
    TOOLS.yosys(folder, read("button_beside_tables") + "synth_ice40 -top top -json in.json");
    Run.canopy(
            "embed",
            folder.resolve("in.json"),
            "-o",
            folder.resolve("out.json"),
            Text.words("--memory ice40 --count 1 --rollouts 3000"))
        .expect(0);
    JsonCircuit result = circuit("out.json");
    assertEquals(1, result.count("SB_RAM40_4K"));
    for (String port : List.of("port y", "port z")) {
      for (String source : result.reads(result.cells.get(port).inputs().get("D"))) {
        result
            .cells
            .get(source.substring(0, source.lastIndexOf('.')))
            .inputs()
            .values()
            .forEach(pin -> assertFalse(result.reads(pin).contains("button"), port));
      }
    }
  }

  @Test
  void aLongShiftRegisterHidesNoStuckFlipFlop() throws Exception {
    Files.writeString(
        folder.resolve("long.v"),
        """
      module top(input clk, d, a, b, output y, z);
        reg [599:0] s = 0;
        reg stuck = 0;
        always @(posedge clk) begin s <= {s, d}; stuck <= stuck & a; end
        assign y = s[599], z = stuck ^ b;
      endmodule
      """);
    TOOLS.yosysWithCanopy(folder, "read_verilog long.v; synth_ice40 -dff -top top -json out.json");
    assertEquals(600, circuit("out.json").count("SB_DFF.*"));
  }
}
