package dev.canopy.internal.cover;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.logic.SplitChoices;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.targets.PortTimes;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CoverTest {
  @Property(seed = "1", tries = 150)
  void onePassCoversAreValidAndKeepTheirLimit(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 8) int k,
      @ForAll @IntRange(max = 3) int slack) {
    Aig aig = Circuits.randomAig(seed, 10, 80);
    CutSet cuts = Covers.cuts(aig, k, 12);
    int limit = slack == 3 ? Cover.NO_LIMIT : cuts.leastDepth() + slack;
    Cover flow = WeightedFlow.plain(cuts, limit);
    for (Cover cover :
        List.of(
            flow,
            AreaRecovery.cover(cuts, PortTimes.within(limit), 2, 2),
            AreaRecovery.improve(cuts, flow, PortTimes.within(limit), 1, () -> false))) {
      Covers.assertValid(aig, cover, k);
      assertTrue(cover.depth() <= limit);
    }
  }

  @Property(seed = "2", tries = 100)
  void noBoundIsAboveTheOptimum(@ForAll long seed, @ForAll @IntRange(min = 2, max = 5) int k) {
    Aig aig = Covers.tiny(seed);
    int optimum = Covers.optimum(aig, k, Cover.NO_LIMIT);
    assertTrue(SimpleBounds.ofPaper(CutTable.of(Covers.cuts(aig, k, 1000))) <= optimum);
    assertTrue(SimpleBounds.byPins(aig, k) <= optimum);
  }

  @Test
  void allBoundsAreTightOnAChain() {
    AigBuilder builder = new AigBuilder(10, 9);
    Aig chain =
        builder.build(
            new int[] {
              IntStream.rangeClosed(1, 10).map(Lit::of).reduce(builder::and).orElseThrow()
            });
    CutTable table = CutTable.of(Covers.cuts(chain, 4, 1000));
    assertEquals(
        List.of(3, 3, 3),
        List.of(
            SimpleBounds.byPins(chain, 4),
            SimpleBounds.byVolume(table),
            SimpleBounds.byIndependence(table)));
  }

  @Property(seed = "3", tries = 150)
  void aCoverOfAllSplitsGivesAnEquivalentGraphOfNoMoreDepth(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 6) int k) {
    GateGraph logic = Circuits.randomGates(seed, 12, 30, 7);
    Subject offered = SplitChoices.of(logic, k, 10_000);
    CutSet cuts = Covers.cuts(offered.aig(), k, 8);
    Cover cover = AreaRecovery.cover(cuts, PortTimes.within(cuts.leastDepth()), 1, 1);
    Covers.assertValid(logic, cover, k);
    Aig plain = Extraction.structure(offered, cover).aig();
    Circuits.assertEquivalent(logic, plain);
    assertTrue(DepthLabels.of(plain, k).depth(plain) <= cover.depth());
  }

  @Test
  void leavesThatAreNoCutAreRefused() {
    Aig aig = Circuits.multiplier(3);
    assertThrows(
        IllegalStateException.class,
        () -> Extraction.network(new Cover(aig, node -> new int[] {1, 2})));
  }
}
