package dev.canopy.internal.logic.sat;

import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * SAT sweeping: simulation proposes equal nodes, and only a proof merges them. Proofs run on a copy
 * of the graph in which earlier merges have been made, so most are local.
 */
public final class Sweeper {
  private static final int FIRST_GATES = 24;
  private static final int MOST_TRIES = 8;
  private static final int FAILURES_PER_STEP = 4;
  private static final int MOST_DIVISOR = 10;
  private static final int LONG_STREAK = 16;

  private final Aig graph;
  private final ProofEffort effort;
  private final MergeGuard guard;
  private final BooleanSupplier stop;
  private final ConeLoader loader;
  private final AigBuilder reduced;
  private final Classes classes;
  private final int[] reducedLiteral;
  private final int[] representative;

  /** For each node of the reduced graph, the equal literal of the original that stands for it. */
  private final int[] original;

  private boolean stopped;
  private int undecided;
  private int streak;

  private Sweeper(
      Aig graph, MergeGuard guard, ProofEffort effort, SatSolver solver, BooleanSupplier stop) {
    this.graph = graph;
    this.effort = effort;
    this.guard = guard;
    this.stop = stop;
    loader = new ConeLoader(solver, graph.inputs());
    reduced = new AigBuilder(graph.inputs(), graph.gateCount());
    classes = new Classes(graph, new SplittableRandom(1), values -> {});
    reducedLiteral = Lit.tableWithInputs(graph.size(), graph.inputs());
    representative = reducedLiteral.clone();
    original = reducedLiteral.clone();
  }

  /** Sweeps the graph. Nodes below {@code kept} may represent others, but are not merged away. */
  public static Sweeper sweep(
      Aig graph,
      int kept,
      MergeGuard guard,
      ProofEffort effort,
      SatSolver solver,
      BooleanSupplier stop) {
    Sweeper sweeper = new Sweeper(graph, guard, effort, solver, stop);
    for (int node = graph.firstGate(); node < graph.size(); node++) {
      sweeper.visit(node, node >= kept);
    }
    return sweeper;
  }

  /** For each node, the literal of the first node that is proved equal to it. */
  public int[] representatives() {
    return representative;
  }

  /** The graph with equal nodes merged. */
  public Subject merged() {
    return Subject.of(reduced, Lit.map(reducedLiteral, graph.outputs()), reducedLiteral);
  }

  /** Where many proofs fail, as in a multiplier, the hard ones are not worth their time. */
  private ProofEffort present() {
    int divisor =
        Math.min(MOST_DIVISOR, 1 + undecided / FAILURES_PER_STEP) * (streak > LONG_STREAK ? 4 : 1);
    return new ProofEffort(
        Math.max(FIRST_GATES, effort.gates() / divisor), Math.max(1, effort.conflicts() / divisor));
  }

  private void visit(int node, boolean mayMerge) {
    int known = reduced.size();
    Step.NODE.spend(5);
    int literal =
        reduced.and(
            Lit.map(reducedLiteral, graph.literal0(node)),
            Lit.map(reducedLiteral, graph.literal1(node)));
    if (Lit.node(literal) == known) {
      guard.addGate(reduced.literal0(known), reduced.literal1(known));
      original[known] = Lit.of(node);
      reducedLiteral[node] = literal;
      for (int tries = 0;
          mayMerge && tries < MOST_TRIES && classes.candidate(node) != Lit.of(node) && !stopped;
          tries++) {
        int candidate = classes.candidate(node);
        SatSolver.Answer answer = prove(literal, Lit.map(reducedLiteral, candidate), present());
        undecided += answer == SatSolver.Answer.UNKNOWN ? 1 : 0;
        streak = answer == SatSolver.Answer.UNKNOWN ? streak + 1 : 0;
        stopped = stop.getAsBoolean();
        if (answer == SatSolver.Answer.UNSATISFIABLE
            && guard.allows(node, literal, Lit.map(reducedLiteral, candidate))) {
          original[known] = Lit.map(representative, candidate);
        }
        if (answer != SatSolver.Answer.SATISFIABLE) {
          break;
        }
        refine();
      }
    }
    representative[node] = Lit.map(original, literal);
    reducedLiteral[node] = Lit.map(reducedLiteral, representative[node]);
  }

  private SatSolver.Answer prove(int a, int b, ProofEffort limits) {
    if (a == b) {
      return SatSolver.Answer.UNSATISFIABLE;
    }
    loader.beginDiffering(reduced.size(), a, b);
    return loader.solve(
        gate -> loader.addGate(reduced, gate),
        FIRST_GATES,
        limits.gates(),
        limits.conflicts(),
        stop);
  }

  private void refine() {
    classes.learn(loader.counterexample());
    classes.refine();
  }
}
