package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The design {@code board.v} on one family, with a fast clock that plain nextpnr misses. */
final class Board {
  static final Path SOURCE = Environment.root().resolve("cli/src/test/resources/flows/board.v");

  /** A miss that takes {@code optimize}, and one that a refined placement mends. */
  static final double FAR = 1.1;

  static final double NEAR = 1.03;

  private static final String ECP5_PINS =
"""
LOCATE COMP "in[0]" SITE "R1";
LOCATE COMP "in[1]" SITE "T1";
LOCATE COMP "in[2]" SITE "R18";
LOCATE COMP "in[3]" SITE "V1";
""";

  final Path folder;
  final Toolchain tools;
  private final boolean ice40;

  /** The constraint of the fast clock, in MHz. */
  private double wanted;

  Board(Path folder, Toolchain tools, String family, double factor) throws Exception {
    this.folder = folder;
    this.tools = tools;
    ice40 = family.equals("ice40");
    synthesise(Files.readString(SOURCE));
    aim(factor);
  }

  /** The fast clock is to be so many times as fast as plain nextpnr makes it. */
  void aim(double factor) throws Exception {
    constrain(100);
    tools.run(folder, nextpnr(), "--timing-allow-fail").expect(0);
    wanted = factor * fast("achieved");
    constrain(wanted);
  }

  void synthesise(String text) throws Exception {
    Files.writeString(folder.resolve("top.v"), text);
    tools.yosys(
        folder,
        ice40
            ? "read_verilog -DICE40 top.v; synth_ice40 -top top -json top.json"
            : "read_verilog -DECP5 top.v; synth_ecp5 -top top -json top.json");
  }

  /** Its PLL makes the fast clock of a quarter of that. */
  void constrain(double megahertz) throws IOException {
    Files.writeString(
        folder.resolve("top.pins"),
        String.format(
            Locale.ROOT,
            ice40
                ? Files.readString(SOURCE.resolveSibling("board.pcf"))
                    + "set_frequency reference %.2f\nset_frequency slow 50\n"
                : "FREQUENCY PORT \"reference\" %.2f MHZ;\nFREQUENCY PORT \"slow\" 50 MHZ;\n"
                    + ECP5_PINS,
            megahertz / 4));
  }

  List<Object> nextpnr() {
    return List.of(
        ice40
            ? List.of(
                "nextpnr-ice40",
                "--hx1k",
                "--package",
                "tq144",
                "--pcf",
                "top.pins",
                "--asc",
                "top.bits")
            : List.of(
                "nextpnr-ecp5",
                "--25k",
                "--package",
                "CABGA381",
                "--lpf",
                "top.pins",
                "--lpf-allow-unconstrained",
                "--textcfg",
                "top.bits"),
        "--json",
        "top.json",
        "--report=routed.json",
        "-ql",
        "top.log");
  }

  Run close(Object... flags) throws Exception {
    return tools.run(folder, "canopy", "close", List.of(flags), "--", nextpnr());
  }

  /** A figure of the fast clock in nextpnr's report. */
  double fast(String figure) {
    return Document.readJson(folder.resolve("routed.json")).get("fmax").fields().entrySet().stream()
        .filter(clock -> clock.getKey().contains("fast"))
        .findFirst()
        .orElseThrow()
        .getValue()
        .get(figure)
        .real(0, 1e4);
  }

  String bits() throws IOException {
    return Files.readString(folder.resolve("top.bits"));
  }

  /**
   * Checks that nextpnr has met the constraint of {@link #constrain}, and that the kept netlist is
   * the design.
   */
  void assertClosed() throws IOException {
    assertEquals(wanted, fast("constraint"), 0.005 * wanted);
    assertTrue(fast("achieved") >= fast("constraint"));
    if (Files.readString(folder.resolve("top.canopy/rebuild.sh")).contains("--json top.canopy/")) {
      Run.canopy("verify", folder.resolve("top.json"), folder.resolve("top.canopy/netlist.json"))
          .expect(0);
    }
  }

  /**
   * Puts a shell script in the place of nextpnr, which it can call as {@code $real}. Each call is a
   * line of the file {@code calls}.
   */
  List<Object> wrapped(String script) throws IOException {
    String name = ice40 ? "nextpnr-ice40" : "nextpnr-ecp5";
    Path file = Files.createDirectories(folder.resolve("my tools")).resolve(name);
    Files.writeString(
        file,
        "#!/bin/sh\nreal="
            + name
            + "\necho $$ >>calls\ncall=$(grep -nx $$ calls | cut -d: -f1)\n"
            + script
            + "\nexec $real \"$@\"\n");
    assertTrue(file.toFile().setExecutable(true));
    List<Object> words = new ArrayList<>(Run.flat(nextpnr()));
    words.set(0, file);
    return words;
  }

  void assertNothingIsLeft() throws IOException {
    for (String process : Files.readAllLines(folder.resolve("calls"))) {
      assertFalse(
          ProcessHandle.of(Long.parseLong(process))
              .filter(own -> own.info().command().isPresent())
              .isPresent(),
          process);
    }
    try (Stream<Path> files = Files.list(folder)) {
      assertEquals(
          List.of(), files.filter(file -> file.getFileName().toString().startsWith(".")).toList());
    }
  }
}
