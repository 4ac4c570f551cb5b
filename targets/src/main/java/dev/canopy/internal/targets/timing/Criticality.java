package dev.canopy.internal.targets.timing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * How the cost of time falls on the signals and edges of a netlist. The paths through an edge cost
 * {@code before(from) * after(edge)}, and each picosecond more on it adds that over the softness.
 * Immutable.
 */
public final class Criticality {
  private final Timing timing;
  private final double[] before;
  private final double[] costs;
  private final double[] through;

  /** The prices may be those of another netlist of the design. */
  public Criticality(Timing timing, Prices prices) {
    this.timing = timing;
    TimingGraph graph = timing.graph;
    before = new double[graph.signals];
    through = new double[graph.signals];
    costs = new double[graph.edges()];
    double dearest = Arrays.stream(prices.weights).flatMapToDouble(Arrays::stream).max().orElse(0);
    double[] after = new double[graph.signals];
    for (int launch = 0; launch < timing.sums.length && dearest > 0; launch++) {
      double[] sums = timing.sums[launch];
      double[] weights = prices.weights[launch];
      double importance = importance(launch, weights) / dearest;
      Arrays.fill(after, 0);
      for (int i = graph.order.length - 1; i >= 0; i--) {
        int edge = graph.order[i];
        int from = graph.from[edge];
        if (sums[from] > 0) {
          double weight =
              timing.factors[edge]
                  * (graph.isEnd(edge) ? weights[graph.capture(edge)] : after[graph.to[edge]]);
          after[from] = Math.min(Timing.LARGEST_SUM, after[from] + weight);
          double cost = Math.min(Timing.LARGEST_SUM, sums[from] * weight);
          costs[edge] += cost;
          through[from] += cost;
        }
      }
      for (int signal = 0; signal < before.length; signal++) {
        before[signal] += importance * sums[signal];
      }
    }
  }

  /** The weight of the captures that a class of launches costs most at. */
  private double importance(int launch, double[] weights) {
    double[] totals = timing.totals[launch];
    return IntStream.range(0, weights.length)
        .boxed()
        .max(Comparator.comparingDouble(capture -> weights[capture] * totals[capture]))
        .map(capture -> weights[capture])
        .orElse(0.0);
  }

  /** The sum over the paths up to a signal, each class by its importance. */
  public double before(int signal) {
    return before[signal];
  }

  public double after(int edge) {
    double sum = before[timing.graph.from[edge]];
    return sum == 0 ? 0 : costs[edge] / sum;
  }

  /** Of the paths along an edge. */
  public double cost(int edge) {
    return costs[edge];
  }

  /** Of the paths through a signal. */
  public double through(int signal) {
    return through[signal];
  }
}
