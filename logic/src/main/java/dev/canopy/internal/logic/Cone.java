package dev.canopy.internal.logic;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;

/**
 * Finds the gates between a root and its leaves. Where the graph has choices, it finds for each
 * node a member that the leaves determine. One instance serves one thread.
 */
public final class Cone {
  private final Aig aig;
  private final int[] seenAt;
  private final int[] knownAt;
  private final int[] neededAt;
  private final int[] memberOf;
  private final long[] values;
  private final IntArrayList reached = new IntArrayList();
  private final IntArrayList gates = new IntArrayList();
  private int stamp;

  public Cone(Aig aig) {
    this.aig = aig;
    seenAt = new int[aig.size()];
    knownAt = new int[aig.size()];
    neededAt = new int[aig.size()];
    memberOf = new int[aig.size()];
    values = new long[aig.size()];
  }

  /** The cone's nodes in topological order, valid until the next call; the root is the last. */
  public IntList collect(int root, int[] leaves) {
    stamp++;
    int lowest = root;
    for (int leaf : leaves) {
      seenAt[leaf] = stamp;
      knownAt[leaf] = stamp;
      memberOf[leaf] = 0;
      lowest = Math.min(lowest, leaf);
    }
    reached.clear();
    reach(root, lowest);
    // Breadth first and in growing steps, since the wrong member of a class leads past the leaves.
    int expanded = 0;
    for (int most = 32; knownAt[root] != stamp; most *= 2) {
      if (expanded == reached.size()) {
        throw new IllegalStateException(
            "the leaves " + Arrays.toString(leaves) + " do not cut off node " + root);
      }
      for (; expanded < Math.min(most, reached.size()); expanded++) {
        for (int member = reached.getInt(expanded);
            member != 0;
            member = Lit.node(aig.nextChoice(member))) {
          reach(aig.fanin0(member), lowest);
          reach(aig.fanin1(member), lowest);
        }
      }
      determine(expanded);
    }
    return keepNeeded(root);
  }

  private void reach(int node, int lowest) {
    if (seenAt[node] != stamp && node > lowest && aig.isGate(node)) {
      seenAt[node] = stamp;
      reached.add(node);
    }
  }

  private void determine(int count) {
    gates.clear();
    gates.addElements(0, reached.elements(), 0, count);
    Arrays.sort(gates.elements(), 0, count);
    for (int i = 0; i < count; i++) {
      int node = gates.getInt(i);
      int member = Lit.of(node);
      while (knownAt[node] != stamp && member > Lit.TRUE) {
        int gate = Lit.node(member);
        if (knownAt[aig.fanin0(gate)] == stamp && knownAt[aig.fanin1(gate)] == stamp) {
          knownAt[node] = stamp;
          memberOf[node] = member;
        }
        member = aig.nextChoice(gate) ^ (member & 1);
      }
    }
  }

  private IntList keepNeeded(int root) {
    neededAt[root] = stamp;
    for (int i = gates.size() - 1; i >= 0; i--) {
      if (neededAt[gates.getInt(i)] == stamp) {
        int gate = Lit.node(memberOf[gates.getInt(i)]);
        neededAt[aig.fanin0(gate)] = stamp;
        neededAt[aig.fanin1(gate)] = stamp;
      }
    }
    int count = 0;
    for (int i = 0; i < gates.size(); i++) {
      if (neededAt[gates.getInt(i)] == stamp) {
        gates.set(count++, gates.getInt(i));
      }
    }
    gates.size(count);
    return gates;
  }

  /** Those of a cut's leaves that the root really reaches. */
  public int[] reachedLeaves(int root, int[] leaves) {
    collect(root, leaves);
    return Arrays.stream(leaves).filter(leaf -> neededAt[leaf] == stamp).toArray();
  }

  /** The literal of the gate that computes a node of the last cone. */
  public int member(int node) {
    return memberOf[node];
  }

  /** The root's value in the last cone, given 64 patterns for each leaf. */
  public long evaluate(int[] leaves, long[] patterns) {
    for (int i = 0; i < leaves.length; i++) {
      values[leaves[i]] = patterns[i];
    }
    for (int i = 0; i < gates.size(); i++) {
      int member = memberOf[gates.getInt(i)];
      int gate = Lit.node(member);
      long product =
          Simulation.value(values, aig.literal0(gate))
              & Simulation.value(values, aig.literal1(gate));
      values[gates.getInt(i)] = product ^ Lit.mask(member);
    }
    return values[gates.topInt()];
  }

  /** The root's function of the leaves in the last cone. */
  public long[] table(int[] leaves) {
    long[] table = new long[Truth.words(leaves.length)];
    long[] patterns = new long[leaves.length];
    for (int word = 0; word < table.length; word++) {
      for (int i = 0; i < patterns.length; i++) {
        patterns[i] = Truth.variableWord(i, word);
      }
      table[word] = evaluate(leaves, patterns);
    }
    return table;
  }
}
