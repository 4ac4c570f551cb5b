package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.state.FlipFlop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetimeIT {
  private static final String HEAD = ".model top\n.inputs c0 c1 e a b c d\n.outputs y\n";

  /** Three levels of two-input LUTs from p, q, r and s to z, which is 1 for just one minterm. */
  private static final String CHAIN =
      ".names p q t\n11 1\n.names t r u\n11 1\n.names u s z\n11 1\n";

  @TempDir Path folder;

  private Path out() {
    return folder.resolve("out.blif");
  }

  private int field(String name) {
    return Run.field(folder.resolve("report.json"), name);
  }

  private Run map(Path design, int k, Object... more) {
    return Run.canopy(
        List.of(
            "map",
            design,
            "-o",
            out(),
            "-k",
            k,
            "--retime",
            "--synchronous-ports",
            "--threads",
            1,
            "--rollouts",
            600),
        List.of("--report", folder.resolve("report.json")),
        List.of(more));
  }

  /** Retimes, and checks the proof, the width and the reported figures. */
  private List<FlipFlop> checked(Path design, int k, Object... more) {
    map(design, k, more).expect(0);
    Run.canopy("verify", design, out()).expect(0);
    WrittenLuts cost = WrittenLuts.count(Text.read(out()));
    assertTrue(cost.widest() <= k);
    assertEquals(List.of(cost.luts(), cost.depth()), List.of(field("luts"), field("depth")));
    List<FlipFlop> all = FlipFlop.allOf(DesignReader.read(out(), ReadOptions.STRICT).shell());
    assertEquals(all.size(), field("flipFlops"));
    return all;
  }

  private Path design(String body) throws IOException {
    return Files.writeString(folder.resolve("in.blif"), HEAD + body + ".end\n");
  }

  /** The chain behind a row of flip-flops, of which the first is given and the others are plain. */
  private Path behind(String first) throws IOException {
    return design(
        first
            + "\n.latch b q re c0 0\n.latch c r re c0 0\n.latch d s re c0 0\n"
            + CHAIN
            + ".names z y\n1 1\n");
  }

  private static List<String> names(List<FlipFlop> all) {
    return all.stream().map(FlipFlop::output).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
  void eachKindOfFlipFlopMovesBothWays(int kind) throws IOException {
    for (int seed = 0; seed < 2; seed++) {
      Path design = Pipelines.write(folder, 10L * kind + seed, kind, false);
      checked(design, 3, "--no-restructure");
      // Of six levels. Backward, the values of the flip-flops may allow only one move.
      assertTrue(field("depth") <= 4 + seed, "depth " + field("depth"));
    }
  }

  @Test
  void mixedKindsAreProvedUnderEveryRecipe() throws IOException {
    List<List<String>> recipes =
        List.of(
            List.of(),
            List.of("--no-restructure"),
            List.of("--objective", "area"),
            List.of("--algorithm", "flowmap"),
            List.of("--set", "logic.without=together"));
    for (int seed = 0; seed < 25; seed++) {
      checked(
          Pipelines.write(folder, seed, seed % Pipelines.KINDS.size(), true),
          4,
          recipes.get(seed % recipes.size()));
    }
    for (int seed = 0; seed < 5; seed++) {
      checked(Sequentials.write(folder, seed, 60), 4, recipes.get(seed));
    }
  }

  @Test
  void aRowOfOneKindBecomesOneFlipFlop() throws IOException {
    assertEquals(1, checked(behind(".latch a p re c0 0"), 4).size());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ".latch a p re c1 0",
        ".latch a p fe c0 0",
        ".latch a p re c0 0\n.attr keep 1",
        ".subckt $_DFFE_PP_ C=c0 E=e D=a Q=p"
      })
  void oneOfAnotherClockOrEnableOrThatIsKeptStays(String first) throws IOException {
    List<FlipFlop> all = checked(behind(first), 4);
    assertTrue(names(all).contains("p") && all.size() > 1, names(all).toString());
  }

  @Test
  void aSynchroniserAndWhatMakesAClockStay() throws IOException {
    String crossing = ".latch a m re c1 0\n.latch m n re c0 0\n.latch n p re c0 0";
    assertTrue(names(checked(behind(crossing), 4)).containsAll(List.of("m", "n", "p")));
    Path gated =
        design(".latch a p re c0 0\n.latch b q re c0 0\n.names p q g\n11 1\n.latch c y re g 0\n");
    assertTrue(names(checked(gated, 4)).containsAll(List.of("p", "q")));
  }

  @Test
  void aBackwardMoveIsMadeOnlyIfItHasInitialValues() throws IOException {
    String wires = ".names a p\n1 1\n.names b q\n1 1\n.names c r\n1 1\n.names d s\n1 1\n";
    String both = ".latch z v re c0 1\n.latch z w re c0 %d\n.outputs w\n.names v y\n1 1\n";
    checked(design(wires + CHAIN + both.formatted(1)), 2, "--no-restructure");
    assertEquals(2, field("depth"));
    checked(design(wires + CHAIN + both.formatted(0)), 2, "--no-restructure");
    assertEquals(3, field("depth"));
  }

  @Test
  void mappingTogetherBeatsRetimingAfterwardsAndMeetsWhatNoCoverDoes() throws IOException {
    Path design = Pipelines.write(folder, 2, 0, false);
    Run.canopy("map", design, "-o", out(), "-k", 3, "--no-restructure", "--depth", 3).expect(2);
    checked(design, 3, "--no-restructure", "--depth", 3);
    assertTrue(field("depth") <= 3);
    assertTrue(map(design, 3, "--depth", 1).expect(2).err().contains("cannot be met"));

    // Any cover of the chain has two levels, and a flip-flop inside a LUT cannot be moved
    // afterwards.
    Path skewed =
        design(
            ".latch a p re c0 0\n.latch b q re c0 0\n.latch c r re c0 0\n.names p q t\n11 1\n.names t d u\n11 1\n.names u r v\n11 1\n.names v e y\n11 1\n");
    checked(skewed, 4, "--no-restructure", "--set", "logic.without=together");
    int afterwards = field("depth");
    checked(skewed, 4, "--no-restructure");
    assertEquals(List.of(2, 1), List.of(afterwards, field("depth")));
  }

  @Test
  void verifyNeedsTheRecordAndTrustsNothingInIt() throws IOException {
    Path design = Pipelines.write(folder, 4, 0, false);
    checked(design, 3);
    String good = Files.readString(out());
    Map<String, String> answers =
        Map.of(
            good.replaceAll("(?m)^# canopy-moves .*\n", ""),
                "undecided: the designs have other flip-flops",
            good.replaceFirst("(# canopy-moves ....)....", "$1AAAA"),
                "undecided: the record of the moves cannot be read",
            good.replaceAll("(?m)^(\\.latch .*) 1$", "$1 0"), "different at output",
            good.replaceFirst("(?m)^([-01]{3}) 1\n", ""), "different at output");
    for (Map.Entry<String, String> answer : answers.entrySet()) {
      assertNotEquals(good, answer.getKey(), answer.getValue());
      Files.writeString(out(), answer.getKey());
      String said = Run.canopy("verify", design, out()).out();
      assertTrue(said.startsWith(answer.getValue()), said + answer.getValue());
    }
    Files.writeString(out(), good);
    assertTrue(
        Run.canopy("verify", Pipelines.write(folder, 6, 0, false), out())
            .expect(1)
            .out()
            .startsWith("different"));
  }

  @Test
  void aRunGoesOnFromItsRetimedNetlist() throws IOException {
    Path design = Pipelines.write(folder, 4, 3, false);
    List<Object> saved = List.of("--checkpoint", folder.resolve("run.checkpoint"), "--resume");
    checked(design, 3, saved);
    List<Integer> first = List.of(field("luts"), field("depth"));
    checked(design, 3, saved);
    assertEquals(first.get(0), field("startLuts"));
    assertTrue(field("depth") <= first.get(1));
    assertTrue(
        Run.canopy("map", design, "-o", out(), "-k", 3, saved)
            .expect(2)
            .err()
            .contains("retime = true"));
  }

  @Test
  void aStoredRecordAndCheckpointStillOpen() throws IOException {
    Path samples = Environment.root().resolve("cli/src/test/resources/retimed");
    Path design = samples.resolve("pipeline.blif");
    Run.canopy("verify", design, samples.resolve("moves-1.blif")).expect(0);
    Path checkpoint =
        Files.copy(samples.resolve("format-2.checkpoint"), folder.resolve("run.checkpoint"));
    checked(design, 3, "--checkpoint", checkpoint, "--resume");
    assertEquals(
        WrittenLuts.count(Text.read(samples.resolve("moves-1.blif"))).luts(), field("startLuts"));
  }

  @Test
  void retimingGoesWithEachCostAndTheFrontWithAll() throws IOException {
    Path design = Pipelines.write(folder, 2, 0, false);
    Path library =
        Files.writeString(
            folder.resolve("luts.yaml"),
            "luts: [{inputs: 2, area: 1, delay: 2}, {inputs: 4, area: 2, delay: 3}]\n");
    List<List<Object>> costs =
        List.of(
            List.of("--lut-library", library),
            List.of("--block", "xc4000", "-k", 6),
            List.of("--block", "xc3000", "-k", 5),
            List.of("--objective", "power"));
    for (List<Object> cost : costs) {
      List<Object> options = List.of(cost, "--rollouts", "none", "--effort", 0.3);
      String delay = cost.contains("power") ? "depth" : "delay";
      map(design, 4, options).expect(0);
      Run.canopy("verify", design, out()).expect(0);
      assertTrue(Files.readString(out()).contains("canopy-moves"), cost.toString());
      double retimed = figure(delay);
      Run.canopy(
              "map",
              design,
              "-o",
              out(),
              "-k",
              4,
              options,
              "--report",
              folder.resolve("report.json"))
          .expect(0);
      assertTrue(retimed < figure(delay), cost + ": " + retimed + " against " + figure(delay));
      map(design, 4, options, "--front", folder.resolve("front" + costs.indexOf(cost))).expect(0);
      List<Document> points = Document.readJson(folder.resolve("report.json")).get("front").items();
      assertTrue(points.get(0).get(delay).real(0, 1e9) <= retimed, cost.toString());
      points.forEach(point -> Run.canopy("verify", design, point.get("file").text()).expect(0));
    }
  }

  private double figure(String name) {
    return Document.readJson(folder.resolve("report.json")).get(name).real(0, 1e9);
  }

  @Test
  void whatDoesNotGoWithRetimingIsRefused() throws IOException {
    Path design = behind(".latch a p re c0 0");
    Path library =
        Files.writeString(folder.resolve("luts.yaml"), "luts: [{inputs: 4}]\narrival: {p: 1}\n");
    assertTrue(
        map(design, 4, "--lut-library", library)
            .expect(2)
            .err()
            .contains("may be gone after retiming"));
    assertTrue(map(design, 4, "--set", "stop.target=1").expect(2).err().contains("retime"));
    assertTrue(map(Run.MULTIPLIER, 4).expect(0).err().contains("no flip-flop"));
  }
}
