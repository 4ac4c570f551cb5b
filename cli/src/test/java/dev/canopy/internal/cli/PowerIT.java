package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PowerIT {
  /** An AND gate into a latch that drives the output. */
  private static final String GATE =
      ".model top\n.inputs clk d[0] d[1]\n.outputs q\n.names d[0] d[1] n\n11 1\n.latch n q re clk 0\n.end\n";

  private static final String HEADER =
      """
      $date today $end
      $scope module bench $end
      $var reg 1 ! clk $end
      $scope module dut $end
      $var wire 1 ! clk $end
      $var wire 2 " d [1:0] $end
      $var real 64 # level $end
      $upscope $end $upscope $end
      $enddefinitions $end
      """;

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static double power(Path netlist, Object... more) {
    String said = Run.canopy("stats", netlist, "--power", List.of(more)).expect(0).out();
    return Double.parseDouble(said.replaceFirst("(?s).*power: +(\\S+) .an estimate.*", "$1"));
  }

  private static List<String> set(String key, Object value) {
    return List.of("--set", "power." + key + "=" + value);
  }

  @Test
  void theEstimateIsActivityTimesLoad() throws IOException {
    Path gate = write("gate.blif", GATE);
    // Each of the four nets has one pin; the clock does not count.
    assertEquals(2 * (0.5 + 0.5 + 0.375 + 0.375), power(gate), 0.1);
    assertEquals(
        0.18 + 0.18 + 0.0198 + 0.0198,
        power(gate, set("wireLoad", 0), set("probability", 0.1)),
        0.03);
    Path stated =
        write("inputs.yaml", "inputs:\n  d: 1\n  'd[1]': {probability: 0.5, toggle: 0.1}\n");
    assertEquals(2 * 3 * 0.1, power(gate, set("activity", stated)), 0.06);
  }

  @Test
  void flipFlopsSwitchAsTheyDoOverCyclesAndNotAtRandom() throws IOException {
    Path counter =
        write(
            "counter.blif",
            ".model top\n.outputs b\n.names a na\n0 1\n.names a b nb\n10 1\n01 1\n.latch na a 0\n.latch nb b 0\n.end\n");
    assertEquals(2 * 1 + 1 + 2 * 0.5 + 0.5, power(counter, set("wireLoad", 0)), 0.3);
  }

  /** The data changes with each rising edge, so the edge after it samples it. */
  private static String dump(String... words) {
    StringBuilder text =
        new StringBuilder(HEADER + "#0\n$dumpvars 0! b" + words[0] + " \" r0.5 # $end\n");
    for (int i = 1; i <= words.length; i++) {
      text.append("#")
          .append(10 * i)
          .append("\nb")
          .append(words[i % words.length])
          .append(" \"\n1!\n");
      text.append("#").append(10 * i + 5).append("\n0!\n");
    }
    return text.toString();
  }

  @Test
  void aDumpGivesTheInputsAtEachEdgeAndMissingFlipFlopsAreSimulated() throws IOException {
    Path gate = write("gate.blif", GATE);
    Path trace = write("run.vcd", dump("x", "11", "1", "11", "11"));
    // Over four transitions d[0] switches once, d[1] and n three times, and q, a cycle later, too.
    assertEquals(
        (1 + 3 + 3 + 3) / 4.0, power(gate, set("activity", trace), set("wireLoad", 0)), 1e-9);
    Run outer =
        Run.canopy("stats", gate, "--power", set("activity", trace), set("scope", "bench"))
            .expect(0);
    assertTrue(outer.err().contains("2 input(s)"), outer.err());
  }

  @Test
  void aGapInADumpHasNoTransitions() throws IOException {
    String gap = "#35\n$dumpoff x! bx \" $end\n#36\n$dumpon 1! b11 \" $end\n#37\n0!\n";
    Path trace =
        write("run.vcd", dump("11", "11", "11", "11", "11", "11").replace("#35\n0!\n", gap));
    // Of four transitions only the first has a change, as q leaves its initial value.
    assertEquals(
        1 / 4.0, power(write("gate.blif", GATE), set("activity", trace), set("wireLoad", 0)), 1e-9);
  }

  @Test
  void badActivityGetsOneMessageAndLosesNothing() throws IOException {
    Path gate = write("gate.blif", GATE);
    Path out = write("out.blif", "earlier");
    Map<String, String> faults =
        Map.of(
            " \n",
            "given:1: the file is empty",
            "inputs:\n  clck: 0.5\n",
            "given:2: the design has no input 'clck'; did you mean 'clk'?",
            "inputs:\n  d: {probability: 0.1, toggle: 0.5}\n",
            "given:2: at this probability",
            "inputs:\n  d: 2\n",
            "given:2: ",
            HEADER.substring(0, 50),
            "given:3: '$var' has no $end",
            HEADER + "#0\n1?\n",
            "given:11: no $var has the code '?'",
            HEADER + "#0\nhello\n",
            "given:11: ",
            dump("1"),
            "fewer than two cycles of 'clk'",
            dump("1", "0").replace("clk", "tick"),
            "has no clock 'clk'",
            dump("1", "0").replace("clk", "tick").replace(" d ", " e "),
            "none of the design's inputs");
    for (Map.Entry<String, String> fault : faults.entrySet()) {
      String said =
          Run.canopy(
                  "map",
                  gate,
                  "-o",
                  out,
                  "--objective",
                  "power",
                  "--activity",
                  write("given", fault.getKey()))
              .expect(2)
              .err();
      assertTrue(said.contains(fault.getValue()) && said.lines().count() == 1, said);
    }
    assertTrue(
        Run.canopy("map", gate, "-o", out, "--activity", gate)
            .expect(2)
            .err()
            .contains("needs the objective power"));
    assertTrue(
        Run.canopy("map", gate, "-o", out, "--objective", "power", "--no-restructure")
            .expect(2)
            .err()
            .contains("needs restructuring"));
    assertEquals("earlier", Files.readString(out));
  }

  private WrittenLuts mapped(Path design, Path out, Object... more) {
    Path report = folder.resolve("report.json");
    Run.canopy(
            List.of(
                "map",
                design,
                "-o",
                out,
                "-k",
                4,
                "--threads",
                1,
                "--rollouts",
                30_000,
                "--report",
                report),
            List.of(more))
        .expect(0);
    WrittenLuts cost = Run.checked(design, out, 4);
    assertEquals(cost.luts(), Run.field(report, "luts"));
    return cost;
  }

  @Test
  void theObjectiveLowersTheEstimateAtEqualDepthOnOtherPatterns() throws IOException {
    Path plain = folder.resolve("plain.blif");
    Path quiet = folder.resolve("quiet.blif");
    double ratio = 1;
    for (Path design :
        List.of(
            Run.ACCUMULATOR,
            Sequentials.write(folder, 1, 200),
            Sequentials.write(folder, 2, 200))) {
      int depth = mapped(design, plain).depth();
      assertTrue(mapped(design, quiet, "--objective", "power", "--depth", depth).depth() <= depth);
      double reported = Document.readJson(folder.resolve("report.json")).get("power").real(0, 1e6);
      assertEquals(power(quiet), reported, 0.02 * reported);
      ratio *= power(quiet, "--set", "seed=9") / power(plain, "--set", "seed=9");
    }
    assertTrue(Math.cbrt(ratio) < 0.97, "ratio " + Math.cbrt(ratio));
  }

  @Test
  void aDepthOutOfReachIsRefusedThoughTheSearchRanWithoutIt() throws IOException {
    Path out = write("out.blif", "earlier");
    List<Object> options = List.of("--objective", "power", "--depth", 2, "--rollouts", 3000);
    String said = Run.canopy("map", Run.ACCUMULATOR, "-o", out, options).expect(2).err();
    assertTrue(said.contains("a depth of 2 cannot be met"), said);
    assertEquals("earlier", Files.readString(out));
  }
}
