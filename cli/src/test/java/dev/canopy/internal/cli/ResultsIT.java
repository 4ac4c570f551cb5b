package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The script that measures the manual's figures, on a suite of one example. */
class ResultsIT {
  @TempDir Path folder;

  @BeforeEach
  void makeSuite() throws Exception {
    Environment.requireTools("python3", "berkeley-abc");
    Path circuit = Files.createDirectory(folder.resolve("mcnc20")).resolve("own.blif");
    Run.canopy("map", Run.ACCUMULATOR, "-o", circuit, "-k", 4, "--rollouts", 0).expect(0);
  }

  private Run measure(String part, Object... more) throws Exception {
    return Run.process(
        folder,
        Environment.root().resolve("bench/results"),
        List.of("work", part, "--circuits", ".", "--scale", 0.1),
        List.of(more));
  }

  private List<Path> netlists() throws Exception {
    try (Stream<Path> files = Files.walk(folder.resolve("work/runs"))) {
      return files.filter(file -> file.endsWith("own.blif")).toList();
    }
  }

  @Test
  void itCountsAsTheReportsDoAndGoesOnFromStoredRuns() throws Exception {
    String first = measure("pack").expect(0).out();
    assertTrue(first.contains("ABC proved 2 of 2"), first);
    for (Path netlist : netlists()) {
      Path report = netlist.resolveSibling("own.report.json");
      String figures = Run.field(report, "clusters") + ", " + Run.field(report, "depth");
      assertTrue(first.contains("| " + figures + " |"), first);
    }
    Files.writeString(folder.resolve("mcnc20/own.blif"), "no run could read this");
    assertEquals(first, measure("pack").expect(0).out());
    assertTrue(measure("pack", "--scale", 0.2).expect(1).err().contains("use a new folder"));
  }

  @Test
  void aWrongNetlistFailsIt() throws Exception {
    measure("pack", "--no-check").expect(0);
    Path netlist = netlists().get(0);
    Files.writeString(netlist, Files.readString(netlist).replaceAll("(?m) 1$", " 0"));
    assertTrue(measure("pack").expect(1).err().contains("differs from its source"));
  }

  private Run compareCells(String given, String made) throws Exception {
    Files.writeString(folder.resolve("given.json"), given);
    Files.writeString(folder.resolve("made.json"), made);
    String program =
        """
        import pathlib, sys
        sys.path.insert(0, sys.argv[1])
        from figures.cells import require_equivalent
        require_equivalent(pathlib.Path("given.json"), pathlib.Path("made.json"))
        """;
    return Run.process(folder, "python3", "-Bc", program, Environment.root().resolve("bench"));
  }

  @Test
  void netlistsOfCellsAreComparedByFunction() throws Exception {
    String given =
        """
        {"modules": {"top": {"ports": {"a": {"direction": "input", "bits": [2, 3]}}, "cells": {
          "lut": {"type": "SB_LUT4", "parameters": {"LUT_INIT": "0010"},
                  "connections": {"I0": [2], "I1": [3], "I2": ["0"], "I3": ["0"], "O": [4]}},
          "held": {"type": "SB_DFF", "parameters": {}, "connections": {"D": [4], "Q": [5]},
                   "port_directions": {"D": "input", "Q": "output"}}}}}}
        """;
    String swapped = given.replace("[2], \"I1\": [3]", "[3], \"I1\": [2]");
    compareCells(given, swapped.replace("0010", "0100")).expect(0);
    assertTrue(compareCells(given, swapped).expect(1).err().contains("does not prove"));
    Run otherCell = compareCells(given, given.replace("SB_DFF", "SB_DFFN"));
    assertTrue(otherCell.expect(1).err().contains("other ports or cells"));
  }
}
