package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Finds a counterexample, or the few gates that a proof is likely to need, with a solver that loads
 * nothing. Resubstitution has that solver too, so its word is never taken for a proof.
 */
public final class Scout {
  private static final int[] NOTHING_SHOWN = {};

  private final CircuitSolver solver;
  private final CircuitSolver.Effort effort;
  private final int[] levels;

  /** For each node, a bit for the value to try first. */
  private final long[] guide;

  /** The solver's node for "they differ". */
  private final int difference;

  /** For nodes below {@code capacity}. */
  public Scout(int inputs, int capacity, CircuitSolver.Effort effort) {
    this.effort = effort;
    difference = capacity;
    levels = new int[capacity];
    guide = new long[capacity / Long.SIZE + 1];
    solver = new CircuitSolver(inputs, capacity + 1, levels);
  }

  /** A gate comes after its fanins. */
  public void define(int gate, int[] fanins, LutClauses function) {
    for (int fanin : fanins) {
      levels[gate] = Math.max(levels[gate], levels[fanin] + 1);
    }
    solver.define(gate, fanins, function);
  }

  /** Sets the value that a node tries first. */
  void prefer(int node, boolean value) {
    guide[node >> 6] ^= (guide[node >> 6] ^ (value ? -1L : 0)) & (1L << node);
  }

  /** Whether two literals seem able to differ. */
  public SatSolver.Answer explore(int a, int b) {
    solver.begin(guide);
    solver.define(difference, new int[] {Lit.node(a), Lit.node(b)}, LutClauses.XOR);
    solver.assume(Lit.of(difference, Lit.isComplemented(a ^ b)));
    return solver.solve(effort, NOTHING_SHOWN);
  }

  /** Loads the gates that mattered to the last question. */
  public void loadInvolved(ConeLoader.Encoder encoder) {
    solver.forEachInvolved(
        gate -> {
          if (gate != difference) {
            encoder.encode(gate);
          }
        });
  }

  /**
   * Whether the gates that mattered to the last question prove its literals equal. {@code loader}
   * must have begun the same question.
   */
  public boolean isConfirmed(ConeLoader loader, ConeLoader.Encoder encoder, int conflicts) {
    loadInvolved(encoder);
    return loader.solveLoaded(conflicts) == SatSolver.Answer.UNSATISFIABLE;
  }

  /** Adds the input literals of a satisfiable answer to a list. */
  void collectInputs(IntArrayList literals) {
    solver.collectInputs(literals);
  }

  /** How many nodes the last question came by. */
  public int reach() {
    return solver.reach();
  }
}
