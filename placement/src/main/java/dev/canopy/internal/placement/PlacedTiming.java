package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.targets.ice40.Ice40;
import dev.canopy.internal.targets.timing.Timing;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The delays of a {@link PlacedGraph} as its cells stand. Each free LUT has its latest fanin on its
 * fastest pin. For one thread.
 */
final class PlacedTiming {
  /** For each signal, its latest path from any clock, or {@link Timing#UNTIMED}. */
  final int[] arrivals;

  private final PlacedGraph graph;
  private final TimingGraph paths;
  private final int[] delays;

  /** For each signal, the free LUT that drives it, or 0. */
  private final int[] lutOf;

  PlacedTiming(PlacedGraph graph) {
    this.graph = graph;
    paths =
        new TimingGraph(
            graph.fixtures.clocking, graph.signals, graph.fixtures.starts, graph.from, graph.to);
    lutOf = new int[graph.signals];
    LutNetwork luts = graph.layout.luts();
    IntStream.range(luts.firstGate(), luts.size())
        .forEach(node -> lutOf[graph.signalOf[node]] = node);
    arrivals = new int[graph.signals];
    delays = new int[graph.to.length];
  }

  /** After cells have moved. */
  PlacedTiming update() {
    Arrays.setAll(delays, graph::delay);
    Arrays.fill(arrivals, Timing.UNTIMED);
    paths.starts().forEach(start -> arrivals[start.signal()] = start.time());
    IntList order = paths.order();
    int last = Fixtures.NONE;
    for (int i = 0; i < order.size() && !paths.isEnd(order.getInt(i)); i++) {
      int edge = order.getInt(i);
      int signal = graph.to[edge];
      if (signal != last && lutOf[signal] != 0) {
        addPins(lutOf[signal]);
      }
      last = signal;
      if (arrivals[graph.from[edge]] != Timing.UNTIMED) {
        arrivals[signal] = Math.max(arrivals[signal], reach(edge));
      }
    }
    return this;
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

  /** When the latest path leaves an edge. */
  int reach(int edge) {
    return arrivals[graph.from[edge]] + delays[edge];
  }

  /** As of the last update. */
  Timing timing(double softness) {
    return new Timing(paths, delays.clone(), softness);
  }

  /** The tiles along a path, from its start. */
  IntList tiles(Timing.Path path) {
    return IntArrayList.toList(
        IntStream.concat(
                IntStream.of(graph.drivers[path.start().signal()]),
                path.edges().intStream().map(edge -> graph.reader[edge]))
            .map(cell -> graph.tiles[cell]));
  }
}
