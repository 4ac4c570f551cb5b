package dev.canopy.internal.logic.resub;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * Keeps resubstitution to a {@link PathRule}. For each node it holds the guarded inputs that may
 * lie below it now, and those that may ever; the first set only grows and the second only shrinks.
 */
final class PathLimits {
  private final EditableLuts network;
  private final int words;
  private final long[] below;
  private final long[] allowed;
  private final IntArrayList changed = new IntArrayList();

  PathLimits(EditableLuts network, LutNetwork start, PathRule rule) {
    this.network = network;
    int[] guarded = rule.forbidsNothing() ? new int[0] : rule.guardedInputs().stream().toArray();
    words = (guarded.length + Long.SIZE - 1) / Long.SIZE;
    below = new long[words * network.size];
    allowed = new long[below.length];
    Arrays.fill(allowed, -1L);
    for (int bit = 0; bit < guarded.length; bit++) {
      below[(guarded[bit] + 1) * words + bit / Long.SIZE] = 1L << bit;
    }
    for (int node = start.firstGate(); node < start.size(); node++) {
      for (int fanin : start.fanins(node)) {
        widen(node, fanin);
      }
    }
    for (int output : rule.watchedOutputs().stream().toArray()) {
      int first = Lit.node(start.output(output)) * words;
      System.arraycopy(below, first, allowed, first, words);
    }
    for (int node = start.size() - 1; node >= start.firstGate(); node--) {
      for (int fanin : start.fanins(node)) {
        narrow(fanin, node);
      }
    }
  }

  boolean mayRead(int node, int signal) {
    for (int w = 0; w < words; w++) {
      if ((below[signal * words + w] & ~allowed[node * words + w]) != 0) {
        return false;
      }
    }
    return true;
  }

  /** Starts a new LUT, before its reader is updated. */
  void enter(int node) {
    Arrays.fill(below, node * words, (node + 1) * words, 0);
    Arrays.fill(allowed, node * words, (node + 1) * words, -1L);
    for (int fanin : network.functions[node].fanins) {
      widen(node, fanin);
    }
  }

  /** Follows a LUT that has new fanins. */
  void update(int node) {
    if (words == 0) {
      return;
    }
    for (changed.push(node); !changed.isEmpty(); ) {
      int next = changed.popInt();
      for (int fanin : network.functions[next].fanins) {
        if (narrow(fanin, next) && network.isLut(fanin)) {
          changed.push(fanin);
        }
      }
    }
    for (int fanin : network.functions[node].fanins) {
      if (widen(node, fanin)) {
        changed.push(node);
      }
    }
    while (!changed.isEmpty()) {
      int next = changed.popInt();
      for (int i = 0; i < network.fanouts[next].size(); i++) {
        if (widen(network.fanouts[next].getInt(i), next)) {
          changed.push(network.fanouts[next].getInt(i));
        }
      }
    }
  }

  private boolean widen(int node, int fanin) {
    long gained = 0;
    for (int w = 0; w < words; w++) {
      gained |= below[fanin * words + w] & ~below[node * words + w];
      below[node * words + w] |= below[fanin * words + w];
    }
    return gained != 0;
  }

  private boolean narrow(int node, int fanout) {
    long lost = 0;
    for (int w = 0; w < words; w++) {
      lost |= allowed[node * words + w] & ~allowed[fanout * words + w];
      allowed[node * words + w] &= allowed[fanout * words + w];
    }
    return lost != 0;
  }
}
