package dev.canopy.internal.placement;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.optimize.proof.Comparison;
import dev.canopy.internal.placement.file.NetlistFile;
import dev.canopy.internal.placement.file.PackedFile;
import dev.canopy.internal.restructure.tools.Disproof;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A small design as nextpnr placed it on each family. */
class PlacementTest {
  private static final Path FOLDER = Environment.root().resolve("placement/src/test/resources");
  private static final DeviceNetlist.Options OPTIONS = DeviceNetlist.Options.NONE;

  private static Placement read(byte[] netlist, byte[] bytes) {
    RawModule placed = RawModule.read("placed", bytes);
    Device device = Device.of(placed, Optional.empty());
    return Placement.given(
        new Fixtures(
            new Correspondence(
                DeviceNetlist.read("netlist", netlist, OPTIONS, Assertions::fail), placed, device),
            OPTIONS),
        new Wires(device));
  }

  private static Placement given(String name) {
    return read(
        InputBytes.read(FOLDER.resolve(name + ".json.gz")),
        InputBytes.read(FOLDER.resolve(name + ".placed.json.gz")));
  }

  private static Placement annealed(Placement given, Layout layout, double heat, long seed) {
    return given
        .annealed(layout, heat, steps -> steps / 6000.0, new SplittableRandom(seed))
        .orElseThrow();
  }

  /** With its plain cells anywhere, so that long wires make changes pay. */
  private static Placement scattered(Placement given, long seed) {
    Grid grid = given.fixtures().grid;
    PrimitiveIterator.OfInt places =
        new SplittableRandom(seed)
            .ints(0, grid.size())
            .filter(grid::isLogic)
            .map(tile -> Grid.place(tile, 0))
            .iterator();
    Layout layout = given.layout();
    Layout other =
        new Layout(
            layout.luts().stream().map(lut -> lut.at(places.nextInt())).toList(),
            layout.flipFlops().stream().map(own -> own.with(own.data(), places.nextInt())).toList(),
            List.of(),
            layout.places(),
            layout.highest());
    return given.annealed(other, 0, steps -> 1, new SplittableRandom(seed)).orElseThrow();
  }

  /** Reads both files again, and checks the function, the tiles, the chains and the estimate. */
  private static void assertRight(Placement placement) {
    Fixtures fixtures = placement.fixtures();
    byte[] netlist = NetlistFile.of(fixtures, placement.layout());
    assertEquals(
        "equivalent",
        Comparison.of(fixtures.pair.given, RawModule.read("result", netlist), () -> false).text());
    Placement again = read(netlist, PackedFile.of(fixtures, placement.layout()));
    assertEquals(List.of(placement.rates(), placement.use()), List.of(again.rates(), again.use()));
    Collection<RawCell> cells = again.fixtures().pair.placed.cells().values();
    assertEquals(cells.size(), cells.stream().map(Fixtures::bel).distinct().count());
    assertEquals(
        placement.use(),
        again.annealed(again.layout(), 0, steps -> 1, new SplittableRandom(1)).orElseThrow().use());
    assertEquals(shapes(fixtures, fixtures.start), shapes(fixtures, placement.layout()));
  }

  /** The places of the cells that stay, from the first of their unit; and where the pads are. */
  private static List<?> shapes(Fixtures fixtures, Layout layout) {
    PackedCells cells = new PackedCells(fixtures, layout);
    return cells.units().stream()
        .filter(unit -> cells.stays(unit.getInt(0)) && !cells.isMemory(unit.getInt(0)))
        .map(
            unit ->
                unit.intStream()
                    .map(
                        cell ->
                            cells.places.getInt(cell)
                                - (cells.isMovable(unit) ? cells.places.getInt(unit.getInt(0)) : 0))
                    .boxed()
                    .toList())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"counter", "pipeline.ice40", "pipeline.ecp5"})
  void annealingMovesChainsTooAndMakesItFaster(String name) {
    Placement given = given(name);
    assertRight(given);
    for (int seed = 0; seed < 3; seed++) {
      Placement moved = annealed(given, given.layout(), 1, seed);
      assertRight(moved);
      assertTrue(moved.isBetterThan(given));
      assertNotEquals(given.layout().places(), moved.layout().places());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"pipeline.ice40", "pipeline.ecp5"})
  void reworkCopiesAndRetimesFlipFlopsAndKeepsTheFunction(String name) {
    Placement given = given(name);
    Set<String> seen = new TreeSet<>();
    for (int seed = 0; seed < 12; seed++) {
      Placement now = scattered(given, seed);
      for (int round = 0; round < 4; round++) {
        Layout layout =
            now.reworked(
                    given.cells() + 60,
                    true,
                    new Judge(10_000, () -> false),
                    new SplittableRandom(seed + 100 * round))
                .orElseThrow();
        now = given.annealed(layout, 0, steps -> 1, new SplittableRandom(seed)).orElseThrow();
      }
      assertRight(now);
      now.layout()
          .definitions()
          .forEach(
              own ->
                  seen.add(
                      !own.name().contains("_canopy")
                          ? "backward"
                          : own.arguments().size() == 1 ? "copy" : "forward"));
    }
    assertEquals(Set.of("backward", "copy", "forward"), seen);
  }

  @Test
  void aWrongChangeIsDisproved() {
    Placement given = given("pipeline.ice40");
    Layout layout = given.layout();
    Layout.Lut wrong =
        layout.luts().stream()
            .filter(lut -> layout.flipFlops().stream().anyMatch(own -> own.data() == lut.output()))
            .findFirst()
            .orElseThrow();
    List<Layout.Lut> luts =
        layout.luts().stream()
            .map(
                lut ->
                    !lut.equals(wrong)
                        ? lut
                        : new Layout.Lut(
                            lut.name(),
                            lut.output(),
                            lut.reads(),
                            lut.table() ^ 0x0001_0001_0001_0001L,
                            lut.place()))
            .toList();
    assertThrows(
        Disproof.class,
        () ->
            LayoutProof.admits(
                given.fixtures(),
                layout,
                new Layout(luts, layout.flipFlops(), List.of(), layout.places(), layout.highest()),
                new Judge(10_000, () -> false)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pipeline.ice40", "pipeline.ecp5"})
  void logicThatComputesWhatTheOldDidKeepsItsPlaces(String name) {
    Placement given = given(name);
    Layout adopted = given.logic().with(given.logic().logic());
    assertTrue(adopted.luts().stream().filter(lut -> lut.place() == Grid.NOWHERE).count() < 3);
    assertRight(annealed(given, adopted, 0.3, 1));
  }

  @Test
  void routedDelaysCorrectTheEstimate() {
    Placement given = given("pipeline.ecp5");
    Placement slow =
        Placement.given(given.fixtures(), given.learned((cell, pin) -> OptionalInt.of(3000)));
    assertTrue(
        slow.megahertz() < 0.7 * given.megahertz() && slow.wireFactor() > 1.5 * given.wireFactor());
  }

  @Test
  void aDeviceFileOfTheFirstFormatStillOpens() {
    RawModule placed = given("counter").fixtures().pair.placed;
    Device stored = Device.of(placed, Optional.of(FOLDER.resolve("format-1/hx1k.yaml").toString()));
    Device bundled = Device.of(placed, Optional.empty());
    assertEquals(
        List.of(bundled.width, bundled.height, bundled.wire(3, 14), bundled.pins()),
        List.of(stored.width, stored.height, stored.wire(3, 14), stored.pins()));
  }
}
