package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Retimed netlists and clocked memories, as outside tools see them. */
class StateIT {
  private static final Path TABLES = Environment.root().resolve("examples/memory/tables.v");

  @TempDir Path folder;

  private void yosys(String script) throws Exception {
    Environment.requireTools("yosys");
    Run.process(folder, "yosys", "-q", "-p", script).expect(0);
  }

  /** What a module shows before each edge of each clock, from the first cycle on. */
  private String trace(
      Object source,
      String top,
      List<String> clocks,
      Map<String, Integer> inputs,
      Map<String, Integer> outputs)
      throws Exception {
    StringBuilder bench = new StringBuilder("module bench;\ninteger i;\n");
    clocks.forEach(clock -> bench.append("reg %s = 1'bx;\n".formatted(clock)));
    inputs.forEach(
        (name, width) -> bench.append("reg [%d:0] %s = 0;\n".formatted(width - 1, name)));
    outputs.forEach((name, width) -> bench.append("wire [%d:0] %s;\n".formatted(width - 1, name)));
    String pins =
        Stream.of(clocks, inputs.keySet(), outputs.keySet())
            .flatMap(Collection::stream)
            .map(name -> "." + name + "(" + name + ")")
            .collect(Collectors.joining(", "));
    String show =
        "#1 $display(\"%b\", {" + String.join(", ", new TreeMap<>(outputs).keySet()) + "});\n";
    bench
        .append(top)
        .append(" dut(")
        .append(pins)
        .append(");\ninitial for (i = 0; i < 300; i = i + 1) begin\n")
        .append(show);
    for (String clock : clocks) {
      // The inputs change well before an edge, and a reset or an enable stays off at first.
      new TreeMap<>(inputs)
          .forEach(
              (name, width) ->
                  bench.append(
                      "%s = $random%s;\n"
                          .formatted(name, name.matches("x.*|y") ? "" : " & $random & (i > 2)")));
      bench
          .append(show)
          .append("if ($random & 1) %s = %s !== 1;\n".formatted(clock, clock))
          .append(show);
    }
    Files.writeString(folder.resolve("bench.v"), bench + "end\nendmodule\n");
    yosys("write_file cells.v +/ice40/cells_sim.v");
    return Run.simulate(folder, "bench", "bench.v", source, "cells.v");
  }

  private String tablesTrace(Object source) throws Exception {
    return trace(
        source,
        "tables",
        List.of("clk"),
        Map.of("enable", 1, "clear", 1, "x", 8, "y", 10),
        Map.of("cube", 8, "square", 8, "late", 2));
  }

  private int logicCells(String json) throws Exception {
    Environment.requireTools("nextpnr-ice40");
    String log =
        Run.process(folder, "nextpnr-ice40", "--hx1k", "--package", "tq144", "--json", json)
            .expect(0)
            .err();
    return Integer.parseInt(log.replaceFirst("(?s).*?ICESTORM_LC: +(\\d+)/.*", "$1"));
  }

  private void assertSameTrace(String expected, String json) throws Exception {
    yosys("read_json " + json + "; check -assert; write_verilog -noattr result.v");
    assertEquals(expected, tablesTrace("result.v"));
  }

  @Test
  void tablesInMemoriesOfEachWidthSimulateAsTheirSourceAndRouteInFewerCells() throws Exception {
    yosys("read_verilog " + TABLES + "; synth_ice40 -json given.json");
    String expected = tablesTrace(TABLES);
    assertTrue(!expected.contains("x") && expected.lines().distinct().count() > 100);
    Path report = folder.resolve("report.json");
    for (String widths : List.of("2", "4", "8", "2, 4, 8, 16")) {
      Path memory =
          Files.writeString(
              folder.resolve("my.yaml"),
              "{cell: SB_RAM40_4K, bits: 4096, delay: 2, widths: [" + widths + "]}");
      Run.canopy(
              List.of(
                  "embed",
                  folder.resolve("given.json"),
                  "-o",
                  folder.resolve("roms.json"),
                  "--count",
                  9,
                  "--synchronous-ports"),
              List.of(
                  "--memory",
                  widths.length() == 1 ? memory : "ice40",
                  "--rollouts",
                  3000,
                  "--report",
                  report))
          .expect(0);
      assertTrue(Run.field(report, "removedLuts") > 50);
      assertSameTrace(expected, "roms.json");
    }
    assertEquals(3, Run.field(report, "arrays"));
    assertTrue(3 * logicCells("roms.json") < logicCells("given.json"));
    assertTrue(
        Run.canopy("verify", folder.resolve("given.json"), folder.resolve("roms.json"))
            .expect(1)
            .out()
            .startsWith("undecided"));
  }

