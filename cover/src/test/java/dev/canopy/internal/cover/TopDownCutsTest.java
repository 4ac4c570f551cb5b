package dev.canopy.internal.cover;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.targets.PortTimes;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class TopDownCutsTest {
  @Property(seed = "1", tries = 150)
  void allCutsAgreeWithBruteForce(@ForAll long seed, @ForAll @IntRange(min = 2, max = 9) int k) {
    Aig aig = Circuits.randomAig(seed, 10, 25);
    Map<Integer, Set<BitSet>> expected = Covers.allCuts(aig, k);
    TopDownCuts cuts = new TopDownCuts(aig, DepthLabels.of(aig, k), false);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      List<BitSet> found = cuts.of(node).stream().map(Covers::set).toList();
      assertEquals(expected.get(node), Set.copyOf(found));
      assertEquals(expected.get(node).size(), found.size());
    }
    assertTrue(cuts.isComplete());
  }

  @Property(seed = "2", tries = 150)
  void partialCutsAreCutsAndIncludeOneOfLeastDepth(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 8) int k) {
    Aig aig = Circuits.randomAig(seed, 10, 30);
    Map<Integer, Set<BitSet>> all = Covers.allCuts(aig, k);
    int[] least = Covers.leastDepths(aig, k);
    TopDownCuts cuts = new TopDownCuts(aig, DepthLabels.of(aig, k), true);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      List<int[]> found = cuts.of(node);
      Set<BitSet> minimal = all.get(node);
      assertTrue(
          found.stream()
              .map(Covers::set)
              .allMatch(
                  cut ->
                      cut.cardinality() <= k
                          && minimal.stream()
                              .anyMatch(inner -> inner.stream().allMatch(cut::get))));
      assertEquals(
          least[node],
          1
              + found.stream()
                  .mapToInt(cut -> Arrays.stream(cut).map(leaf -> least[leaf]).max().orElseThrow())
                  .min()
                  .orElseThrow());
    }
    assertFalse(cuts.isComplete());
  }

  @Property(seed = "3", tries = 60)
  void eachMethodMapsAtTheLeastDepth(
      @ForAll long seed,
      @ForAll @IntRange(min = 3, max = 9) int k,
      @ForAll CutOptions.Method method) {
    Aig aig = Circuits.randomAig(seed, 14, 60);
    DepthLabels labels = DepthLabels.of(aig, k);
    Cover cover =
        AreaRecovery.cover(
            CutEnumerator.enumerate(aig, labels, new CutOptions(10, 0.25, 0.05, 2, method)),
            PortTimes.within(labels.depth(aig)),
            1,
            1);
    Covers.assertValid(aig, cover, k);
    assertEquals(labels.depth(aig), cover.depth());
  }
}
