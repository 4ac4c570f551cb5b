package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Yosys's JSON through {@code map}, {@code verify} and {@code stats}. */
class JsonTest {
  private static final String PORTS =
      """
      "ports": {"a": {"direction": "input", "bits": [2, 3, 4], "offset": 5},
        "y": {"direction": "output", "bits": [5, 6, 7]}}""";

  @TempDir Path folder;

  private static String gate(String type, int a, int b, int y) {
    return "\"g"
        + y
        + "\": {\"type\": \"$_"
        + type
        + "_\", \"connections\": {\"A\": ["
        + a
        + "], \"B\": ["
        + b
        + "], \"Y\": ["
        + y
        + "]}}";
  }

  private static String module(String name, String wires, String... cells) {
    return "\""
        + name
        + "\": {"
        + PORTS
        + ",\n\"cells\": {"
        + String.join(",\n", cells)
        + "},\n\"netnames\": {"
        + wires
        + "}}";
  }

  private Path file(String... modules) throws IOException {
    return Files.writeString(
        folder.resolve("in.json"), "{\"modules\": {" + String.join(",\n", modules) + "}}\n");
  }

  private Run map(Path in, String out, Object... more) {
    return Run.canopy(
        "map",
        in,
        "-o",
        folder.resolve(out),
        "-k",
        3,
        "--rollouts",
        500,
        "--verify",
        List.of(more));
  }

  private Document written(String module) {
    return Document.readJson(folder.resolve("out.json")).get("modules").get(module);
  }

  private static List<String> bits(Document module, String kind, String name) {
    return module.get(kind).get(name).get("bits").items().stream().map(Document::text).toList();
  }

  private static long luts(Document module) {
    return module.get("cells").fields().values().stream()
        .filter(cell -> cell.get("type").text().equals("$lut"))
        .count();
  }

  private Path threeGates() throws IOException {
    return file(
        module("top", "", gate("AND", 2, 3, 5), gate("XOR", 5, 4, 6), gate("NOR", 6, 2, 7)));
  }

  @Test
  void aNetlistWithNoLogicReturnsByteForByte() throws IOException {
    Path in =
        Files.writeString(
            folder.resolve("in.json"),
            """
        { "creator": "é\\u0041", /* a comment */ "future": [1.5e3, null, {}],
          "modules": { "empty": {}, "top": {
            "ports": {"p": {"direction": "inout", "bits": [2]}, "q": {"direction": "output", "bits": ["z", 9]}},
            "cells": {"u": {"type": "MINE", "parameters": {"N": 3}, "connections": {"I": ["x", 2], "E": []}}} } } }
        """);
    map(in, "out.json").expect(0);
    assertArrayEquals(Files.readAllBytes(in), Files.readAllBytes(folder.resolve("out.json")));
  }

  @Test
  void namesFollowTheirSignals() throws IOException {
    Path in =
        file(
            module(
                "top",
                """
        "inner": {"bits": [8]}, "half": {"bits": [8, 2]}, "probe": {"bits": [9], "attributes": {"keep": "1"}}""",
                gate("AND", 2, 3, 8),
                gate("XOR", 8, 4, 5),
                gate("AND", 4, 4, 6),
                gate("XOR", 3, 3, 7),
                gate("OR", 2, 4, 9)));
    Run run = map(in, "out.json").expect(0);
    Document top = written("top");
    assertEquals(List.of("5", "4", "0"), bits(top, "ports", "y"));
    assertEquals(List.of("x", "2"), bits(top, "netnames", "half"));
    assertEquals(List.of("9"), bits(top, "netnames", "probe"));
    assertEquals(Set.of("half", "probe"), top.get("netnames").fields().keySet());
    assertEquals(List.of(2L, 2), List.of(luts(top), top.get("cells").fields().size()));
    assertTrue(run.out().contains(" 2 LUTs"), run.out());
  }

