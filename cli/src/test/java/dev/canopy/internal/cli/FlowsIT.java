package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.CellFamily;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands of the manual's page on flows, and the examples, with each release of the tools. */
class FlowsIT {
  private static final Path EXAMPLE = Environment.root().resolve("examples/ice40");

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(Toolchain.class)
  void eachCommandOfTheManualRuns(Toolchain tools) throws Exception {
    Files.writeString(
        folder.resolve("design.v"),
        Files.readString(EXAMPLE.resolve("recorder.v")).replace("module recorder", "module top"));
    List<String> blocks =
        Pattern.compile("(?s)```\n(.*?)```")
            .matcher(Files.readString(Environment.root().resolve("docs/flows.md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    assertTrue(blocks.size() >= 4);
    for (String block : blocks) {
      if (tools == Toolchain.NEWEST && block.contains("abc -exe")) {
        // As WebAssembly it cannot start a program, and its launcher stands in only for abc9.
        continue;
      }
      Files.deleteIfExists(folder.resolve("run.ckpt"));
      String shortened =
          block
              .replace("/path/to/bin/", "")
              .replaceAll("(CANOPY_TIME=|--time )\\w+", "$12s")
              .replaceAll("(CANOPY_EFFORT=|--effort )\\w+", "$1" + "0.5");
      String said = tools.run(folder, "CANOPY_EFFORT=0.5", "sh", "-ec", shortened).expect(0).out();
      assertTrue(
          said.contains("; before the search ") || said.contains("; stop reason: "), block + said);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "INSTALLED,abc9",
    "INSTALLED,json",
    "INSTALLED,abc",
    "CURRENT,stock",
    "CURRENT,abc9",
    "CURRENT,json",
    "CURRENT,abc",
    "NEWEST,abc9",
    "NEWEST,json"
  })
  void theExampleSurvivesEachRoute(Toolchain tools, String route) throws Exception {
    tools.run(folder, "CANOPY_EFFORT=0.5", EXAMPLE.resolve("flow.sh"), route, folder).expect(0);
    String netlist = Files.readString(folder.resolve(route + ".v"));
    assertTrue(Stream.of("SB_LUT4", "SB_CARRY", "SB_RAM40_4K").allMatch(netlist::contains));

    tools.yosys(folder, "write_file cells.v +/ice40/cells_sim.v");
    String expected =
        Run.simulate(folder, "recorder_test", EXAMPLE.resolve("recorder_test.v"), "recorder.v");
    assertTrue(expected.lines().distinct().count() > 1000 && !expected.contains("x"));
    assertEquals(
        expected,
        Run.simulate(
            folder, "recorder_test", EXAMPLE.resolve("recorder_test.v"), route + ".v", "cells.v"));

    Run routed =
        tools
            .run(
                folder,
                "nextpnr-ice40",
                "--hx8k",
                "--package",
                "ct256",
                "--json",
                route + ".json",
                "--asc",
                "routed.asc")
            .expect(0);
    assertTrue(
        routed.err().contains("Max frequency for clock")
            && Files.size(folder.resolve("routed.asc")) > 0);
  }

  @ParameterizedTest
  @EnumSource(Toolchain.class)
  void theManualsRouteThroughJsonKeepsATristatePin(Toolchain tools) throws Exception {
    Files.writeString(
        folder.resolve("design.v"),
        "module top(input a, e, output p); assign p = e ? a : 1'bz; endmodule");
    String line =
        Files.readAllLines(Environment.root().resolve("docs/flows.md")).stream()
            .filter(own -> own.contains("write_json gates.json"))
            .findFirst()
            .orElseThrow();
    tools.run(folder, "sh", "-ec", line).expect(0);
    assertEquals(1, new JsonCircuit(folder.resolve("gates.json")).count("\\$_TBUF_"));
  }

  @Test
  void theRouteThatTheNewestYosysLacksIsRefused() throws Exception {
    assertTrue(
        Toolchain.NEWEST
            .run(folder, EXAMPLE.resolve("flow.sh"), "abc", folder)
            .expect(2)
            .err()
            .contains("only by abc9"));
  }

  @ParameterizedTest
  @EnumSource(names = {"CURRENT", "NEWEST"})
  void anEcp5NetlistRoutes(Toolchain tools) throws Exception {
    Files.copy(EXAMPLE.resolve("recorder.v"), folder.resolve("recorder.v"));
    tools.yosysWithCanopy(
        folder, "read_verilog recorder.v; synth_ecp5 -top recorder -json top.json");
    Run routed =
        tools
            .run(folder, "nextpnr-ecp5", "--25k", "--package", "CABGA381", "--json", "top.json")
            .expect(0);
    assertTrue(routed.err().contains("Max frequency for clock"));
  }

  @Test
  void aQuietYosysStillShowsWarningsAndErrors() throws Exception {
    String script = "scratchpad -set abc9.exe canopy-abc; scratchpad -set abc9.D 100; synth_ice40";
    Path design = EXAMPLE.resolve("recorder.v");
    Run late =
        Toolchain.CURRENT
            .run(folder, "CANOPY_TIME=1s", "yosys", "-q", "-p", script, design)
            .expect(0);
    assertTrue(late.err().contains("canopy: warning: the period 100 was not met"), late.err());
    Run bad =
        Toolchain.CURRENT
            .run(folder, "CANOPY_TIME=soon", "yosys", "-ql", "log", "-p", script, design)
            .expect(1);
    assertTrue(
        bad.err().contains("canopy: CANOPY_TIME: ") && bad.err().contains("ERROR"), bad.err());
  }

  /** The names by which Canopy knows cells, against the libraries that declare them. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "ice40/cells_sim.v",
        "ecp5/cells_sim.v",
        "ecp5/cells_bb.v",
        "nexus/cells_xtra.v",
        "xilinx/cells_sim.v",
        "xilinx/cells_xtra.v",
        "gowin/cells_sim.v",
        "gowin/cells_xtra_gw1n.v",
        "gatemate/cells_sim.v",
        "efinix/cells_sim.v",
        "intel/common/m9k_bb.v"
      })
  void knownCellsHaveThePinsOfYosyssLibraries(String library) throws Exception {
    Toolchain.CURRENT.yosys(
        folder, "read_verilog -lib -nowb -nooverwrite +/" + library + "; write_json cells.json");
    Map<String, Document> modules =
        Document.readJson(folder.resolve("cells.json")).get("modules").fields();
    assertTrue(modules.keySet().stream().anyMatch(model -> CellFamily.of(model).isPresent()));
    modules.forEach(
        (model, module) -> {
          Optional<CellFamily> family = CellFamily.of(model);
          assertTrue(family.isPresent() || !model.matches("CC_BRAM.*|SP|pROM|altsyncram"), model);
          module
              .get("ports")
              .fields()
              .forEach(
                  (port, fields) -> {
                    boolean input = fields.get("direction").text().equals("input");
                    family
                        .flatMap(known -> known.direction(port))
                        .ifPresent(
                            direction ->
                                assertEquals(
                                    input, direction == Cell.Direction.IN, model + "." + port));
                    boolean data =
                        family
                            .filter(
                                known ->
                                    known.isData(
                                        new Cell(".subckt", model, List.of(), List.of()), port))
                            .isPresent();
                    assertFalse(
                        input
                            && data
                            && port.matches("(?i).*CL(OC)?K[ABNRW]?\\d?|A?CLR\\d?|CLEAR|PRE(SET)?"),
                        model + "." + port);
                  });
        });
  }
}
