package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The gates that only one of two nodes needs, and a few below those. Two adders on the same
 * operands differ in just these. A window that grows evenly would take in all that makes the
 * operands before it came to the end of a carry chain. For one thread.
 */
final class OwnGates {
  private static final int MOST_GATES = 8000;
  private static final int CONFLICTS = 2000;

  /**
   * The levels of common gates that it takes too, since neighbours there often exclude each other.
   */
  private static final int FRINGE = 4;

  private static final int BOTH = 3;

  private final AigBuilder graph;

  /** For each node, a bit for each of the two that needs it. */
  private final byte[] users;

  /** For each node, the levels that are still to be taken from it down. */
  private final byte[] levels;

  /**
   * For each gate that has been merged away, the complement of the literal that it equals; else 0.
   */
  private final int[] lemmas;

  /** The proofs, less the tries that ran out of conflicts. In the rows of a divider all do. */
  private int credit = 3;

  OwnGates(AigBuilder graph, int capacity) {
    lemmas = new int[capacity];
    this.graph = graph;
    users = new byte[capacity];
    levels = new byte[capacity];
  }

  /** Takes a lemma that is proved. {@code a} is merged away. */
  void noteEqual(int a, int b) {
    lemmas[Lit.node(a)] = ~(b ^ (a & 1));
  }

  /** Whether two literals are proved equal on their own gates. */
  boolean agree(int a, int b, ConeLoader loader) {
    if (credit < 0) {
      return false;
    }
    loader.beginDiffering(graph.size(), a, b);
    IntList gates = of(Lit.node(a), Lit.node(b));
    gates.forEach(gate -> loader.addGate(graph, gate));
    if (gates.isEmpty()) {
      return false;
    }
    addLemmas(gates, loader);
    SatSolver.Answer answer = loader.solveLoaded(CONFLICTS);
    credit +=
        answer == SatSolver.Answer.UNSATISFIABLE ? 1 : answer == SatSolver.Answer.UNKNOWN ? -1 : 0;
    return answer == SatSolver.Answer.UNSATISFIABLE;
  }

  /** One side may have lost gates by a fact about the operands, which the other then needs too. */
  private void addLemmas(IntList gates, ConeLoader loader) {
    BitSet loaded = new BitSet();
    gates.forEach(gate -> IntStream.of(gate, fanin(gate, 0), fanin(gate, 1)).forEach(loaded::set));
    BitSet reached = (BitSet) loaded.clone();
    BitSet wanted = new BitSet();
    int lowest = gates.getInt(gates.size() - 1);
    for (int node = lowest; node < gates.getInt(0); node++) {
      if (reached.get(fanin(node, 0)) && reached.get(fanin(node, 1))) {
        reached.set(node);
        wanted.set(node, lemmas[node] != 0);
      }
    }
    Step.SIMULATION.spend(gates.getInt(0) - lowest);
    for (int node = wanted.length() - 1; node >= 0; node = wanted.previousSetBit(node - 1)) {
      if (!loaded.get(node)) {
        loader.addGate(graph, node);
        wanted.set(fanin(node, 0));
        wanted.set(fanin(node, 1));
        if (lemmas[node] != 0) {
          loader.addEqual(Lit.of(node), ~lemmas[node]);
        }
      }
    }
  }

  private int fanin(int gate, int side) {
    return Lit.node(side == 0 ? graph.literal0(gate) : graph.literal1(gate));
  }

  /** From the highest down; none if they are too many. */
  private IntList of(int first, int second) {
    int top = Math.max(first, second);
    Arrays.fill(users, 0, top + 1, (byte) 0);
    Arrays.fill(levels, 0, top + 1, (byte) 0);
    users[first] = 1;
    users[second] = 2;
    IntList gates = new IntArrayList();
    int node = top;
    for (int lowest = Math.min(first, second);
        node >= lowest && node > graph.inputs() && gates.size() <= MOST_GATES;
        node--) {
      int left = users[node] == 0 || users[node] == BOTH ? levels[node] : FRINGE + 1;
      if (left > 0) {
        gates.add(node);
      }
      for (int side = 0; side < 2 && users[node] != 0; side++) {
        int fanin = fanin(node, side);
        users[fanin] |= users[node];
        levels[fanin] = (byte) Math.max(levels[fanin], left - 1);
        lowest = left > 1 ? Math.min(lowest, fanin) : lowest;
      }
    }
    Step.SIMULATION.spend(top - node);
    return gates.size() <= MOST_GATES ? gates : IntList.of();
  }
}
