package dev.canopy.internal.logic;

import java.util.SplittableRandom;

/** The rule by which annealing takes a change for the worse. */
public final class Metropolis {
  private Metropolis() {}

  /** Draws the greatest rise in cost that one step may take. */
  public static double allowance(double temperature, SplittableRandom random) {
    return allowance(temperature, random.nextDouble());
  }

  /** The same for a draw between 0 and 1. */
  public static double allowance(double temperature, double draw) {
    return -temperature * StrictMath.log(draw);
  }

  /** A change that is no rise draws nothing. */
  public static boolean accepts(double rise, double temperature, SplittableRandom random) {
    return rise <= 0 || rise <= allowance(temperature, random);
  }
}