  @Test
  void retimedJsonFinishesInYosysAndSimulatesAsItsSource() throws Exception {
    yosys("read_verilog " + TABLES + "; synth_ice40 -run :map_luts; write_json gates.json");
    Path luts = folder.resolve("luts.json");
    Run.canopy(
            "map",
            folder.resolve("gates.json"),
            "-o",
            luts,
            "-k",
            4,
            "--retime",
            "--synchronous-ports",
            "--rollouts",
            3000,
            "--verify")
        .expect(0);
    assertTrue(Files.readString(luts).contains("canopyMoves"));
    yosys(
        "read_json luts.json; read_verilog -overwrite -lib +/ice40/cells_sim.v; synth_ice40 -top tables -run map_luts: -json top.json");
    assertSameTrace(tablesTrace(TABLES), "top.json");
    assertTrue(logicCells("top.json") > 0);
  }

  @Test
  void everyKindOfFlipFlopSimulatesAlikeUnderIndependentClocks() throws Exception {
    for (int seed = 0; seed < 2 * Pipelines.KINDS.size(); seed++) {
      Path blif = Pipelines.write(folder, seed, seed / 2, seed % 4 == 3);
      Run.canopy("map", blif, "-o", folder.resolve("plain.json"), "-k", 3, "--rollouts", 0)
          .expect(0);
      Run.canopy(
              "map",
              folder.resolve("plain.json"),
              "-o",
              folder.resolve("moved.json"),
              "-k",
              3,
              "--retime",
              "--synchronous-ports",
              "--rollouts",
              500,
              "--verify")
          .expect(0);
      Map<String, Integer> inputs = new HashMap<>();
      Map<String, Integer> outputs = new HashMap<>();
      Shell shell = DesignReader.read(blif, ReadOptions.STRICT).shell();
      shell.inputs().stream()
          .filter(net -> !net.startsWith("c"))
          .forEach(net -> inputs.put(net, 1));
      shell.outputs().forEach(net -> outputs.put(net, 1));
      yosys(
          "read_json plain.json; write_verilog -noattr plain.v; design -reset; read_json moved.json; write_verilog -noattr moved.v");
      assertEquals(
          trace("plain.v", "top", List.of("c0", "c1"), inputs, outputs),
          trace("moved.v", "top", List.of("c0", "c1"), inputs, outputs),
          "seed " + seed);
    }
  }

  @Test
  void abcFindsNoDifferenceOverCycles() throws Exception {
    Environment.requireTools("berkeley-abc");
    for (int seed = 0; seed < 4; seed++) {
      Path design = Pipelines.write(folder, seed, 0, false);
      Run.canopy(
              "map",
              design,
              "-o",
              folder.resolve("out.blif"),
              "-k",
              3,
              "--retime",
              "--synchronous-ports",
              "--rollouts",
              1000)
          .expect(0);
      assertTrue(Files.readString(folder.resolve("out.blif")).contains("canopy-moves"));
      String said =
          Run.process(folder, "berkeley-abc", "-q", "dsec " + design.getFileName() + " out.blif")
              .out();
      assertTrue(said.contains("Networks are equivalent"), said);
    }
  }

  @Test
  void aMemoryThatWakesLateOnlyDelaysTheStart() throws Exception {
    String counter =
        "reg [7:0] count = 0; always @(posedge clk) count <= count + 1;\n  // Flip-flops before it.";
    Files.writeString(
        folder.resolve("counting.v"),
        Files.readString(TABLES)
            .replace("// Flip-flops before it.", counter)
            .replace("held <= y[7:0]", "held <= count"));
    yosys("read_verilog counting.v; synth_ice40 -json given.json");
    Path report = folder.resolve("report.json");
    List<Object> embed =
        List.of(
            "embed",
            folder.resolve("given.json"),
            "-o",
            folder.resolve("roms.json"),
            "--count",
            9,
            "--memory",
            "ice40",
            "--rollouts",
            3000,
            "--report",
            report);
    assertFalse(Run.canopy(embed, "--starts-in-reset").expect(0).err().contains("left alone"));
    assertEquals(3, Run.field(report, "arrays"));
    assertTrue(Run.canopy(embed).expect(0).err().contains("16 flip-flop(s) were left alone"));
    assertEquals(2, Run.field(report, "arrays"));

    yosys(
        "read_json roms.json; write_verilog -noattr result.v; write_file cells.v +/ice40/cells_sim.v");
    String netlist = Files.readString(folder.resolve("result.v"));
    assertTrue(netlist.contains("SB_RAM40_4KNRNW "));
    Files.writeString(
        folder.resolve("asleep.v"),
        netlist.replaceAll("SB_RAM40_4K(NRNW)? ", "asleep ")
            + "module asleep(input [10:0] RADDR, input RCLK, RCLKN, RCLKE, RE, WCLK, WCLKN, WCLKE, WE, output [15:0] RDATA);"
            + " parameter READ_MODE = 0, WRITE_MODE = 0"
            + IntStream.range(0, 16)
                .mapToObj(part -> ", INIT_%X = 0".formatted(part))
                .collect(Collectors.joining())
            + "; assign RDATA = 0; endmodule\n");
    // The trace shows cube, late and square. The first two hold their initial values.
    assertEquals(
        tablesTrace("counting.v")
            .lines()
            .map(line -> "01011010" + "00" + line.substring(10))
            .toList(),
        tablesTrace("asleep.v").lines().toList());
  }
}
