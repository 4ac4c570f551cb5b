package dev.canopy.internal.logic.proof;

import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.WideSimulator;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * The logic in which two nodes of a miter differ: all that lies between them and the nearest nodes
 * that both read. If those are few, truth tables compare the two.
 */
final class Reconvergence {
  private static final int MOST_LEAVES = 11;
  static final int MOST_GATES_FOR_TABLES = 40;
  private static final int BOTH = 3;

  /** The gates in between, latest first. */
  final IntArrayList gates = new IntArrayList();

  private final Miter miter;
  private final IntArrayList leaves = new IntArrayList();
  private final int[] seenAt;

  /** Bit 0 if the first node reaches a node, and bit 1 if the second does. */
  private final int[] sides;

  private final long[][] tableOf;
  private final long[][] variables = new long[MOST_LEAVES][];
  private final long[][] results = new long[MOST_GATES_FOR_TABLES][Truth.words(MOST_LEAVES)];
  private final long[][] pins = new long[Limits.WIDEST_LUT][];
  private final WideSimulator simulator = new WideSimulator(Truth.words(MOST_LEAVES));
  private int stamp;

  Reconvergence(Miter miter) {
    this.miter = miter;
    seenAt = new int[miter.fanins.length];
    sides = new int[seenAt.length];
    tableOf = new long[seenAt.length][];
    tableOf[0] = new long[Truth.words(MOST_LEAVES)];
    Arrays.setAll(variables, i -> Truth.variable(i, MOST_LEAVES));
  }

  /** Expands the latest gate that only one side reads, until none is left or there are too many. */
  void collect(int first, int second, int mostGates) {
    stamp++;
    gates.clear();
    leaves.clear();
    reach(first, 1);
    reach(second, 2);
    while (gates.size() < mostGates) {
      int latest = -1;
      int gate = miter.inputs;
      for (int i = 0; i < leaves.size(); i++) {
        if (leaves.getInt(i) > gate && sides[leaves.getInt(i)] != BOTH) {
          gate = leaves.getInt(i);
          latest = i;
        }
      }
      if (latest < 0) {
        return;
      }
      leaves.set(latest, leaves.topInt());
      leaves.popInt();
      gates.add(gate);
      for (int fanin : miter.fanins[gate]) {
        reach(fanin, sides[gate]);
      }
    }
  }

  private void reach(int node, int side) {
    if (seenAt[node] != stamp) {
      seenAt[node] = stamp;
      sides[node] = 0;
      if (node != 0) {
        leaves.add(node);
      }
    }
    sides[node] |= side;
  }

  /** The literal of {@code second} that equals {@code first} whatever the leaves are; else -1. */
  int matchByTables(int first, int second) {
    if (leaves.size() > MOST_LEAVES || gates.size() > MOST_GATES_FOR_TABLES) {
      return -1;
    }
    int words = Truth.words(leaves.size());
    for (int i = 0; i < leaves.size(); i++) {
      tableOf[leaves.getInt(i)] = variables[i];
    }
    for (int i = gates.size() - 1; i >= 0; i--) {
      int gate = gates.getInt(i);
      int[] fanins = miter.fanins[gate];
      for (int pin = 0; pin < fanins.length; pin++) {
        pins[pin] = tableOf[fanins[pin]];
      }
      simulator.evaluate(miter.tables[gate], pins, fanins.length, words, results[i]);
      tableOf[gate] = results[i];
    }
    long phase = -((tableOf[first][0] ^ tableOf[second][0]) & 1);
    for (int w = 0; w < words; w++) {
      if ((tableOf[first][w] ^ tableOf[second][w]) != phase) {
        return -1;
      }
    }
    return Lit.of(second, phase != 0);
  }
}
