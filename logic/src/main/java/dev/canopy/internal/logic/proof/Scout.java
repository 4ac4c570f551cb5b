package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.CircuitSolver;
import dev.canopy.internal.logic.sat.LutClauses;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.Lit;
import java.util.function.IntConsumer;

/**
 * Finds the few gates of a miter that a proof is likely to need, with a solver that loads nothing.
 * Resubstitution has that solver too, so it is only asked for the way and never for the verdict.
 */
final class Scout {
  /** Beyond this, clauses are faster. */
  private static final CircuitSolver.Effort EFFORT =
      new CircuitSolver.Effort(60, Integer.MAX_VALUE);

  private static final long[] NO_GUIDE = {};
  private static final int[] NOTHING_SHOWN = {};

  private final Miter miter;
  private final CircuitSolver solver;
  private final int[] levels;

  /** The solver's node for "they differ". */
  private final int difference;

  private int defined;

  Scout(Miter miter) {
    this.miter = miter;
    difference = miter.fanins.length;
    levels = new int[difference];
    solver = new CircuitSolver(miter.inputs, difference + 1, levels);
    defined = miter.inputs + 1;
  }

  /**
   * Names the gates that matter to whether two literals are equal; returns whether they seem to
   * suffice.
   */
  boolean explore(int a, int b, IntConsumer gates) {
    for (; defined < miter.size; defined++) {
      for (int fanin : miter.fanins[defined]) {
        levels[defined] = Math.max(levels[defined], levels[fanin] + 1);
      }
      solver.define(defined, miter.fanins[defined], miter.clauses(defined));
    }
    solver.begin(NO_GUIDE);
    solver.define(difference, new int[] {Lit.node(a), Lit.node(b)}, LutClauses.XOR);
    solver.assume(Lit.of(difference, Lit.isComplemented(a ^ b)));
    boolean equal = solver.solve(EFFORT, NOTHING_SHOWN) == SatSolver.Answer.UNSATISFIABLE;
    solver.forEachInvolved(
        lut -> {
          if (lut != difference) {
            gates.accept(lut);
          }
        });
    return equal;
  }

  /** How many nodes the last question came by. */
  int reach() {
    return solver.reach();
  }
}
