package dev.canopy.internal.placement;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.ice40.Ice40;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

/** A small design as nextpnr placed it. */
class PlacementTest {
  private static final Fixtures FIXTURES = fixtures();
  private static final Placement GIVEN = Placement.given(FIXTURES);

  private static Fixtures fixtures() {
    Path folder = Environment.root().resolve("placement/src/test/resources");
    byte[] netlist = InputBytes.read(folder.resolve("counter.json.gz"));
    Device device = Device.read("hx1k");
    Correspondence pair =
        new Correspondence(
            RawModule.read("netlist", netlist),
            RawModule.read("placed", InputBytes.read(folder.resolve("counter.placed.json.gz"))),
            device);
    return new Fixtures(
        pair,
        GivenLuts.read("netlist", netlist, true, Ice40.K, name -> pair.isFree(name, Set.of()))
            .mapped(),
        device,
        DeviceNetlist.Options.NONE,
        Assertions::fail);
  }

  private static Placement annealed(Layout layout, long seed) {
    return GIVEN
        .annealed(layout, 1, steps -> steps / 2000.0, new SplittableRandom(seed))
        .orElseThrow();
  }

  /** With its LUTs anywhere, so that long wires make copies pay. */
  private static Placement scattered(long seed) {
    Layout layout = GIVEN.layout();
    Device device = FIXTURES.device;
    IntList tiles =
        IntArrayList.toList(
            new SplittableRandom(seed)
                .ints(0, device.tiles())
                .filter(tile -> device.isLogic(tile % device.width, tile / device.width))
                .limit(layout.lutTiles().size()));
    return GIVEN.with(new Layout(layout.luts(), layout.origins(), tiles, layout.siteTiles()));
  }

  private static void assertRight(Placement placement) {
    Binding binding = new Binding(placement);
    LutNetwork logic = binding.design.logic();
    assertEquals(-1, Simulation.firstDifference(FIXTURES.given.logic(), logic, 256, 1));
    assertTrue(logic.widest() <= Ice40.K);
    List<String> bels =
        Pattern.compile("X\\d+/Y\\d+/lc\\d+")
            .matcher(binding.script())
            .results()
            .map(found -> found.group())
            .toList();
    assertEquals(
        List.of(placement.logicCells(), placement.logicCells()),
        List.of(bels.size(), Set.copyOf(bels).size()));
    for (int site = 0; site < FIXTURES.sites.size(); site++) {
      Site own = FIXTURES.sites.get(site);
      assertTrue(
          own.movable() || own.tile() == placement.layout().siteTiles().getInt(site), own.name());
    }
    assertEquals(GIVEN.with(placement.layout()).rates(), placement.rates());
  }

  @Test
  void theGivenPlacementHasNextpnrsCells() {
    assertRight(GIVEN);
    assertEquals(
        FIXTURES.pair.placed.cells().values().stream()
            .filter(cell -> cell.type().equals(Correspondence.LOGIC_CELL))
            .count(),
        GIVEN.logicCells());
  }

  @Property(seed = "1", tries = 8)
  void annealingKeepsItLegalAndMakesItFaster(@ForAll long seed) {
    Placement moved = annealed(GIVEN.layout(), seed);
    assertRight(moved);
    assertTrue(moved.isBetterThan(GIVEN));
  }

  @Test
  void reworkKeepsTheFunctionWithinItsCells() {
    int most = GIVEN.logicCells() + 4;
    int changed = 0;
    for (int seed = 0; seed < 8; seed++) {
      Layout layout = scattered(seed).reworked(most, new SplittableRandom(seed));
      changed += layout.luts().isSameAs(GIVEN.layout().luts()) ? 0 : 1;
      Placement reworked = annealed(layout, seed);
      assertRight(reworked);
      assertTrue(reworked.logicCells() <= most);
    }
    assertTrue(changed > 0);
  }

  @Test
  void logicThatComputesWhatTheOldDidStartsInItsTiles() {
    Layout adopted = GIVEN.with(LutNetworkBuilder.cleaned(GIVEN.logic())).orElseThrow();
    assertFalse(
        adopted
            .lutTiles()
            .subList(adopted.luts().firstGate(), adopted.luts().size())
            .contains(Layout.NOWHERE));
    assertRight(annealed(adopted, 1));
  }
}
