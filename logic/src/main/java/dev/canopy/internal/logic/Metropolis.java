package dev.canopy.internal.logic;

import java.util.SplittableRandom;

/** The rule by which annealing takes a change for the worse. */
public final class Metropolis {
  private Metropolis() {}

  /** Draws the greatest rise in cost that one step may take. */
  public static double allowance(double temperature, SplittableRandom random) {
    return -temperature * StrictMath.log(random.nextDouble());
  }

  /** A change that is no rise draws nothing. */
  public static boolean accepts(double rise, double temperature, SplittableRandom random) {
    return rise <= 0 || rise <= allowance(temperature, random);
  }
}
