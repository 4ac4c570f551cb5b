package dev.canopy.internal.logic.resub;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Truth;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SplitTest {
  private static final int HELPER = 20;

  /** Signal i has bit i of the values. */
  private static int value(LutFunction function, int values) {
    int minterm = 0;
    for (int pin = 0; pin < function.fanins.length; pin++) {
      minterm |= ((values >> function.fanins[pin]) & 1) << pin;
    }
    return Truth.bit(function.table, minterm) ? 1 : 0;
  }

  /** The minterms of a set alone, without the repeats that fill a short table's word. */
  private static long[] minterms(int count, IntPredicate isIn) {
    long[] set = new long[Truth.words(count)];
    IntStream.range(0, 1 << count).filter(isIn).forEach(m -> set[m >> 6] |= 1L << m);
    return set;
  }

  private static boolean finds(Split split, long[] on, long[] off, int count, int k) {
    return IntStream.range(0, 200).anyMatch(attempt -> split.find(on, off, count, k, 0));
  }

  /** The helper reads the first k signals, and the outer LUT the last k - 1. */
  @Property(seed = "1", tries = 200)
  void findsTwoLutsThatWerePlanted(
      @ForAll long seed,
      @ForAll @IntRange(min = 3, max = 5) int k,
      @ForAll @IntRange(max = 1) int shared,
      @ForAll @IntRange(max = 60) int percentOpen) {
    SplittableRandom random = new SplittableRandom(seed);
    int count = 2 * k - 1 - shared;
    long[] inner = {random.nextLong()};
    long[] outer = {random.nextLong()};
    long[] all =
        minterms(
            count,
            m ->
                Truth.bit(
                    outer, 2 * (m >> (k - shared)) + (Truth.bit(inner, m % (1 << k)) ? 1 : 0)));
    long[] known = minterms(count, m -> random.nextInt(100) >= percentOpen);
    long[] on = minterms(count, m -> Truth.bit(known, m) && Truth.bit(all, m));
    long[] off = minterms(count, m -> Truth.bit(known, m) && !Truth.bit(all, m));
    Split split = new Split(count, random);
    assertTrue(finds(split, on, off, count, k));

    Rewiring rewiring =
        Objects.requireNonNull(
            split.functions(
                IntStream.range(0, count).toArray(), HELPER, on, off, random.nextBoolean()));
    LutFunction helper = Objects.requireNonNull(rewiring.helper());
    assertTrue(helper.fanins.length <= k && rewiring.function().fanins.length <= k);
    for (int m = 0; m < 1 << count; m++) {
      if (Truth.bit(known, m)) {
        assertEquals(
            Truth.bit(all, m) ? 1 : 0,
            value(rewiring.function(), m | (value(helper, m) << HELPER)));
      }
    }
  }

  @Test
  void theMajorityOfFiveFitsNoTwoLutsOfThreeInputs() {
    assertFalse(
        finds(
            new Split(5, new SplittableRandom(1)),
            minterms(5, m -> Integer.bitCount(m) > 2),
            minterms(5, m -> Integer.bitCount(m) <= 2),
            5,
            3));
  }
}
