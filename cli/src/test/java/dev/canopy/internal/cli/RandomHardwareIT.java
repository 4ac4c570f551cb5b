package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No command changes what the hardware of a {@link RandomHardware} does. */
class RandomHardwareIT {
  private static final int SEEDS = 4;

  @TempDir Path folder;

  private Path out() {
    return folder.resolve("out.json");
  }

  private void map(RandomHardware design, Path to, String flags) {
    Path report = folder.resolve("report.json");
    Run.canopy(
            "map",
            design.file,
            "-o",
            to,
            "--threads",
            1,
            "--rollouts",
            6000,
            "--verify",
            "--report",
            report,
            Text.words(flags))
        .expect(0);
    JsonCircuit result = new JsonCircuit(to);
    assertEquals(result.luts(), Run.field(report, "luts"));
    assertTrue(
        result.widest()
            <= (flags.startsWith("-k") ? Integer.parseInt(Text.words(flags).get(1)) : 6));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-k 4",
        "-k 4 --objective area --set device=none",
        "-k 2",
        "-k 3 --no-restructure",
        "-k 6 --algorithm flowmap",
        "-k 4 --objective power",
        "--block xc4000",
        "--block lut6_2",
        "-k 4 --retime",
        "-k 4 --retime --objective area --synchronous-ports",
        "-k 3 --retime --synchronous-ports"
      })
  void mappingKeepsTheRules(String flags) throws IOException {
    int moved = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      RandomHardware design = new RandomHardware(folder, 31L * flags.hashCode() + seed);
      map(design, out(), flags);
      design.check(out(), flags.contains("--synchronous-ports"));
      moved += Files.readString(out()).contains("canopyMoves") ? 1 : 0;
    }
    assertEquals(flags.contains("--retime"), moved > 0);
  }

  @Test
  void soDoesWhatIsReusedOfARunThatWasFreer() throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      RandomHardware design = new RandomHardware(folder, seed);
      Path earlier = folder.resolve("earlier.json");
      map(design, earlier, "-k 4 --objective area --synchronous-ports");
      map(design, out(), "-k 4 --objective area --from " + earlier);
      design.check(out(), false);
    }
  }

  @Test
  void soDoesEachNetlistOfAFront() throws IOException {
    RandomHardware design = new RandomHardware(folder, 1);
    map(design, out(), "-k 4 --front " + folder.resolve("front"));
    try (Stream<Path> files = Files.list(folder.resolve("front"))) {
      List<Path> points = files.toList();
      assertFalse(points.isEmpty());
      points.forEach(point -> design.check(point, false));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "embed --memory flex10k --count 20",
        "embed --memory ice40 --count 20 --starts-in-reset --synchronous-ports",
        "pack --size 4 --inputs 10"
      })
  void soDoMemoriesAndClusters(String command) throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      RandomHardware design = new RandomHardware(folder, seed);
      Path luts = folder.resolve("luts.json");
      map(design, luts, "-k 3 --no-restructure");
      Run.canopy(Text.words(command), luts, "-o", out(), "--rollouts", 2000).expect(0);
      assertNotEquals(-1, Files.mismatch(luts, out()));
      design.check(out(), command.contains("--starts-in-reset"));
    }
  }
}
