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

  /** {@code gradient} has, for each group, what a picosecond more of its soft period costs. */
  public static Prices of(Timing timing, double[] gradient) {
    Clocking clocking = timing.graph.clocking;
    double[][] weights = new double[timing.totals.length][clocking.captures().size()];
    for (int launch = 0; launch < weights.length; launch++) {
      for (int capture = 0; capture < weights[launch].length; capture++) {
        int group = clocking.groupOf(launch, capture);
        double unit = clocking.scale(launch, capture) * timing.softness;
        double total = timing.totals[launch][capture];
        double part =
            StrictMath.exp(
                (timing.softPeriod(launch, capture) - timing.softPeriod(group)) / timing.softness);
        weights[launch][capture] = total == 0 ? 0 : gradient[group] * part * unit / total;
      }
    }
    return new Prices(weights);
  }

  public Prices times(double factor) {
    return new Prices(
        Arrays.stream(weights)
            .map(row -> Arrays.stream(row).map(weight -> factor * weight).toArray())
            .toArray(double[][]::new));
  }
}
