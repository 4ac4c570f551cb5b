package dev.canopy.internal.placement;

import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Timing;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * How much later each edge and signal could be before it costs. The longest paths of each group
 * that is worth speeding up have none. Immutable.
 */
final class Slacks {
  /** A group counts as dear from this part of the dearest one's price. */
  private static final double DEAR = 0.1;

  /** That of the dearest group. */
  final double period;

  final Timing timing;

  private final PlacedGraph graph;
  private final int[] ofEdges;
  private final int[] ofSignals;

  Slacks(PlacedGraph graph, Goal goal) {
    this.graph = graph;
    timing = graph.timing(goal.softness());
    double[] prices = goal.gradient(timing);
    double[] limits = goal.limits();
    Arrays.setAll(prices, group -> prices[group] * timing.period(group));
    int dearest =
        IntStream.range(0, prices.length)
            .boxed()
            .max(Comparator.comparingDouble(group -> prices[group]))
            .orElseThrow();
    period = timing.period(dearest);
    ofEdges =
        timing.slacks(
            IntStream.range(0, prices.length)
                .mapToDouble(
                    group ->
                        timing.period(group)
                            + (prices[group] >= DEAR * prices[dearest]
                                ? 0
                                : Math.max(0, limits[group] - timing.softPeriod(group))))
                .toArray());
    ofSignals = new int[timing.graph().signals()];
    Arrays.fill(ofSignals, Timing.ENDLESS);
    for (int edge = 0; edge < ofEdges.length; edge++) {
      int signal = timing.graph().from(edge);
      ofSignals[signal] = Math.min(ofSignals[signal], ofEdges[edge]);
    }
  }

  int ofEdge(int edge) {
    return ofEdges[edge];
  }

  /** By its number in the placement, as is the next. */
  int ofSignal(int signal) {
    return graph.timed(signal) < 0 ? Timing.ENDLESS : ofSignals[graph.timed(signal)];
  }

  int arrival(int signal) {
    return graph.timed(signal) < 0 ? Timing.UNTIMED : timing.arrival(graph.timed(signal));
  }
}
