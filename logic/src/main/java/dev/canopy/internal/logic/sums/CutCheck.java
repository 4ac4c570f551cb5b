package dev.canopy.internal.logic.sums;

import dev.canopy.internal.logic.sat.Cdcl;
import dev.canopy.internal.logic.sat.ConeLoader;
import dev.canopy.internal.logic.sat.LutClauses;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.Lit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Proves functional cuts on the logic nearby. A proved cut is kept as a lemma: what holds for one
 * bit of a row follows from the same for the bit before, but would else need the whole row.
 */
final class CutCheck {
  private static final int FIRST_GATES = 60;
  private static final int MOST_GATES = 2160;
  private static final int CONFLICTS = 2000;

  private final AdderGraph graph;
  private final SatSolver solver = new Cdcl();
  private final ConeLoader loader;
  private final Map<Integer, LutFunction> lemmas = new HashMap<>();
  private final LutClauses[] gates;

  CutCheck(AdderGraph graph) {
    this.graph = graph;
    loader = new ConeLoader(solver, graph.network.inputs());
    gates = new LutClauses[graph.network.size()];
  }

  /**
   * After a satisfiable answer, which may be a false alarm, {@code shown} have a {@link #value}.
   */
  SatSolver.Answer canDiffer(int node, LutFunction cut, int[] shown) {
    loader.begin(gates.length);
    define(cut.fanins, cut.clauses, Lit.not(literal(node)));
    Arrays.stream(shown).forEach(this::literal);
    if (loader.solve(this::encode, FIRST_GATES, MOST_GATES, CONFLICTS, () -> false)
        == SatSolver.Answer.UNSATISFIABLE) {
      lemmas.put(node, cut);
      return SatSolver.Answer.UNSATISFIABLE;
    }
    return solver.solve(0) == SatSolver.Answer.SATISFIABLE
        ? SatSolver.Answer.SATISFIABLE
        : SatSolver.Answer.UNKNOWN;
  }

  boolean isProved(int node) {
    return lemmas.containsKey(node);
  }

  boolean value(int node) {
    return solver.value(literal(node));
  }

  private int literal(int node) {
    return loader.literal(Lit.of(node));
  }

  private void encode(int node) {
    int[] fanins = graph.network.fanins(node);
    if (gates[node] == null) {
      gates[node] = new LutClauses(graph.network.table(node), fanins.length);
    }
    define(fanins, gates[node], literal(node));
    LutFunction lemma = lemmas.get(node);
    if (lemma != null) {
      define(lemma.fanins, lemma.clauses, literal(node));
    }
  }

  private void define(int[] leaves, LutClauses function, int output) {
    loader.add(function, Arrays.stream(leaves).map(this::literal).toArray(), output);
  }
}
