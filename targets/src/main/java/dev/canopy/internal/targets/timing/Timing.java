package dev.canopy.internal.targets.timing;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The times of a {@link TimingGraph} under some delays, in picoseconds. Immutable.
 *
 * <p>The router will make some of the nearly critical paths longer than estimated. So beside its
 * period each group has a soft one: the logarithm of a sum over all its paths, as in Kong's path
 * counting. A path that is shorter by the <em>softness</em> counts e times less there.
 */
public final class Timing {
  public static final int UNTIMED = Integer.MIN_VALUE / 2;

  /** A slack that never binds. */
  public static final int ENDLESS = Integer.MAX_VALUE / 4;

  /** Sums stop here, which is some 550 times the softness. */
  public static final double LARGEST_SUM = 1e240;

  /**
   * The longest path, in softnesses. It leaves room below the largest sum for netlists that are
   * worse.
   */
  private static final int MOST_SOFTNESSES = 150;

  /** The edges of a path, from its start, and the period that it needs. */
  public record Path(TimingGraph.Start start, IntList edges, double period) {}

  final TimingGraph graph;
  final int[] delays;
  final double softness;

  /** For each edge, what it multiplies a sum by. */
  final double[] factors;

  // For each class of launches and each signal: the latest path to there, and the sum over all.
  final int[][] arrivals;
  final double[][] sums;

  /** For each class of launches and each of captures, the sum over their paths. */
  final double[][] totals;

  private final double[] periods;
  private final double[] softPeriods;

  /** Takes over the delays, one for each edge. */
  public Timing(TimingGraph graph, int[] delays, double softness) {
    this.graph = graph;
    this.delays = delays;
    this.softness = softness;
    Clocking clocking = graph.clocking;
    int launches = clocking.launches().size();
    factors = new double[delays.length];
    Arrays.setAll(factors, edge -> growth(delays[edge] / softness));
    arrivals = new int[launches][graph.signals];
    sums = new double[launches][graph.signals];
    totals = new double[launches][clocking.captures().size()];
    periods = new double[clocking.groups()];
    softPeriods = new double[periods.length];
    Arrays.stream(arrivals).forEach(row -> Arrays.fill(row, UNTIMED));
    for (TimingGraph.Start start : graph.starts) {
      arrivals[start.launch()][start.signal()] =
          Math.max(arrivals[start.launch()][start.signal()], start.time());
      sums[start.launch()][start.signal()] += growth(start.time() / softness);
    }
    for (int launch = 0; launch < launches; launch++) {
      arrive(launch);
      for (int capture = 0; capture < totals[launch].length; capture++) {
        int group = clocking.groupOf(launch, capture);
        softPeriods[group] = softMaximum(softPeriods[group], softPeriod(launch, capture), softness);
      }
    }
  }

  private void arrive(int launch) {
    int[] times = arrivals[launch];
    double[] sum = sums[launch];
    for (int edge : graph.order) {
      int from = graph.from[edge];
      int to = graph.to[edge];
      if (times[from] == UNTIMED) {
        continue;
      }
      if (to >= 0) {
        times[to] = Math.max(times[to], times[from] + delays[edge]);
        sum[to] = Math.min(LARGEST_SUM, sum[to] + sum[from] * factors[edge]);
      } else {
        int capture = graph.capture(edge);
        int group = graph.clocking.groupOf(launch, capture);
        periods[group] =
            Math.max(
                periods[group],
                graph.clocking.scale(launch, capture) * (times[from] + delays[edge]));
        totals[launch][capture] += sum[from] * factors[edge];
      }
    }
  }

  /** About e to the x, by arithmetic that is fast and the same on every machine. */
  public static double growth(double x) {
    double small = Math.min(100, x) / 256;
    double power = 1 + small * (1 + small * (0.5 + small / 6));
    for (int i = 0; i < 8; i++) {
      power *= power;
    }
    return power;
  }

  /** A little more than the larger of two times, of which 0 stands for none. */
  static double softMaximum(double a, double b, double softness) {
    return a == 0 || b == 0
        ? a + b
        : Math.max(a, b) + softness * StrictMath.log1p(StrictMath.exp(-Math.abs(a - b) / softness));
  }

  double softPeriod(int launch, int capture) {
    return graph.clocking.scale(launch, capture)
        * softness
        * StrictMath.log(Math.max(1, totals[launch][capture]));
  }