  @Test
  void eachModuleKeepsItsOwnLuts() throws IOException {
    String use =
        "\"u\": {\"type\": \"leaf\", \"connections\": {\"a\": [2, 3, 8], \"y\": [5, 6, 7]}}";
    Path in =
        file(
            module("leaf", "", gate("AND", 2, 3, 5), gate("XOR", 5, 4, 6), gate("OR", 6, 2, 7)),
            module("top", "", gate("XOR", 2, 4, 8), use));
    map(in, "out.json").expect(0);
    assertEquals(List.of(3L, 1L), List.of(luts(written("leaf")), luts(written("top"))));
    assertEquals("leaf", written("top").get("cells").get("u").get("type").text());
    assertTrue(map(in, "out.blif").expect(2).err().contains("several modules"));
    assertTrue(Run.canopy("stats", in).expect(0).out().matches("(?s)model: +top\n.*cells: +1\n.*"));
  }

  @Test
  void formatsConvertBothWays() throws IOException {
    Path in = threeGates();
    map(in, "out.blif").expect(0);
    assertTrue(Files.readString(folder.resolve("out.blif")).contains(".inputs a[5] a[6] a[7]"));
    assertEquals(3, Run.checked(in, folder.resolve("out.blif"), 3).luts());
    for (String name :
        List.of(
            "two_clocks.blif",
            "opaque_cell.blif",
            "names_like_generated.blif",
            "constants_and_symbols.aag")) {
      Path other = Environment.root().resolve("cli/src/test/resources/accept/" + name);
      map(other, "out.json", "--latch-clock", "clk").expect(0);
      assertEquals(
          "equivalent\n", Run.canopy("verify", other, folder.resolve("out.json")).out(), name);
    }
  }

  @Test
  void verifySeesAWrongTable() throws IOException {
    Path in = threeGates();
    map(in, "out.json").expect(0);
    Path out = folder.resolve("out.json");
    Files.writeString(out, Files.readString(out).replace("\"LUT\": \"1000\"", "\"LUT\": \"1001\""));
    assertTrue(
        Run.canopy("verify", in, out).expect(1).out().startsWith("different at output y[0]"));
  }

  @Test
  void aRunResumesFromItsCheckpoint() throws IOException {
    Path in = threeGates();
    map(in, "first.json", "--checkpoint", folder.resolve("run")).expect(0);
    map(in, "out.json", "--checkpoint", folder.resolve("run"), "--resume").expect(0);
    assertEquals(3, luts(written("top")));
  }

  @Test
  void coarseCellsPassThroughWithAHint() throws IOException {
    Path in =
        file(
            module(
                "top",
                "",
                "\"sum\": {\"type\": \"$add\", \"connections\": {\"A\": [2, 3], \"B\": [4], \"Y\": [5, 6]}}",
                gate("AND", 2, 3, 7)));
    assertTrue(map(in, "out.json").expect(0).err().contains("coarse cell(s) such as $add"));
    assertEquals("$add", written("top").get("cells").get("sum").get("type").text());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      "Y": [6]|"Y": [5]|:4: net 'y[0]' has two drivers
      "A": [5]|"A": [7]|combinational loop through the nets
      "Y": [6]|"Y": [6, 8]|:4: the $_XOR_ cell 'g6' needs one bit on its port Y
      "Y": [6]|"Y": ["q"]|:4: a bit is a number
      "Y": [6]|"Y": [99999999999]|:4: a bit is a number
      "g6"|"g5"|:4: this is not valid JSON: Duplicate field 'g5'
      "output"|"outward"|:2: a direction is input, output or inout
      "modules"|"models"|:1: this JSON has no 'modules'
      {}}}}|{}}|the file may be cut short
      """)
  void aBadFileGetsOneMessage(String good, String bad, String message) throws IOException {
    Path in = threeGates();
    Files.writeString(in, Files.readString(in).replace(good, bad));
    Files.writeString(folder.resolve("out.json"), "earlier");
    String said = map(in, "out.json").expect(2).err();
    assertTrue(
        said.contains(message) && said.contains("in.json:") && said.lines().count() == 1, said);
    assertEquals("earlier", Files.readString(folder.resolve("out.json")));
  }
}
