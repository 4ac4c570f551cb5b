package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Simulation;
import java.util.SplittableRandom;

/** Random input patterns of several kinds, since fair bits leave much logic idle. */
public final class Stimuli {
  private static final int DENSITY_BITS = 5;

  private Stimuli() {}

  /** Writes 64 patterns to the words from 1 to {@code inputs}. Rounds cycle through the kinds. */
  public static void fill(long[] values, int inputs, int round, SplittableRandom random) {
    switch (round % 4) {
      case 0 -> {
        for (int input = 1; input <= inputs; input++) {
          values[input] = Simulation.randomWord(random, 1 + round / 4);
        }
      }
      case 1 -> densities(values, inputs, random);
      default -> runs(values, inputs, 2 + round / 2 % 5, random);
    }
  }

  /** Each pattern has its own share of ones, which moves a counter through its range. */
  private static void densities(long[] values, int inputs, SplittableRandom random) {
    long[] density = random.longs(DENSITY_BITS).toArray();
    for (int input = 1; input <= inputs; input++) {
      long word = 0;
      for (long digit : density) {
        long dice = random.nextLong();
        word = (word & dice) | (digit & (word | dice));
      }
      values[input] = word;
    }
  }

  /**
   * Runs of zeros, of ones and of fair bits, about {@code 2^length} inputs long. Neighbouring
   * inputs are mostly bits of one number, so these make small operands and long carries.
   */
  private static void runs(long[] values, int inputs, int length, SplittableRandom random) {
    long fair = random.nextLong();
    long level = random.nextLong();
    for (int input = 1; input <= inputs; input++) {
      long ending = -1L;
      for (int i = 0; i < length; i++) {
        ending &= random.nextLong();
      }
      fair ^= ending & random.nextLong();
      level ^= ending & random.nextLong();
      values[input] = level ^ (fair & random.nextLong());
    }
  }
}