  /** This softness, or a larger one if a path is too long for the sums under it. */
  public double safeSoftness() {
    return Math.max(softness, Arrays.stream(periods).max().orElse(0) / MOST_SOFTNESSES);
  }

  public TimingGraph graph() {
    return graph;
  }

  public int delay(int edge) {
    return delays[edge];
  }

  public double softness() {
    return softness;
  }

  /** That which the group's longest path needs; 0 if it has none. */
  public double period(int group) {
    return periods[group];
  }

  public double softPeriod(int group) {
    return softPeriods[group];
  }

  public double[] softPeriods() {
    return softPeriods.clone();
  }

  /** The latest path of any class to a signal, or {@link #UNTIMED}. */
  public int arrival(int signal) {
    int latest = UNTIMED;
    for (int[] times : arrivals) {
      latest = Math.max(latest, times[signal]);
    }
    return latest;
  }

  /** The classes of launches that reach a signal. */
  public IntStream launchesAt(int signal) {
    return IntStream.range(0, arrivals.length)
        .filter(launch -> arrivals[launch][signal] != UNTIMED);
  }

  /**
   * How much longer each edge could be, if each group may take so long a period. That may be
   * infinite.
   */
  public int[] slacks(double[] targets) {
    int[] slacks = new int[delays.length];
    Arrays.fill(slacks, ENDLESS);
    int[] required = new int[graph.signals];
    for (int launch = 0; launch < arrivals.length; launch++) {
      Arrays.fill(required, ENDLESS);
      for (int i = graph.order.length - 1; i >= 0; i--) {
        int edge = graph.order[i];
        int from = graph.from[edge];
        int due =
            graph.isEnd(edge)
                ? (int) Math.min(ENDLESS, budget(launch, edge, targets))
                : required[graph.to[edge]];
        if (arrivals[launch][from] != UNTIMED && due != ENDLESS) {
          required[from] = Math.min(required[from], due - delays[edge]);
          slacks[edge] = Math.min(slacks[edge], due - delays[edge] - arrivals[launch][from]);
        }
      }
    }
    return slacks;
  }

  /** The same for one end, with all the paths into it counted softly. */
  public double softSlack(int end, double[] targets) {
    double slack = ENDLESS;
    for (int launch = 0; launch < sums.length; launch++) {
      double sum = sums[launch][graph.from[end]];
      slack =
          sum == 0
              ? slack
              : Math.min(
                  slack,
                  budget(launch, end, targets) - delays[end] - softness * StrictMath.log(sum));
    }
    return slack;
  }

  private double budget(int launch, int end, double[] targets) {
    int capture = graph.capture(end);
    return targets[graph.clocking.groupOf(launch, capture)] / graph.clocking.scale(launch, capture);
  }

  /** The period that each end needs for the paths of a group, if it has any. */
  public DoubleStream endPeriods(int group) {
    return Arrays.stream(graph.order)
        .filter(graph::isEnd)
        .mapToDouble(
            end ->
                IntStream.range(0, arrivals.length)
                    .mapToDouble(launch -> need(launch, end, group))
                    .max()
                    .orElse(0))
        .filter(period -> period > 0);
  }

  private double need(int launch, int end, int group) {
    int capture = graph.capture(end);
    int time = arrivals[launch][graph.from[end]];
    return time == UNTIMED || graph.clocking.groupOf(launch, capture) != group
        ? 0
        : graph.clocking.scale(launch, capture) * (time + delays[end]);
  }

  /** A longest path of a group, if it has any. */
  public Optional<Path> criticalPath(int group) {
    for (int launch = 0; launch < arrivals.length && periods[group] > 0; launch++) {
      for (int i = graph.order.length - 1; i >= 0 && graph.isEnd(graph.order[i]); i--) {
        if (need(launch, graph.order[i], group) == periods[group]) {
          return Optional.of(pathTo(launch, i, periods[group]));
        }
      }
    }
    return Optional.empty();
  }

  private Path pathTo(int launch, int place, double period) {
    int[] times = arrivals[launch];
    IntArrayList edges = IntArrayList.of(graph.order[place]);
    int signal = graph.from[graph.order[place]];
    for (int i = place - 1; i >= 0; i--) {
      int edge = graph.order[i];
      if (graph.to[edge] == signal && times[graph.from[edge]] + delays[edge] == times[signal]) {
        edges.add(0, edge);
        signal = graph.from[edge];
      }
    }
    return new Path(new TimingGraph.Start(signal, launch, times[signal]), edges, period);
  }
}
