package dev.canopy.internal.cover;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.targets.PortTimes;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CutEnumeratorTest {
  @Property(seed = "1", tries = 150)
  void withoutALimitFindsExactlyTheMinimalCuts(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 8) int k) {
    Aig aig = Circuits.randomAig(seed, 8, 20);
    CutSet cuts = Covers.cuts(aig, k, CutOptions.LARGEST_LIMIT);
    assertTrue(cuts.isComplete());
    Covers.allCuts(aig, k)
        .forEach(
            (node, expected) -> {
              List<BitSet> found =
                  IntStream.range(cuts.firstCut[node], cuts.firstCut[node + 1])
                      .mapToObj(cut -> Covers.set(cuts.leaves(node, cuts.masks[cut])))
                      .toList();
              assertEquals(expected, Set.copyOf(found));
              assertEquals(expected.size(), found.size());
            });
  }

  @Property(seed = "2", tries = 300)
  void depthIsOptimalHoweverHardCutsArePruned(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 6) int k,
      @ForAll @IntRange(min = 1, max = 3) int limit) {
    Aig aig = Circuits.randomAig(seed, 12, 45);
    int[] expected = Covers.leastDepths(aig, k);
    assertArrayEquals(
        expected, IntStream.range(0, aig.size()).map(DepthLabels.of(aig, k)::label).toArray());
    CutSet cuts = Covers.cuts(aig, k, limit);
    Cover cover = AreaRecovery.cover(cuts, PortTimes.within(cuts.leastDepth()), 2, 2);
    Covers.assertValid(aig, cover, k);
    assertEquals(
        Arrays.stream(aig.outputs()).map(output -> expected[Lit.node(output)]).max().orElseThrow(),
        cover.depth());
  }

  @Test
  void threadsDoNotChangeTheResult() {
    Aig aig = Circuits.multiplier(16);
    CutSet parallel =
        CutEnumerator.enumerate(aig, DepthLabels.of(aig, 6), new CutOptions(20, 0.25, 0.05, 4));
    assertArrayEquals(Covers.cuts(aig, 6, 20).masks, parallel.masks);
    assertArrayEquals(Covers.cuts(aig, 6, 20).candidates, parallel.candidates);
    assertFalse(parallel.isComplete());
  }

  @Test
  void stopsWhenAsked() {
    Aig aig = Circuits.multiplier(16);
    assertTrue(
        CutEnumerator.enumerate(
                aig, DepthLabels.of(aig, 6), new CutOptions(20, 0, 0, 2), null, () -> true)
            .isEmpty());
  }
}
