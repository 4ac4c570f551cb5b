package dev.canopy.internal.targets.timing;

import java.util.Arrays;

/**
 * What the paths of each class cost, for each unit of their sum in a {@link Timing}. Near one
 * netlist the cost of time is the sum of those products, and a mapper can lower that gate by gate.
 * Immutable.
 */
public final class Prices {
  /** For each class of launches and each of captures. */
  final double[][] weights;

  Prices(double[][] weights) {
    this.weights = weights;
  }

  public Prices times(double factor) {
    return new Prices(
        Arrays.stream(weights)
            .map(row -> Arrays.stream(row).map(weight -> factor * weight).toArray())
            .toArray(double[][]::new));
  }
}
