package dev.canopy.internal.logic.resub;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.Luts;
import dev.canopy.internal.logic.Partition;
import dev.canopy.internal.logic.PortTimes;
import dev.canopy.internal.logic.sat.Cdcl;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Truth;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class LutResubstitutionTest {
  private static LutNetwork improve(
      LutNetwork network, PortTimes times, int k, int window, long seed) {
    return LutResubstitution.run(
            network,
            times,
            PathRule.NONE,
            new LutResubstitution.Options(k, 400, window, 300, 0.3),
            new Cdcl(),
            new SplittableRandom(seed),
            () -> false)
        .network();
  }

  /** Up to 12 inputs the proofs are by exhaustive patterns, and beyond by SAT. */
  @Property(seed = "1", tries = 150)
  void keepsFunctionWidthAndDepthAndAddsNoLut(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 7) int k,
      @ForAll @IntRange(min = 8, max = 17) int inputs,
      @ForAll @IntRange(max = 30) int window,
      @ForAll boolean timed) {
    LutNetwork network = Luts.random(seed, inputs, 60, Math.min(k, 5));
    int limit = timed ? network.depth() : PortTimes.NEVER;
    LutNetwork result = improve(network, PortTimes.within(limit), k, window, seed);
    Circuits.assertEquivalent(network, result);
    assertTrue(
        result.widest() <= k
            && result.gateCount() <= network.gateCount()
            && result.depth() <= limit);
  }

  /** y = (a and b) and (a xor c) at K = 2: under the AND with a, the XOR is only "not c". */
  @Test
  void usesWhatIsNotObserved() {
    LutNetworkBuilder builder = new LutNetworkBuilder(3);
    long[] and = Truth.of(2, m -> m == 3);
    int both = builder.add(new int[] {2, 4}, and);
    LutNetwork network =
        builder.build(
            new int[] {
              both,
              builder.add(
                  new int[] {
                    both, builder.add(new int[] {2, 6}, Truth.of(2, m -> m == 1 || m == 2))
                  },
                  and)
            });
    LutNetwork result = improve(network, PortTimes.within(PortTimes.NEVER), 2, 5, 1);
    Circuits.assertEquivalent(network, result);
    assertEquals(2, result.luts());
  }

  @Property(seed = "2", tries = 100)
  void partsThatEachUseAllTheirSlackJoinWithinTheLimit(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 7) int count,
      @ForAll @IntRange(max = 3) int slack) {
    LutNetwork network = Luts.random(seed, 14, 120, 3);
    int limit = network.depth() + slack;
    Partition partition =
        new Partition(network, count, limit, PathRule.NONE, new SplittableRandom(seed));
    LutNetwork joined =
        partition.join(
            partition.parts().stream()
                .map(part -> improve(part.network(), part.times(), 4, 10, seed))
                .toList());
    Circuits.assertEquivalent(network, joined);
    assertTrue(joined.depth() <= limit && joined.gateCount() <= network.gateCount());
  }
}
