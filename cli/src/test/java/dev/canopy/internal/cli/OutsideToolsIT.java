package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Canopy's files in the hands of ABC, Yosys, Icarus Verilog, nextpnr and Graphviz. */
class OutsideToolsIT {
  /** ABC refuses these: constants given as '-', cells with no model, and extended BLIF. */
  private static final Set<String> NOT_FOR_ABC =
      Set.of(
          "bw.blif",
          "lion.blif",
          "s27.blif",
          "carry_chain.blif",
          "clk_cond_with_ckbuf.blif",
          "mult8_ram8.blif",
          "test_eblif.eblif");

  @TempDir Path folder;

  static Stream<Path> publicCircuits() throws IOException {
    List<Path> files = new ArrayList<>();
    for (String suite : List.of("mcnc", "vtr")) {
      try (Stream<Path> listed = Files.list(Environment.circuits(suite))) {
        listed.sorted().forEach(files::add);
      }
    }
    return files.stream();
  }

  private void assertAbcAgrees(Path original, Path mapped) throws Exception {
    String said =
        Run.process(folder, "berkeley-abc", "-q", "cec \"" + original + "\" \"" + mapped + "\"")
            .out();
    assertTrue(said.contains("Networks are equivalent"), said);
  }

  @ParameterizedTest
  @MethodSource("publicCircuits")
  void everyPublicCircuitMapsAndAbcAgrees(Path circuit) throws Exception {
    Environment.requireTools("berkeley-abc");
    Path out = folder.resolve("out.blif");
    Run.canopy(
            "map",
            circuit,
            "-o",
            out,
            "-k",
            5,
            "--rollouts",
            30_000,
            "--set",
            "logic.plainCec=true",
            "--report",
            folder.resolve("r.json"))
        .expect(0);
    assertEquals(Run.checked(circuit, out, 5).luts(), Run.field(folder.resolve("r.json"), "luts"));
    if (!NOT_FOR_ABC.contains(circuit.getFileName().toString())) {
      assertAbcAgrees(circuit, out);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "names_like_generated.blif",
        "outputs_without_logic.blif",
        "two_clocks.blif",
        "loose_case.bench"
      })
  void otherToolsReadAllThreeFormats(String name) throws Exception {
    Environment.requireTools("yosys", "iverilog", "dot");
    for (String out : List.of("out.blif", "out.v", "out.dot")) {
      Run.canopy(
              "map",
              Environment.root().resolve("cli/src/test/resources/accept/" + name),
              "-o",
              folder.resolve(out),
              "-k",
              4,
              "--rollouts",
              0,
              "--latch-clock",
              "clk")
          .expect(0);
    }
    Run.process(
            folder,
            "yosys",
            "-q",
            "-p",
            "read_blif out.blif; select -assert-any t:$lut; design -reset; read_verilog out.v; proc; check -assert")
        .expect(0);
    Run.process(folder, "iverilog", "-g2012", "out.v").expect(0);
    Run.process(folder, "dot", "-Tsvg", "out.dot").expect(0);
  }

  @Test
  void theVerilogComputesWhatTheInputDoes() throws Exception {
    Environment.requireTools("yosys", "berkeley-abc");
    Path original =
        Environment.root().resolve("cli/src/test/resources/accept/names_like_generated.blif");
    Run.canopy("map", original, "-o", folder.resolve("out.v"), "-k", 3, "--rollouts", 100)
        .expect(0);
    Run.process(folder, "yosys", "-q", "-p", "read_verilog out.v; techmap; write_blif back.blif")
        .expect(0);
    Files.writeString(
        folder.resolve("back.blif"),
        Files.readString(folder.resolve("back.blif"))
            .replace(" \\$abc", " $abc")
            .replace(" \\9lives", " 9lives"));
    assertAbcAgrees(original, folder.resolve("back.blif"));
  }
}
