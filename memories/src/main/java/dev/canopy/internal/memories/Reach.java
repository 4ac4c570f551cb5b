package dev.canopy.internal.memories;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.IntPredicate;

/** SMAP's potential nodes: the gates that some inputs determine. For one thread. */
final class Reach {
  private static final int BUSY = 32;

  /** Each after those that it reads. */
  final IntArrayList gates = new IntArrayList();

  /**
   * Gates that read one of those or an input, but something else too; some stand among the gates.
   */
  final IntArrayList fringe = new IntArrayList();

  private final Frames frames;
  private final int[] reachedAt;
  private final int[] countedAt;
  private final int[] missing;
  private final int[] markedAt;
  private final IntArrayList stack = new IntArrayList();
  private int reach;
  private int mark;

  /** An input with many readers, or 0. Those that read anything else are found by way of that. */
  private int busiest;

  Reach(Frames frames) {
    this.frames = frames;
    reachedAt = new int[frames.graph.size()];
    countedAt = new int[reachedAt.length];
    missing = new int[reachedAt.length];
    markedAt = new int[reachedAt.length];
  }

  void from(IntList inputs) {
    reach++;
    gates.clear();
    fringe.clear();
    inputs.intStream().forEach(input -> reachedAt[input] = reach);
    busiest =
        inputs
            .intStream()
            .reduce(
                0,
                (a, b) ->
                    frames.fanouts[b].length > Math.max(BUSY, frames.fanouts[a].length) ? b : a);
    inputs.intStream().forEach(this::spread);
    for (int i = 0; i < gates.size(); i++) {
      spread(gates.getInt(i));
    }
  }

  private void spread(int node) {
    for (int reader : frames.fanouts[node]) {
      int[] reads = frames.graph.fanins(reader);
      if (node == busiest && reads.length > 1) {
        return;
      }
      if (countedAt[reader] != reach) {
        countedAt[reader] = reach;
        missing[reader] = reads.length;
        for (int i = 0; i < reads.length && node != busiest; i++) {
          missing[reader] -= reads[i] == busiest ? 1 : 0;
        }
        fringe.add(reader);
      }
      if (--missing[reader] == 0 && !has(reader)) {
        reachedAt[reader] = reach;
        gates.add(reader);
      }
    }
  }

  /** Whether a node is an input or one of the gates. */
  boolean has(int node) {
    return reachedAt[node] == reach;
  }

  /** The fanins that a gate of the fringe lacks. */
  int missing(int gate) {
    return missing[gate];
  }

  /**
   * Marks the gates that an input itself depends on, until the next call of this or of {@link
   * #used}.
   */
  IntPredicate belowInputs(IntList inputs) {
    int lowest = gates.intStream().min().orElse(Integer.MAX_VALUE);
    markBelow(inputs, node -> node > lowest);
    return node -> markedAt[node] == mark;
  }

  /** Those of the inputs that some outputs depend on. */
  IntList used(IntList inputs, IntList outputs) {
    markBelow(outputs, node -> !inputs.contains(node));
    return IntArrayList.toList(inputs.intStream().filter(input -> markedAt[input] == mark));
  }

  private void markBelow(IntList roots, IntPredicate opens) {
    mark++;
    for (stack.addAll(roots); !stack.isEmpty(); ) {
      int node = stack.popInt();
      if (markedAt[node] != mark) {
        markedAt[node] = mark;
        if (opens.test(node)) {
          stack.addElements(stack.size(), frames.graph.fanins(node));
        }
      }
    }
  }
}
