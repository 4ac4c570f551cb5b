package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.targets.ice40.Ice40;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The times of a {@link PlacedGraph} between flip-flops and memories, as if they had one clock.
 * Each free LUT has its latest fanin on its fastest pin.
 *
 * <p>The router will make some of the nearly critical paths longer than estimated. So beside the
 * period there is a soft one, the logarithm of a sum over all paths, and each edge has its share of
 * that sum, as in Kong's path counting. For one thread.
 */
final class PlacedTiming {
  static final int UNTIMED = Integer.MIN_VALUE / 2;

  final int[] arrivals;
  final int[] required;

  /** For each edge. */
  final int[] delays;

  final double[] shares;

  int period;
  double softPeriod;

  private final PlacedGraph graph;

  /** The edges that close no loop, each after those into its signal. */
  private final int[] edges;

  /** For each signal, the free LUT that drives it, or 0. */
  private final int[] lutOf;

  /** For each signal, the sums over the paths before and after it, relative to its times. */
  private final double[] before;

  private final double[] after;

  PlacedTiming(PlacedGraph graph) {
    this.graph = graph;
    IntArrayList[] into = new IntArrayList[graph.signals];
    Arrays.setAll(into, signal -> new IntArrayList(2));
    IntStream.range(0, graph.to.length)
        .filter(edge -> graph.to[edge] >= 0 && graph.to[edge] != graph.from[edge])
        .forEach(edge -> into[graph.to[edge]].add(edge));
    int[] order =
        Topological.order(
            Arrays.stream(into)
                .map(own -> own.intStream().map(edge -> graph.from[edge]).toArray())
                .toArray(int[][]::new),
            IntStream.range(0, graph.signals).toArray());
    int[] ranks = new int[order.length];
    IntStream.range(0, order.length).forEach(rank -> ranks[order[rank]] = rank);
    edges =
        IntStream.concat(
                Arrays.stream(order)
                    .flatMap(
                        signal ->
                            into[signal]
                                .intStream()
                                .filter(edge -> ranks[graph.from[edge]] < ranks[signal])),
                IntStream.range(0, graph.to.length).filter(edge -> graph.to[edge] == Fixtures.NONE))
            .toArray();
    lutOf = new int[graph.signals];
    LutNetwork luts = graph.layout.luts();
    IntStream.range(luts.firstGate(), luts.size())
        .forEach(node -> lutOf[graph.signalOf[node]] = node);
    arrivals = new int[graph.signals];
    required = new int[graph.signals];
    before = new double[graph.signals];
    after = new double[graph.signals];
    delays = new int[graph.to.length];
    shares = new double[delays.length];
  }

  /** {@code softness} is the delay by which a path counts e times less. */
  PlacedTiming update(double softness) {
    Arrays.setAll(delays, graph::delay);
    arrive();
    Arrays.fill(required, Integer.MAX_VALUE / 2);
    for (int i = edges.length - 1; i >= 0; i--) {
      int edge = edges[i];
      required[graph.from[edge]] = Math.min(required[graph.from[edge]], due(edge) - delays[edge]);
    }
    share(softness);
    return this;
  }

  private void arrive() {
    IntList starts = graph.fixtures.starts;
    Arrays.setAll(
        arrivals,
        signal ->
            signal < starts.size() && starts.getInt(signal) >= 0 ? starts.getInt(signal) : UNTIMED);
    period = 0;
    int last = Fixtures.NONE;
    for (int edge : edges) {
      int signal = graph.to[edge];
      if (signal != last && signal >= 0 && lutOf[signal] != 0) {
        addPins(lutOf[signal]);
      }
      last = signal;
      if (arrivals[graph.from[edge]] != UNTIMED) {
        int time = arrivals[graph.from[edge]] + delays[edge];
        if (signal >= 0) {
          arrivals[signal] = Math.max(arrivals[signal], time);
        } else {
          period = Math.max(period, time);
        }
      }
    }
  }

  private void addPins(int lut) {
    int width = graph.layout.luts().fanins(lut).length;
    int ranks = 0;
    for (int pin = 0; pin < width; pin++) {
      ranks |= rank(graph.firstEdge[lut], width, pin) << (2 * pin);
    }
    for (int pin = 0; pin < width; pin++) {
      delays[graph.firstEdge[lut] + pin] +=
          graph.fixtures.device.pin(Ice40.K - 1 - ((ranks >> (2 * pin)) & 3));
    }
  }

  private int rank(int first, int width, int pin) {
    int own = reach(first + pin);
    int rank = 0;
    for (int other = 0; other < width; other++) {
      int time = reach(first + other);
      rank += time > own || (time == own && other < pin) ? 1 : 0;
    }
    return rank;
  }

  /** When a path leaves an edge. */
  int reach(int edge) {
    return arrivals[graph.from[edge]] + delays[edge];
  }

  private int due(int edge) {
    return graph.to[edge] >= 0 ? required[graph.to[edge]] : period;
  }

  int slack(int edge) {
    return graph.to[edge] == Fixtures.UNTIMED || arrivals[graph.from[edge]] == UNTIMED
        ? Integer.MAX_VALUE / 2
        : due(edge) - reach(edge);
  }

  private void share(double softness) {
    IntList starts = graph.fixtures.starts;
    Arrays.setAll(before, signal -> signal < starts.size() && starts.getInt(signal) >= 0 ? 1 : 0);
    Arrays.fill(after, 0);
    double all = 0;
    for (int edge : edges) {
      int signal = graph.to[edge];
      shares[edge] =
          before[graph.from[edge]]
              * fade(((signal >= 0 ? arrivals[signal] : period) - reach(edge)) / softness);
      if (signal >= 0) {
        before[signal] += shares[edge];
      } else {
        all += shares[edge];
      }
    }
    for (int i = edges.length - 1; i >= 0; i--) {
      int edge = edges[i];
      int signal = graph.to[edge];
      shares[edge] =
          shares[edge] == 0
              ? 0
              : shares[edge] * (signal >= 0 ? after[signal] / before[signal] : 1 / all);
      after[graph.from[edge]] += shares[edge];
    }
    softPeriod = period + softness * StrictMath.log(Math.max(1, all));
  }

  /** About e to the minus x, by arithmetic that is fast and the same on every machine. */
  private static double fade(double x) {
    double power = Math.max(0, 1 - x / 32);
    for (int i = 0; i < 5; i++) {
      power *= power;
    }
    return power;
  }

  /** The tiles along a longest path, from its start. */
  IntList criticalPath() {
    IntArrayList tiles = new IntArrayList();
    int signal = Fixtures.NONE;
    for (int i = edges.length - 1; i >= 0; i--) {
      int edge = edges[i];
      if (graph.to[edge] == signal && slack(edge) == 0) {
        tiles.add(0, graph.tiles[graph.reader[edge]]);
        signal = graph.from[edge];
      }
    }
    if (signal != Fixtures.NONE) {
      tiles.add(0, graph.tiles[graph.drivers[signal]]);
    }
    return tiles;
  }
}
