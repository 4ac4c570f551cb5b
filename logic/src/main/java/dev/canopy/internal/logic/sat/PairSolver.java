package dev.canopy.internal.logic.sat;

import dev.canopy.internal.logic.sat.SatSolver.Answer;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Asks whether two literals of a growing graph can differ. A {@link Scout} settles the many easy
 * questions, and a {@link LastingSolver} takes the rest. For one thread.
 */
final class PairSolver {
  private static final CircuitSolver.Effort SCOUTING = new CircuitSolver.Effort(30, 3000);
  private static final int CONFIRMING_CONFLICTS = 300;
  private static final ProofEffort NEARBY = new ProofEffort(1200, 150);

  /** An AND gate, by the complements of its two fanins. */
  private static final LutClauses[] GATES =
      IntStream.range(0, 4)
          .mapToObj(flips -> new LutClauses(Truth.of(2, minterm -> minterm == (3 ^ flips)), 2))
          .toArray(LutClauses[]::new);

  private final AigBuilder graph;
  private final IntPredicate likely;
  private final Scout scout;
  private final ConeLoader loader;
  private final LastingSolver lasting;
  private final OwnGates own;
  private final IntArrayList counterexample = new IntArrayList();
  private int defined;
  private int hardProofs;

  /** {@code likely} gives the value to try first for a node, best those of one real pattern. */
  PairSolver(AigBuilder graph, int capacity, IntPredicate likely, BooleanSupplier stop) {
    this.graph = graph;
    this.likely = likely;
    scout = new Scout(graph.inputs(), capacity, SCOUTING);
    loader = new ConeLoader(new Cdcl(), graph.inputs());
    lasting = new LastingSolver(graph, capacity, likely, stop);
    own = new OwnGates(graph, capacity);
    defined = graph.inputs() + 1;
  }

  /** Follows a change of the likely values. */
  void reconsider() {
    for (int node = 0; node < defined; node++) {
      scout.prefer(node, likely.test(node));
    }
  }

  /** {@code a} is the one that will be merged away. */
  Answer canDiffer(int a, int b, ProofEffort effort) {
    for (; defined < graph.size(); defined++) {
      int first = graph.literal0(defined);
      int second = graph.literal1(defined);
      scout.define(
          defined,
          new int[] {Lit.node(first), Lit.node(second)},
          GATES[(first & 1) + 2 * (second & 1)]);
      scout.prefer(defined, likely.test(defined));
    }
    counterexample.clear();
    Answer answer = a == b ? Answer.UNSATISFIABLE : scout.explore(a, b);
    if (answer == Answer.SATISFIABLE) {
      scout.collectInputs(counterexample);
    } else if (answer == Answer.UNKNOWN || (a != b && !confirms(a, b))) {
      answer = solve(a, b, effort);
    }
    if (answer == Answer.UNSATISFIABLE && a != b) {
      own.noteEqual(a, b);
    }
    return answer;
  }

  private Answer solve(int a, int b, ProofEffort effort) {
    Answer answer = lasting.canDiffer(a, b, NEARBY, counterexample);
    if (answer != Answer.UNKNOWN) {
      return answer;
    }
    if (own.agree(a, b, loader)) {
      lasting.noteEqual(a, b);
      return Answer.UNSATISFIABLE;
    }
    answer =
        effort.conflicts() > NEARBY.conflicts()
            ? lasting.canDiffer(a, b, effort, counterexample)
            : answer;
    hardProofs += answer == Answer.UNSATISFIABLE ? 1 : 0;
    return answer;
  }

  /** Those that took more than the gates nearby, or the two sides' own. */
  int hardProofs() {
    return hardProofs;
  }

  private boolean confirms(int a, int b) {
    loader.beginDiffering(graph.size(), a, b);
    return scout.isConfirmed(loader, gate -> loader.addGate(graph, gate), CONFIRMING_CONFLICTS);
  }

  /** After a satisfiable answer, the literals of the inputs that matter. */
  IntList counterexample() {
    return counterexample;
  }
}
