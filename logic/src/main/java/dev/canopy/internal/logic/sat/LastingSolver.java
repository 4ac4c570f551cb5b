package dev.canopy.internal.logic.sat;

import dev.canopy.internal.logic.sat.SatSolver.Answer;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;

/**
 * Asks whether two literals of a growing graph can differ, and keeps what it learns for the next
 * question: along a carry chain each proof makes the next one easy. For one thread.
 *
 * <p>It decides only on a window of the nearest gates, which grows for as long as the literals can
 * differ within it.
 */
final class LastingSolver {
  private static final int FIRST_WINDOW = 100;
  private static final int GROWTH = 5;

  /** The nearest nodes are decided on first, whatever earlier questions were about. */
  private static final int URGENT = 30;

  /** It starts afresh once it holds this many gates, and so many for each of the last window. */
  private static final int SPARE_GATES = 1000;

  private static final int GATES_PER_NEEDED = 3;
  private static final int CONFLICTS_BETWEEN_CHECKS = 2000;

  private final AigBuilder graph;
  private final IntPredicate likely;
  private final BooleanSupplier stop;
  private final Cdcl solver = new Cdcl();
  private final ShortClauses clauses = new ShortClauses(solver);

  /** The solver's literal for each node, or -1. */
  private final int[] literals;

  private final boolean[] encoded;

  /** For a node, the literal of another gate that was proved equal to it here, or 0. */
  private final int[] lemmas;

  private final int[] windowAt;
  private final IntArrayList window = new IntArrayList();
  private final IntArrayList loaded = new IntArrayList();
  private int questions;

  /** {@code likely} gives the value to try first for a node, best those of one pattern. */
  LastingSolver(AigBuilder graph, int capacity, IntPredicate likely, BooleanSupplier stop) {
    this.graph = graph;
    this.likely = likely;
    this.stop = stop;
    literals = new int[capacity];
    Arrays.fill(literals, -1);
    encoded = new boolean[capacity];
    lemmas = new int[capacity];
    windowAt = new int[capacity];
  }

  /**
   * {@code a} is the one that will be merged away. A satisfiable answer adds the literals of its
   * inputs to {@code counterexample}.
   */
  Answer canDiffer(int a, int b, ProofEffort effort, IntArrayList counterexample) {
    questions++;
    if (loaded.size() > SPARE_GATES + GATES_PER_NEEDED * window.size()) {
      forget();
    }
    window.clear();
    int x = reach(a);
    int y = reach(b);
    long end = solver.conflicts() + effort.conflicts();
    int done = 0;
    for (int side = 0, size = FIRST_WINDOW; side < 2; ) {
      for (; done < Math.min(size, window.size()); done++) {
        expand(window.getInt(done));
      }
      solver.focus(window.size(), i -> literals[window.getInt(i)], URGENT);
      Answer answer = solve(x ^ side, Lit.not(y) ^ side, end);
      if (answer == Answer.UNSATISFIABLE) {
        clauses.add(Lit.not(x) ^ side, y ^ side);
        side++;
      } else if (answer == Answer.SATISFIABLE && done == window.size()) {
        collectInputs(counterexample);
        return answer;
      } else if (answer == Answer.UNKNOWN || size >= effort.gates()) {
        return Answer.UNKNOWN;
      } else {
        size *= GROWTH;
      }
    }
    noteEqual(a, b);
    return Answer.UNSATISFIABLE;
  }

  /** Takes a lemma that is proved. */
  void noteEqual(int a, int b) {
    if (Lit.node(b) > graph.inputs()) {
      lemmas[Lit.node(b)] = a ^ (b & 1);
    }
  }

  private Answer solve(int first, int second, long end) {
    Answer answer = Answer.UNKNOWN;
    while (answer == Answer.UNKNOWN && solver.conflicts() < end && !stop.getAsBoolean()) {
      int conflicts = (int) Math.min(CONFLICTS_BETWEEN_CHECKS, end - solver.conflicts());
      answer = solver.solve(conflicts, new int[] {first, second});
    }
    return answer;
  }

  private void collectInputs(IntArrayList into) {
    for (int i = 0; i < window.size(); i++) {
      int node = window.getInt(i);
      if (node > 0 && node <= graph.inputs()) {
        into.add(Lit.of(node, !solver.value(literals[node])));
      }
    }
  }

  private void forget() {
    solver.reset();
    for (int node : loaded) {
      literals[node] = -1;
      encoded[node] = false;
    }
    loaded.clear();
  }

  /** Takes a literal's node into the window, and returns the solver's literal. */
  private int reach(int literal) {
    int node = Lit.node(literal);
    if (literals[node] < 0) {
      literals[node] = solver.newVariable();
      solver.prefer(literals[node] ^ (likely.test(node) ? 0 : 1));
      loaded.add(node);
      if (node == 0) {
        clauses.addFalse(literals[0]);
      }
    }
    if (windowAt[node] != questions) {
      windowAt[node] = questions;
      window.add(node);
    }
    return literals[node] ^ (literal & 1);
  }

  private void expand(int node) {
    if (node > graph.inputs()) {
      int out = literals[node];
      int a = reach(graph.literal0(node));
      int b = reach(graph.literal1(node));
      int same = lemmas[node] == 0 ? out : reach(lemmas[node]);
      if (!encoded[node]) {
        encoded[node] = true;
        clauses.addAnd(out, a, b);
        if (same != out) {
          clauses.add(out, Lit.not(same));
          clauses.add(same, Lit.not(out));
        }
      }
    }
  }
}
