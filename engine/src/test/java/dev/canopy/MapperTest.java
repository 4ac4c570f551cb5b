package dev.canopy;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.restructure.tools.Technique;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MapperTest {
  private static final Path MULTIPLIER = Environment.root().resolve("examples/multiplier.aag");
  private static final Path ACCUMULATOR = Environment.root().resolve("examples/accumulator.bench");
  private static final Configuration FIXED =
      Configuration.defaults()
          .with("threads", 1)
          .with("restructure", false)
          .with("stop.rollouts", 20_000);

  @TempDir Path folder;

  /** Reads the written file back, and checks its function, its width and its count. */
  private Result checked(Path circuit, Result result) throws IOException {
    Path file = folder.resolve("checked.blif");
    result.write(file);
    Circuits.assertEquivalent(
        DesignReader.read(circuit, ReadOptions.STRICT).logic(),
        DesignReader.read(file, ReadOptions.STRICT).logic());
    WrittenLuts counted = WrittenLuts.count(Text.read(file));
    assertEquals(
        List.of(counted.luts(), counted.depth(), counted.edges()),
        List.of(result.luts(), result.depth(), result.edges()));
    assertTrue(counted.widest() <= Integer.parseInt(result.configuration().get("k")));
    assertTrue(result.lowerBound().orElse(0) <= result.luts());
    return result;
  }

  private Result map(Path circuit, Configuration configuration) throws IOException {
    return checked(circuit, Mapper.of(configuration).map(circuit));
  }

  @Test
  void aHighPriceBuysLevelsThatTheUsualOneDoesNot() throws IOException {
    Configuration usual = FIXED.with("restructure", true).with("k", 4);
    int fast = map(ACCUMULATOR, usual.with("logic.levelPrice", 1000)).depth();
    int plain = map(ACCUMULATOR, usual).depth();
    assertTrue(fast < plain, fast + " against " + plain);
  }

  private Path divider() throws IOException {
    Aig divider = Circuits.divider(32);
    StringBuilder aag =
        new StringBuilder("aag %d 64 0 64 %d\n".formatted(divider.size() - 1, divider.gateCount()));
    IntStream.concat(IntStream.rangeClosed(1, 64).map(Lit::of), Arrays.stream(divider.outputs()))
        .forEach(port -> aag.append(port).append('\n'));
    for (int gate = divider.firstGate(); gate < divider.size(); gate++) {
      aag.append(
          "%d %d %d\n".formatted(Lit.of(gate), divider.literal0(gate), divider.literal1(gate)));
    }
    return Files.writeString(folder.resolve("divider.aag"), aag);
  }

  /** Its 528 cells would take 792 LUTs with a remainder each and every other borrow. */
  @Test
  void aDividerNeedsNoLutsForItsRemaindersAndCanStillBeVerified() throws IOException {
    Result result =
        map(
            divider(),
            FIXED
                .with("restructure", true)
                .with("objective", "area")
                .with("output.verify", true)
                .with("stop.rollouts", 3_000_000)
                .with("stop.target", 720));
    assertEquals("target", result.stopReason());
    assertEquals(Optional.of("equivalent"), result.verification());
    assertTrue(result.rollouts() < 300_000, result.rollouts() + " rollouts");
  }

  @ParameterizedTest
  @EnumSource(Technique.class)
  void aRunCanDoWithoutAnyMove(Technique move) throws IOException {
    Configuration usual = FIXED.with("k", 4).with("logic.levelPrice", 1000);
    assertTrue(
        map(ACCUMULATOR, usual.with("restructure", true).with("logic.without", move.word())).depth()
            < map(ACCUMULATOR, usual).depth());
  }

  /** Nine inputs need three LUTs of four. */
  @Test
  void parityWrittenAsItsMintermsCollapses() throws IOException {
    StringBuilder blif =
        new StringBuilder(
            ".model p\n.inputs a b c d e f g h i\n.outputs y\n.names a b c d e f g h i y\n");
    for (int minterm = 512; minterm < 1024; minterm++) {
      if (Integer.bitCount(minterm) % 2 == 0) {
        blif.append(Integer.toBinaryString(minterm).substring(1)).append(" 1\n");
      }
    }
    Path circuit = Files.writeString(folder.resolve("parity.blif"), blif.append(".end\n"));
    Configuration brief =
        FIXED
            .with("restructure", true)
            .with("k", 4)
            .with("objective", "area")
            .with("stop.rollouts", 200);
    assertEquals(3, map(circuit, brief).luts());
    assertTrue(map(circuit, brief.with("logic.without", "collapse")).luts() > 3);
  }

  @Test
  void aMajorityWrittenAsItsProductsIsRebuiltBeforeTheRegions() throws IOException {
    StringBuilder blif =
        new StringBuilder(".model m\n.inputs a b c d e f g\n.outputs y\n.names a b c d e f g y\n");
    for (int product = 128; product < 256; product++) {
      if (Integer.bitCount(product) == 5) {
        blif.append(Integer.toBinaryString(product).substring(1).replace('0', '-')).append(" 1\n");
      }
    }
    Path circuit = Files.writeString(folder.resolve("majority.blif"), blif.append(".end\n"));
    Configuration brief =
        FIXED
            .with("restructure", true)
            .with("k", 3)
            .with("objective", "area")
            .with("stop.rollouts", 2000);
    Result result = map(circuit, brief);
    Path report = folder.resolve("majority.json");
    result.writeReport(report);
    int saved =
        Document.readJson(report).get("gains").items().stream()
            .filter(gain -> gain.get("name").text().equals("collapse"))
            .mapToInt(gain -> gain.get("gain").integer(0, 1000))
            .sum();
    assertTrue(saved > 2 * result.luts(), saved + " saved, " + result.luts() + " left");
  }

  @ParameterizedTest
  @ValueSource(strings = {"greedy", "areaflow", "daomap", "flowmap", "dagmap", "tree", "tiling"})
  void theSearchBeatsEveryOnePassMapper(String algorithm) throws IOException {
    Result rival = map(MULTIPLIER, FIXED.with("algorithm", algorithm));
    assertEquals("finished", rival.stopReason());
    assertTrue(map(MULTIPLIER, FIXED.with("depth", rival.depth())).luts() < rival.luts());
  }

  @ParameterizedTest
  @CsvSource({
    "multiplier.aag,6,area,false,358",
    "multiplier.aag,6,depth,false,510",
    "accumulator.bench,4,depth,false,214",
    "multiplier.aag,6,area,true,300"
  })
  void qualityIsPinned(String name, int k, String objective, boolean restructure, int most)
      throws IOException {
    Result result =
        map(
            MULTIPLIER.resolveSibling(name),
            FIXED
                .with("k", k)
                .with("objective", objective)
                .with("restructure", restructure)
                .with("stop.rollouts", restructure ? 80_000 : 200_000));
    assertTrue(result.luts() <= most, result.luts() + " LUTs");
  }

  @Test
  void aLibraryRestructuresToLessAreaAtNoMoreDelay() throws IOException {
    Configuration sized =
        FIXED
            .with("lutLibrary", Environment.root().resolve("configs/libraries/sizes.lut"))
            .with("stop.rollouts", 60_000);
    Map<String, Double> plain = map(ACCUMULATOR, sized).libraryFigures();
    Map<String, Double> restructured =
        map(ACCUMULATOR, sized.with("restructure", true)).libraryFigures();
    assertTrue(
        restructured.get("delay") <= plain.get("delay")
            && restructured.get("area") < plain.get("area"),
        restructured + " against " + plain);
  }

  @Test
  void theGainsAddUpToWhatTheRunSaved() throws IOException {
    List<Progress> heard = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void progress(Progress progress) {
            heard.add(progress);
          }
        };
    Result result =
        checked(
            MULTIPLIER,
            Mapper.of(
                    FIXED
                        .with("restructure", true)
                        .with("objective", "area")
                        .with("stop.rollouts", 60_000))
                .withListener(listener)
                .map(MULTIPLIER));
    Progress last = heard.get(heard.size() - 1);
    assertTrue(last.gains().get("arithmetic") > 0);
    assertEquals(
        last.startLuts() - result.luts(),
        last.gains().values().stream().mapToDouble(gain -> gain).sum(),
        3);
  }

  @Test
  void aDepthLimitIsKeptOrTheErrorSaysWhatCanBe() throws IOException {
    int least = map(ACCUMULATOR, FIXED).depth();
    assertTrue(map(ACCUMULATOR, FIXED.with("depth", least + 2)).depth() <= least + 2);
    InputException refusal =
        assertThrows(InputException.class, () -> map(ACCUMULATOR, FIXED.with("depth", least - 1)));
    assertTrue(refusal.getMessage().contains(" " + least + ";"), refusal.getMessage());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneThreadAndASeedGiveTheSameBytes(boolean restructure) throws IOException {
    List<String> files = new ArrayList<>();
    for (int seed : new int[] {5, 5, 6}) {
      // Saving at once must not change what is found.
      Path file = folder.resolve("seeded.blif");
      Configuration configuration =
          FIXED
              .with("seed", seed)
              .with("restructure", restructure)
              .with("stop.rollouts", 30_000)
              .with("output.interval", files.isEmpty() ? "0s" : "1h");
      checked(MULTIPLIER, Mapper.of(configuration).withOutput(file).map(MULTIPLIER));
      files.add(Files.readString(file));
    }
    assertEquals(files.get(0), files.get(1));
    assertNotEquals(files.get(0), files.get(2));
  }

  @Test
  void eachLimitGivesItsStopReason() throws IOException {
    Configuration endless = FIXED.with("stop.rollouts", "none").with("stop.time", "none");
    Result start = map(MULTIPLIER, FIXED.with("stop.rollouts", 0));
    assertEquals(0, start.rollouts());
    assertEquals(
        20_000, map(MULTIPLIER, FIXED.with("search.check", true).with("threads", 3)).rollouts());
    assertEquals("stall", map(MULTIPLIER, endless.with("stop.stall", 3000)).stopReason());
    assertEquals(
        "time", map(MULTIPLIER, endless.with("stop.time", Duration.ofMillis(300))).stopReason());
    Result target = map(MULTIPLIER, endless.with("stop.target", start.luts() - 5));
    assertEquals("target", target.stopReason());
    assertTrue(target.luts() <= start.luts() - 5);
    Path small =
        Files.writeString(
            folder.resolve("small.bench"), "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = XOR(a, b)\n");
    assertEquals("optimal", map(small, endless).stopReason());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Timeout(60)
  void aListenerHearsOfGainsAndMayCancelOrInterrupt(boolean interrupt) throws IOException {
    Cancellation cancellation = new Cancellation();
    List<Integer> counts = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void improved(Progress progress) {
            counts.add(progress.luts());
            if (counts.size() == 3) {
              (interrupt
                      ? (Runnable) Thread.currentThread()::interrupt
                      : (Runnable) cancellation::cancel)
                  .run();
            }
          }
        };
    Mapper mapper =
        Mapper.of(Configuration.defaults().with("objective", "area").with("stop.time", "none"))
            .withOutput(folder.resolve("out.blif"));
    Result result = mapper.withListener(listener).withCancellation(cancellation).map(MULTIPLIER);
    assertEquals(interrupt, Thread.interrupted());
    assertEquals("cancelled", checked(MULTIPLIER, result).stopReason());
    assertTrue(result.luts() < counts.get(0));
    assertEquals(result.luts(), WrittenLuts.count(Text.read(folder.resolve("out.blif"))).luts());
  }

  @Test
  void aFailedWriteWarnsAndIsTriedAgain() throws IOException {
    Path inner = Files.createDirectory(folder.resolve("inner"));
    Path away = folder.resolve("away");
    List<String> warnings = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void improved(Progress progress) {
            assertTrue(!warnings.isEmpty() || inner.toFile().renameTo(away.toFile()));
          }

          @Override
          public void warning(String message) {
            warnings.add(message);
            assertTrue(away.toFile().renameTo(inner.toFile()));
          }
        };
    Result result =
        Mapper.of(FIXED)
            .withListener(listener)
            .withOutput(inner.resolve("out.blif"))
            .map(MULTIPLIER);
    assertEquals(1, warnings.size());
    assertEquals(
        checked(MULTIPLIER, result).luts(),
        WrittenLuts.count(Text.read(inner.resolve("out.blif"))).luts());
  }

  @Test
  void aResumedRunGoesOnAndAForeignCheckpointIsRefused() throws IOException {
    Path file = folder.resolve("run.checkpoint");
    Result first = Mapper.of(FIXED).withCheckpoint(file, true).map(MULTIPLIER);
    Result resumed =
        Mapper.of(FIXED.with("stop.rollouts", 0).with("threads", 3))
            .withCheckpoint(file, true)
            .map(MULTIPLIER);
    assertEquals(first.luts(), checked(MULTIPLIER, resumed).luts());
    byte[] before = Files.readAllBytes(file);
    assertTrue(
        assertThrows(
                InputException.class,
                () -> Mapper.of(FIXED).withCheckpoint(file, true).map(ACCUMULATOR))
            .getMessage()
            .contains("another circuit"));
    assertTrue(
        assertThrows(
                InputException.class,
                () -> Mapper.of(FIXED.with("k", 4)).withCheckpoint(file, true).map(MULTIPLIER))
            .getMessage()
            .contains("k = 6, not 4"));
    assertTrue(
        assertThrows(
                InputException.class,
                () -> Mapper.of(FIXED).withCheckpoint(file, false).map(MULTIPLIER))
            .getMessage()
            .contains("--resume"));
    assertArrayEquals(before, Files.readAllBytes(file));
  }

  /** Never regenerate this sample: every later release must open it as it is. */
  @Test
  void aCheckpointOfFormatOneOpens() throws IOException {
    Path samples = Environment.root().resolve("engine/src/test/resources/format-1");
    Path file =
        Files.copy(samples.resolve("accumulator.checkpoint"), folder.resolve("old.checkpoint"));
    Configuration configuration =
        Configuration.defaults().withFile(samples.resolve("configuration.yaml"));
    Path circuit = samples.resolve("accumulator.bench");
    int luts = Document.readJson(samples.resolve("report.json")).get("luts").integer(0, 1000);
    assertEquals(
        luts,
        checked(
                circuit,
                Mapper.of(configuration.with("stop.rollouts", 0))
                    .withCheckpoint(file, true)
                    .map(circuit))
            .luts());
    assertTrue(
        checked(
                    circuit,
                    Mapper.of(configuration.with("stop.rollouts", 5000))
                        .withCheckpoint(file, true)
                        .map(circuit))
                .luts()
            <= luts);
  }

  /** Written when a library could not restructure. Never regenerate it. */
  @Test
  void aLibraryCheckpointOfFormatOneOpens() throws IOException {
    Path samples = Environment.root().resolve("engine/src/test/resources/format-1");
    Path file = Files.copy(samples.resolve("library.checkpoint"), folder.resolve("old.checkpoint"));
    Path circuit = samples.resolve("accumulator.bench");
    Configuration configuration =
        Configuration.defaults()
            .with("lutLibrary", samples.resolve("library.lut"))
            .with("threads", 1);
    double[] areas = new double[2];
    for (int run = 0; run < areas.length; run++) {
      areas[run] =
          checked(
                  circuit,
                  Mapper.of(configuration.with("stop.rollouts", 5000 * run))
                      .withCheckpoint(file, true)
                      .map(circuit))
              .libraryFigures()
              .get("area");
    }
    assertEquals(257, areas[0], 1e-9);
    assertTrue(areas[1] <= areas[0]);
  }

  @Test
  void thePublishedMethodEndsBelowPlainAreaFlow() throws IOException {
    Configuration paper =
        Configuration.defaults()
            .withFile(Environment.root().resolve("configs/paper.yaml"))
            .with("threads", 1)
            .with("stop.rollouts", 2000);
    Result result = map(MULTIPLIER, paper);
    assertTrue(result.luts() < map(MULTIPLIER, paper.with("algorithm", "areaflow")).luts());
    assertTrue(result.lowerBound().orElseThrow() > 100);
  }
}
