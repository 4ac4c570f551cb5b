package dev.canopy.internal.targets.timing;

import dev.canopy.internal.netlist.Topological;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The ways by which signals reach each other within a cycle. An edge leads from a signal to
 * another, or to the end of a path. The delays are apart from the graph, so that a placer can
 * change them. An edge that closes a loop is not timed. Immutable.
 */
public final class TimingGraph {
  /** What an edge leads to if no path goes on along it. */
  public static final int NOWHERE = -1;

  /** A signal that starts paths of one class, so long after its clock's edge. */
  public record Start(int signal, int launch, int time) {}

  final Clocking clocking;
  final int signals;
  final List<Start> starts;
  final int[] from;
  final int[] to;

  /** The timed edges, each after those into its signal. */
  final int[] order;

  private final boolean looped;

  /**
   * Takes over the arrays, which have an entry for each edge. One of {@code to} is a signal, an
   * {@link #end} or {@link #NOWHERE}.
   */
  public TimingGraph(Clocking clocking, int signals, List<Start> starts, int[] from, int[] to) {
    this.clocking = clocking;
    this.signals = signals;
    this.starts = starts;
    this.from = from;
    this.to = to;
    int[] counts = new int[signals];
    for (int signal : to) {
      if (signal >= 0) {
        counts[signal]++;
      }
    }
    int[][] fanins = new int[signals][];
    Arrays.setAll(
        fanins, signal -> counts[signal] == 0 ? IntArrays.EMPTY_ARRAY : new int[counts[signal]]);
    for (int edge = 0; edge < to.length; edge++) {
      if (to[edge] >= 0) {
        fanins[to[edge]][--counts[to[edge]]] = from[edge];
      }
    }
    int[] ranks = new int[signals];
    int rank = 0;
    for (int signal : Topological.order(fanins, IntStream.range(0, signals).toArray())) {
      ranks[signal] = rank++;
    }
    int[] timed =
        IntStream.range(0, to.length)
            .filter(
                edge ->
                    to[edge] < NOWHERE || (to[edge] >= 0 && ranks[from[edge]] < ranks[to[edge]]))
            .toArray();
    looped = timed.length < Arrays.stream(to).filter(signal -> signal != NOWHERE).count();
    // A counting sort by the rank of the signal that an edge leads to, with the ends last.
    IntUnaryOperator key = edge -> to[edge] >= 0 ? ranks[to[edge]] : signals;
    int[] first = new int[signals + 2];
    Arrays.stream(timed).forEach(edge -> first[key.applyAsInt(edge) + 1]++);
    for (int i = 1; i < first.length; i++) {
      first[i] += first[i - 1];
    }
    order = new int[timed.length];
    Arrays.stream(timed).forEach(edge -> order[first[key.applyAsInt(edge)]++] = edge);
  }

  /** What an edge leads to if it ends paths of a class of captures. */
  public static int end(int capture) {
    return NOWHERE - 1 - capture;
  }

  public Clocking clocking() {
    return clocking;
  }

  public int signals() {
    return signals;
  }

  public int edges() {
    return from.length;
  }

  public int from(int edge) {
    return from[edge];
  }

  public int to(int edge) {
    return to[edge];
  }

  public boolean isEnd(int edge) {
    return to[edge] < NOWHERE;
  }

  /** The class of an edge that {@link #isEnd}. */
  public int capture(int edge) {
    return end(to[edge]);
  }

  public List<Start> starts() {
    return starts;
  }

  /** The timed edges, each after those into its signal. Those into one signal stand together. */
  public IntList order() {
    return IntArrayList.wrap(order);
  }

  public boolean hasLoop() {
    return looped;
  }
}
