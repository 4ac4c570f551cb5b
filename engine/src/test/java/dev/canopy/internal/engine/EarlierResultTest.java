package dev.canopy.internal.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.Listener;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs that start from an earlier result. */
class EarlierResultTest {
  private static final Settings SETTINGS = Settings.DEFAULTS.with(Keys.K, 4).with(Keys.THREADS, 1);
  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  /** Random logic on twelve inputs, of which the last output is the one gate given. */
  private static Design design(long seed, String lastGate) {
    SplittableRandom random = new SplittableRandom(seed);
    StringBuilder text =
        new StringBuilder(
            ".model top\n.inputs n0 n1 n2 n3 n4 n5 n6 n7 n8 n9 n10 n11\n.outputs last n205 n206 n207 n208 n209 n210 n211\n");
    for (int gate = 12; gate < 212; gate++) {
      String reads =
          random
              .ints(Math.max(0, gate - 40), gate)
              .distinct()
              .limit(2)
              .mapToObj(net -> " n" + net)
              .collect(Collectors.joining());
      text.append(
          ".names"
              + reads
              + " n"
              + gate
              + "\n"
              + List.of("10 1\n", "00 0\n", "11 0\n", "10 1\n01 1\n").get(random.nextInt(4)));
    }
    return Circuits.parse(text + ".names n210 n211 last\n" + lastGate + " 1\n.end\n");
  }

  private LutNetwork map(Design design, Settings settings, long rollouts, String output) {
    Hooks hooks =
        Hooks.none()
            .withOutput(folder.resolve(output))
            .withListener(
                new Listener() {
                  @Override
                  public void warning(String message) {
                    warnings.add(message);
                  }
                });
    Outcome outcome =
        Driver.map(
            "design", design, settings.with(Keys.ROLLOUTS, rollouts), hooks, System.nanoTime());
    LutNetwork result =
        GivenLuts.read(
                output, InputBytes.read(folder.resolve(output)), false, settings.integer(Keys.K))
            .mapped()
            .logic();
    Circuits.assertEquivalent(design.logic(), result);
    assertEquals(result.gateCount(), outcome.mapped().logic().luts());
    return result;
  }

  private Settings from(Settings settings) {
    return settings.with(Keys.FROM, folder.resolve("earlier.blif"));
  }

  @Test
  void anEditKeepsWhatALongRunHasFound() {
    Settings area = SETTINGS.with(Keys.OBJECTIVE, "area");
    int earlier = map(design(1, "11"), area, 60_000, "earlier.blif").gateCount();
    assertTrue(map(design(1, "10"), area, 10, "afresh.blif").gateCount() > earlier + 3);
    assertTrue(map(design(1, "10"), from(area), 10, "out.blif").gateCount() <= earlier + 3);
    assertEquals(List.of(), warnings);
  }

  @Test
  void neitherWiderLutsNorLongerPathsComeOver() {
    int depth = map(design(2, "11"), SETTINGS, 0, "first.blif").depth();
    for (int k : new int[] {4, 6}) {
      map(
          design(2, "11"),
          SETTINGS.with(Keys.OBJECTIVE, "area").with(Keys.K, k),
          20_000,
          "earlier.blif");
      assertTrue(map(design(2, "10"), from(SETTINGS), 10, "out.blif").depth() <= depth);
    }
  }

  @Test
  void aMissingDamagedOrUnrelatedFileGetsAWarning() throws IOException {
    map(design(3, "11"), from(SETTINGS), 10, "out.blif");
    Files.writeString(
        folder.resolve("earlier.blif"), ".model top\n.inputs a\n.outputs y\n.names a b");
    map(design(3, "11"), from(SETTINGS), 10, "out.blif");
    Files.writeString(
        folder.resolve("earlier.blif"),
        ".model top\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n");
    map(design(3, "11"), from(SETTINGS), 10, "out.blif");
    assertEquals(
        3,
        warnings.stream()
            .filter(
                warning -> warning.contains("earlier.blif") && warning.endsWith("starts afresh"))
            .count(),
        warnings.toString());
  }
}
