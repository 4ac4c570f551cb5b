package dev.canopy.internal.netlist;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Bit-parallel simulation of any {@link Network}. */
public final class Simulation {
  private static final int SIGNATURE_WORDS = 16;

  private Simulation() {}

  public static long value(long[] values, int literal) {
    return values[Lit.node(literal)] ^ Lit.mask(literal);
  }

  /**
   * Gives a node's row the sum of some {@link Isop} cubes over the rows of its fanins. Each row has
   * {@code words} words, a multiple of 4.
   */
  public static void ofCubes(
      int[] cubes, boolean inverted, long[] rows, int words, int[] fanins, int node) {
    long phase = inverted ? -1L : 0;
    int row = node * words;
    for (int w = 0; w < words; w += 4) {
      long sum0 = 0;
      long sum1 = 0;
      long sum2 = 0;
      long sum3 = 0;
      for (int cube : cubes) {
        long product0 = -1L;
        long product1 = -1L;
        long product2 = -1L;
        long product3 = -1L;
        for (int rest = cube; rest != 0; rest &= rest - 1) {
          int bit = Integer.numberOfTrailingZeros(rest);
          int at = fanins[bit >> 1] * words + w;
          long mask = -(bit & 1L);
          product0 &= rows[at] ^ mask;
          product1 &= rows[at + 1] ^ mask;
          product2 &= rows[at + 2] ^ mask;
          product3 &= rows[at + 3] ^ mask;
        }
        sum0 |= product0;
        sum1 |= product1;
        sum2 |= product2;
        sum3 |= product3;
      }
      rows[row + w] = sum0 ^ phase;
      rows[row + w + 1] = sum1 ^ phase;
      rows[row + w + 2] = sum2 ^ phase;
      rows[row + w + 3] = sum3 ^ phase;
    }
  }

  /**
   * A word of random patterns. Rounds cycle through fair, mostly-one and mostly-zero bits, since
   * fair bits almost never switch a wide gate.
   */
  public static long randomWord(SplittableRandom random, int round) {
    long word = random.nextLong();
    if (round % 4 < 2) {
      return word;
    }
    word &= random.nextLong();
    word &= random.nextLong();
    return round % 4 == 2 ? word : ~word;
  }

  /** The first output on which two networks differ in 64 random patterns a round, or -1. */
  public static int firstDifference(Network a, Network b, int rounds, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    long[] left = new long[a.size()];
    long[] right = new long[b.size()];
    for (int round = 0; round < rounds; round++) {
      for (int input = 1; input <= a.inputs(); input++) {
        left[input] = randomWord(random, round);
        right[input] = left[input];
      }
      a.simulate(left);
      b.simulate(right);
      for (int i = 0; i < a.outputCount(); i++) {
        if (value(left, a.output(i)) != value(right, b.output(i))) {
          return i;
        }
      }
    }
    return -1;
  }

  /** A hash of each node's function, which is equal for its complement. */
  public static long[] signatures(Network network) {
    SplittableRandom random = new SplittableRandom(1);
    long[] values = new long[network.size()];
    long[] signatures = new long[values.length];
    for (int word = 0; word < SIGNATURE_WORDS; word++) {
      for (int input = 1; input <= network.inputs(); input++) {
        values[input] = randomWord(random, word);
      }
      network.simulate(values);
      Arrays.setAll(
          signatures,
          node -> HashCommon.murmurHash3(signatures[node] + (values[node] ^ -(values[node] & 1))));
    }
    return signatures;
  }
}
