package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
  @TempDir Path folder;

  @Test
  void flagsOverrideTheFileAndTheReportSaysWhatRan() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("my.yaml"), "k: 5\nseed: 9\nsearch:\n  exploration: 0.5\n");
    Path out = folder.resolve("out file.blif");
    Path json = folder.resolve("report.json");
    Run.canopy(
            "map",
            Run.ACCUMULATOR,
            "-o",
            out,
            "--config",
            config,
            "-k",
            4,
            "--set",
            "search.exploration=0.3",
            "--rollouts",
            500,
            "--no-restructure",
            "--report",
            json)
        .expect(0);
    WrittenLuts cost = Run.checked(Run.ACCUMULATOR, out, 4);
    assertEquals(
        List.of(cost.luts(), cost.depth(), cost.edges(), 500, 9),
        Stream.of("luts", "depth", "edges", "rollouts", "seed")
            .map(name -> Run.field(json, name))
            .toList());
    Document report = Document.readJson(json);
    assertEquals("rollouts", report.get("stopReason").text());
    assertEquals("0.3", report.get("config").get("search").get("exploration").text());
    assertTrue(
        Run.field(json, "lowerBound") < cost.luts() && report.get("seconds").real(0, 1e6) > 0);
  }

  @Test
  void pipesCarryTheNetlistAndNothingElse() throws IOException {
    Run run =
        Run.piped(
                Files.readAllBytes(Run.MULTIPLIER),
                "map",
                "-",
                "-o",
                "-",
                "--rollouts",
                0,
                "--quiet")
            .expect(0);
    assertTrue(
        Run.checked(Run.MULTIPLIER, Files.writeString(folder.resolve("out.blif"), run.out()), 6)
                .luts()
            > 0);
    assertEquals("", run.err());
  }

  @Test
  void thePageKeepsAFileNameAsText() throws IOException {
    Path input = Files.copy(Run.ACCUMULATOR, folder.resolve("<script>&.bench"));
    Run.canopy(
            "map",
            input,
            "-o",
            folder.resolve("out.blif"),
            "--rollouts",
            2000,
            "--report",
            folder.resolve("run.html"))
        .expect(0);
    Run.checked(input, folder.resolve("out.blif"), 6);
    String page = Files.readString(folder.resolve("run.html"));
    assertFalse(page.contains("<script"));
    assertTrue(
        Stream.of(
                "&lt;script&gt;&amp;",
                "Best LUTs over time",
                "LUT sizes",
                "LUT levels",
                "Rollout latency",
                "exploration")
            .allMatch(page::contains));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "-k 1|-k: k cannot be '1'",
        "--time soon|--time: stop.time cannot be",
        "--set search.explore=1|the nearest is 'search.exploration'",
        "--set k|--set takes KEY=VALUE",
        "--rolouts 5|did you mean '--rollouts'?",
        "--resume|--resume needs --checkpoint",
        "--depth 1 --no-restructure|a depth of 1 cannot be met",
        "--report no/such/folder.json --time none|cannot write it: no such file or folder",
        "--config missing.yaml|missing.yaml: cannot read it"
      })
  void badUsageLeavesTheOutputWhole(String flags, String message) throws IOException {
    Path out = Files.writeString(folder.resolve("out.blif"), "precious");
    Run run = Run.canopy("map", Run.MULTIPLIER, "-o", out, "--quiet", Text.words(flags)).expect(2);
    assertTrue(run.err().contains(message) && run.err().lines().count() == 1, run.err());
    assertEquals("precious", Files.readString(out));
  }

  @Test
  void theInputIsNeverOverwritten() throws IOException {
    Path input = Files.writeString(folder.resolve("in.blif"), ".inputs a\n.outputs a\n");
    assertTrue(
        Run.canopy("map", input, "-o", input).expect(2).err().contains("overwrite the input"));
  }

  @Test
  void theSmallCommandsAnswer() {
    assertTrue(
        Run.canopy("stats", Run.ACCUMULATOR).expect(0).out().contains("latches:       48\n"));
    assertTrue(Run.canopy("config", "--set", "k=4").expect(0).out().contains("\nk: 4\n"));
    assertTrue(Run.canopy("--version").expect(0).out().matches("canopy \\d+\\.\\d+\\.\\d+\n"));
    assertTrue(Run.canopy("map", "--help").expect(0).out().contains("--no-restructure"));
    assertTrue(Run.canopy("completion").expect(0).out().contains("--objective"));
    assertTrue(Run.canopy().expect(2).err().contains("Commands:"));
  }

  /** Each would take hours if any step were quadratic; the timeout is no measure of speed. */
  @ParameterizedTest
  @ValueSource(strings = {"chain", "gate", "fanout"})
  @Timeout(300)
  void extremeShapesMap(String shape) throws IOException {
    int size = shape.equals("chain") ? 1_000_000 : shape.equals("gate") ? 5_000 : 200_000;
    StringBuilder text = new StringBuilder("INPUT(n0)\n");
    IntStream.range(0, shape.equals("chain") ? 9 : size)
        .forEach(i -> text.append("INPUT(x" + i + ")\n"));
    switch (shape) {
      case "chain" ->
          IntStream.range(0, size)
              .forEach(i -> text.append("n" + (i + 1) + " = NAND(n" + i + ", x" + i % 9 + ")\n"));
      case "gate" ->
          text.append(
              "n"
                  + size
                  + " = XOR("
                  + IntStream.range(0, size).mapToObj(i -> "x" + i).collect(Collectors.joining(","))
                  + ")\n");
      default ->
          IntStream.range(0, size)
              .forEach(
                  i ->
                      text.append(
                          "OUTPUT(y" + i + ")\ny" + i + " = AND(n" + size + ", x" + i + ")\n"));
    }
    text.append(
        shape.equals("fanout") ? "n" + size + " = OR(n0, x0)\n" : "OUTPUT(n" + size + ")\n");
    Path input = Files.writeString(folder.resolve("big.bench"), text);
    Path out = folder.resolve("out.blif");
    Run.canopy("map", input, "-o", out, "--rollouts", 20_000, "--report", folder.resolve("r.json"))
        .expect(0);
    assertEquals(Run.checked(input, out, 6).luts(), Run.field(folder.resolve("r.json"), "luts"));
  }
}
