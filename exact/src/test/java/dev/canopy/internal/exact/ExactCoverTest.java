package dev.canopy.internal.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.Covers;
import dev.canopy.internal.cover.CutTable;
import dev.canopy.internal.cover.LagrangianBound;
import dev.canopy.internal.cover.TopDownCuts;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.targets.PortTimes;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ExactCoverTest {
  private static CutTable table(Aig aig, int k) {
    return CutTable.of(
            aig, new TopDownCuts(aig, DepthLabels.of(aig, k), false)::of, 1 << 24, () -> false)
        .orElseThrow();
  }

  private static ExactCover.Answer solve(
      Aig aig, int k, int limit, boolean tmap, BooleanSupplier stop) {
    DepthLabels labels = DepthLabels.of(aig, k);
    ExactCover.Answer solution =
        ExactCover.solve(
            table(aig, k),
            labels,
            new Cover(aig, labels::cut),
            new ExactCover.Options(limit, tmap, 2, 1, Double.POSITIVE_INFINITY, stop, () -> {}));
    Covers.assertValid(aig, solution.cover(), k);
    assertTrue(solution.cover().depth() <= limit);
    return solution;
  }

  @Property(seed = "1", tries = 60)
  void matchesBruteForceAndLiesAboveTheBound(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 5) int k,
      @ForAll @IntRange(max = 2) int slack) {
    Aig aig = Covers.tiny(seed);
    int limit = slack == 2 ? Cover.NO_LIMIT : DepthLabels.of(aig, k).depth(aig) + slack;
    int optimum = Covers.optimum(aig, k, limit);
    ExactCover.Answer solution = solve(aig, k, limit, false, () -> false);
    assertEquals(
        List.of(optimum, optimum), List.of(solution.cover().luts(), solution.lowerBound()));
    LagrangianBound bound = new LagrangianBound(table(aig, k));
    IntStream.range(0, 500).forEach(step -> bound.step());
    assertTrue(
        bound.luts() <= optimum && bound.luts() >= 0.7 * Covers.optimum(aig, k, Cover.NO_LIMIT));
  }

  @Property(seed = "2", tries = 40)
  void underTmapsRuleEveryLutIsAtItsLeastDepth(
      @ForAll long seed, @ForAll @IntRange(min = 3, max = 5) int k) {
    Aig aig = Covers.tiny(seed);
    int[] least = Covers.leastDepths(aig, k);
    Cover cover = solve(aig, k, Cover.NO_LIMIT, true, () -> false).cover();
    int[] levels = cover.arrivals(PortTimes.within(Cover.NO_LIMIT));
    assertTrue(
        IntStream.range(0, aig.size())
            .filter(cover::isRoot)
            .allMatch(root -> levels[root] == least[root]));
    assertEquals(Covers.optimum(aig, k, node -> least[node]), cover.luts());
  }

  @Test
  @Timeout(120)
  void aStopGivesTheBestCoverAndTheGap() {
    Aig aig = Circuits.multiplier(10);
    AtomicInteger asked = new AtomicInteger();
    ExactCover.Answer solution =
        solve(aig, 5, Cover.NO_LIMIT, false, () -> asked.incrementAndGet() > aig.gateCount() + 25);
    assertTrue(solution.lowerBound() < solution.cover().luts());
  }
}
