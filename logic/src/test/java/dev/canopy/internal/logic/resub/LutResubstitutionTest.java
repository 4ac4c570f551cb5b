package dev.canopy.internal.logic.resub;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.Luts;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Parallel;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Sharing;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class LutResubstitutionTest {
  private static Trail.Edits edits(
      LutNetwork network, PortTimes times, int k, int window, long seed) {
    return edits(network, times, LutLibrary.plain(k), window, seed);
  }

  private static Trail.Edits edits(
      LutNetwork network, PortTimes times, LutLibrary library, int window, long seed) {
    return run(search(network, times, library, window, seed));
  }

  private static LutResubstitution search(
      LutNetwork network, PortTimes times, LutLibrary library, int window, long seed) {
    return shared(network, times, library, window, seed, Lanes.ALONE)
        .join(new SplittableRandom(seed));
  }

  private static LutResubstitution.Shared shared(
      LutNetwork network, PortTimes times, LutLibrary library, int window, long seed, Lanes lanes) {
    return new LutResubstitution.Shared(
        network,
        times,
        PathRule.NONE,
        new LutResubstitution.Options(
            library,
            window,
            300,
            0.5,
            true,
            0.3,
            seed % 2 == 0 ? Manner.BRISK : Manner.PERSISTENT,
            Sharing.NONE,
            Optional.empty()),
        lanes);
  }

  private static Trail.Edits run(LutResubstitution search) {
    while (search.work() < 400) {
      search.advance();
    }
    return search.edits();
  }

  private static LutNetwork improve(
      LutNetwork network, PortTimes times, int k, int window, long seed) {
    Trail.Edits edits = edits(network, times, k, window, seed);
    return edits.after(edits.count());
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

  @Property(seed = "3", tries = 60)
  void pressingKeepsTheFunctionAndMakesNothingDeeper(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 6) int k,
      @ForAll @IntRange(min = 8, max = 17) int inputs) {
    LutNetwork network = Luts.random(seed, inputs, 60, Math.min(k, 4));
    LutNetwork result = improve(network, PortTimes.within(network.depth() / 2), k, 10, seed);
    Circuits.assertEquivalent(network, result);
    assertTrue(result.widest() <= k && result.depth() <= network.depth());
  }

  /** Two of this library's thriftiest LUTs read fewer signals than one of its widest. */
  @Property(seed = "4", tries = 400, shrinking = ShrinkingMode.OFF)
  void takesLutsThatAreWiderThanAnySplit(
      @ForAll long seed, @ForAll @IntRange(min = 8, max = 40) int inputs) {
    int[] areas = {0, 1, 1, 9, 9, 9, 9};
    int[][] delays = new int[areas.length][];
    Arrays.setAll(delays, size -> IntStream.range(0, size).map(pin -> 1).toArray());
    LutLibrary library = new LutLibrary(areas, delays, 6, LutLibrary.PLENTY, 0);
    LutNetwork network = Luts.random(seed, inputs, 120, 6);
    Trail.Edits edits = edits(network, PortTimes.within(network.depth()), library, 10, seed);
    LutNetwork result = edits.after(edits.count());
    Circuits.assertEquivalent(network, result);
    assertTrue(result.widest() <= 6 && result.depth() <= network.depth());
  }

  /** On so small a network most steps are overtaken, and many are spoiled. */
  @Property(seed = "5", tries = 40, shrinking = ShrinkingMode.OFF)
  void threadsThatJoinMakeOneRightNetwork(
      @ForAll long seed, @ForAll @IntRange(min = 10, max = 17) int inputs, @ForAll boolean timed) {
    LutNetwork network = Luts.random(seed, inputs, 200, 4);
    int limit = timed ? network.depth() : PortTimes.NEVER;
    LutResubstitution.Shared shared =
        shared(network, PortTimes.within(limit), LutLibrary.plain(4), 10, seed, Lanes.free(3));
    List<LutResubstitution> copies =
        IntStream.range(0, 3).mapToObj(lane -> shared.join(new SplittableRandom(lane))).toList();
    Parallel.map(copies, copies.size(), LutResubstitutionTest::run);
    Trail.Edits edits = run(shared.join(new SplittableRandom(3)));
    for (Trail.Edits own : List.of(copies.get(0).edits(), copies.get(1).edits(), edits)) {
      LutNetwork result = own.after(own.count());
      Circuits.assertEquivalent(network, result);
      assertTrue(result.widest() <= 4 && result.depth() <= limit);
      assertArrayEquals(edits.after(own.count()).outputs(), result.outputs());
      assertEquals(edits.after(own.count()).gateCount(), result.gateCount());
      Trail trail = new Trail();
      trail.add(own);
      assertEquals(Verdict.EQUIVALENT, trail.prove(network, result, 10_000, () -> false));
    }
  }

  @Test
  void pressingShortensAChainThatAreaAloneLeavesLong() {
    LutNetwork chain = Circuits.adder(8).asLuts();
    LutNetwork small = improve(chain, PortTimes.within(PortTimes.NEVER), 4, 10, 1);
    LutNetwork fast = improve(small, PortTimes.within(3), 4, 10, 1);
    Circuits.assertEquivalent(chain, fast);
    assertTrue(
        fast.widest() <= 4 && fast.depth() < small.depth(),
        fast.depth() + " from " + small.depth());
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

  /** a and b and c and d and e, in three LUTs of which no two fit one. */
  @Test
  void movesInputsBetweenTwoLutsToFreeAThird() {
    LutNetworkBuilder builder = new LutNetworkBuilder(5);
    long[] and = Truth.of(2, m -> m == 3);
    int[] reads = {builder.add(new int[] {2, 4}, and), builder.add(new int[] {6, 8}, and), 10};
    LutNetwork network = builder.build(new int[] {builder.add(reads, Truth.of(3, m -> m == 7))});
    LutNetwork result = improve(network, PortTimes.within(PortTimes.NEVER), 3, 5, 1);
    Circuits.assertEquivalent(network, result);
    assertEquals(2, result.luts());
    assertEquals(3, result.widest());
  }

  /** No two of the three LUTs fit a block, but each half of the widest goes with another. */
  @Test
  void halvesASingleLutForTwoMates() {
    LutNetworkBuilder builder = new LutNetworkBuilder(9);
    int[] outputs = {
      builder.add(
          new int[] {2, 4, 6, 8, 10, 12},
          Truth.of(6, m -> Integer.bitCount(m & 7) >= 2 && Integer.bitCount(m >> 3) >= 2)),
      builder.add(new int[] {2, 4, 6, 14, 16}, Truth.of(5, m -> Integer.bitCount(m) == 2)),
      builder.add(new int[] {8, 10, 12, 18}, Truth.of(4, m -> Integer.bitCount(m) == 2))
    };
    LutNetwork network = builder.build(outputs);
    LutResubstitution search =
        new LutResubstitution(
            network,
            PortTimes.within(PortTimes.NEVER),
            PathRule.NONE,
            new LutResubstitution.Options(
                LutLibrary.plain(6).withEqualAreas(20),
                5,
                300,
                0.5,
                true,
                0,
                Manner.PAIRING,
                new Sharing(5, 5, IntList.of(0, 0, 0)),
                Optional.empty()),
            new SplittableRandom(1));
    assertEquals(3 * 20, search.area());
    Trail.Edits edits = run(search);
    LutNetwork result = edits.after(edits.count());
    Circuits.assertEquivalent(network, result);
    assertEquals(4, result.luts());
    assertEquals(5, result.widest());
    assertEquals(2 * 22, search.area(), "two pairs, each a little dearer than one LUT");
  }

  @Property(seed = "2", tries = 60)
  void everyMomentOfTheHistoryIsRightAndItsClaimsHold(@ForAll long seed) {
    LutNetwork network = Luts.random(seed, 14, 80, 3);
    Trail.Edits edits = edits(network, PortTimes.within(PortTimes.NEVER), 4, 10, seed);
    Random random = new Random(seed);
    int to = random.nextInt(edits.count() + 1);
    int from = random.nextInt(to + 1);
    Circuits.assertEquivalent(network, edits.after(to));
    long[] before = random.longs(edits.after(from).size()).toArray();
    before[0] = 0;
    long[] after = Arrays.copyOf(before, edits.after(to).size());
    edits.after(from).simulate(before);
    edits.after(to).simulate(after);
    IntList claims = edits.claims(from, to);
    for (int node = 0; node < claims.size(); node++) {
      assertTrue(
          claims.getInt(node) < 0 || Simulation.value(before, claims.getInt(node)) == after[node]);
    }
    Trail trail = new Trail();
    trail.add(edits);
    assertEquals(
        Verdict.EQUIVALENT, trail.prove(network, edits.after(edits.count()), 10_000, () -> false));
  }
}
