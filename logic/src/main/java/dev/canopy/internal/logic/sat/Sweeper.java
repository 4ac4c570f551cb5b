package dev.canopy.internal.logic.sat;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * SAT sweeping: simulation proposes equal nodes, and only a proof merges them. Proofs run on a copy
 * of the graph in which earlier merges have been made, so most are local.
 */
public final class Sweeper {
  /**
   * How hard one proof tries.
   *
   * @param gates the most gates that it loads
   * @param fades whether later proofs try less hard once many have failed
   */
  public record Effort(int gates, int conflicts, boolean fades) {}

  private static final int RANDOM_ROUNDS = 32;
  private static final int FIRST_GATES = 24;
  private static final int MOST_TRIES = 8;
  private static final int FAILURES_PER_STEP = 4;
  private static final int MOST_DIVISOR = 10;
  private static final int LONG_STREAK = 16;

  private final Aig graph;
  private final Effort effort;
  private final MergeGuard guard;
  private final BooleanSupplier stop;
  private final SplittableRandom random = new SplittableRandom(1);
  private final ConeLoader loader;
  private final AigBuilder reduced;
  private final long[] values;

  /** Each node's value under all-zero inputs; signatures are compared relative to it. */
  private final long[] phase;

  /** The first node that no pattern so far tells from this one. */
  private final int[] leader;

  private final int[] reducedLiteral;
  private final int[] representative;

  /** For each node of the reduced graph, the equal literal of the original that stands for it. */
  private final int[] original;

  private boolean @Nullable [] counterexample;
  private boolean stopped;
  private int undecided;
  private int streak;

  private Sweeper(
      Aig graph, MergeGuard guard, Effort effort, SatSolver solver, BooleanSupplier stop) {
    this.graph = graph;
    this.effort = effort;
    this.guard = guard;
    this.stop = stop;
    loader = new ConeLoader(solver, graph.inputs());
    reduced = new AigBuilder(graph.inputs(), graph.gateCount());
    values = new long[graph.size()];
    phase = new long[graph.size()];
    graph.simulate(phase);
    leader = new int[graph.size()];
    reducedLiteral = Lit.tableWithInputs(graph.size(), graph.inputs());
    representative = reducedLiteral.clone();
    original = reducedLiteral.clone();
  }

  /** Sweeps the graph. Nodes below {@code kept} may represent others, but are not merged away. */
  public static Sweeper sweep(
      Aig graph,
      int kept,
      MergeGuard guard,
      Effort effort,
      SatSolver solver,
      BooleanSupplier stop) {
    Sweeper sweeper = new Sweeper(graph, guard, effort, solver, stop);
    sweeper.classify();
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

  /** Whether two literals of the graph can differ; if so, {@link #counterexample} says when. */
  public SatSolver.Answer canDiffer(int a, int b, Effort limits) {
    SatSolver.Answer answer = prove(Lit.map(reducedLiteral, a), Lit.map(reducedLiteral, b), limits);
    if (answer == SatSolver.Answer.SATISFIABLE) {
      boolean[] inputs = new boolean[graph.inputs()];
      loader
          .reachedInputs()
          .forEach((IntConsumer) input -> inputs[input - 1] = loader.value(input));
      counterexample = inputs;
    }
    return answer;
  }

  public boolean[] counterexample() {
    return requireNonNull(counterexample);
  }

  /** Where many proofs fail, as in a multiplier, the hard ones are not worth their time. */
  private Effort present() {
    if (!effort.fades()) {
      return effort;
    }
    int divisor =
        Math.min(MOST_DIVISOR, 1 + undecided / FAILURES_PER_STEP) * (streak > LONG_STREAK ? 4 : 1);
    return new Effort(
        Math.max(FIRST_GATES, effort.gates() / divisor),
        Math.max(1, effort.conflicts() / divisor),
        true);
  }

  private void classify() {
    long[] signature = new long[graph.size()];
    for (int round = 0; round < RANDOM_ROUNDS; round++) {
      for (int input = 1; input <= graph.inputs(); input++) {
        values[input] = Simulation.randomWord(random, round);
      }
      graph.simulate(values);
      for (int node = 0; node < signature.length; node++) {
        signature[node] = fold(signature[node], values[node] ^ phase[node]);
      }
    }
    Long2IntOpenHashMap first = new Long2IntOpenHashMap(graph.size());
    for (int node = 0; node < signature.length; node++) {
      first.putIfAbsent(signature[node], node);
      leader[node] = first.get(signature[node]);
    }
  }

  private static long fold(long signature, long word) {
    long mixed = (signature ^ word) * 0x9E3779B97F4A7C15L;
    return mixed ^ (mixed >>> 29);
  }

  private void visit(int node, boolean mayMerge) {
    int known = reduced.size();
    int literal =
        reduced.and(
            Lit.map(reducedLiteral, graph.literal0(node)),
            Lit.map(reducedLiteral, graph.literal1(node)));
    if (Lit.node(literal) == known) {
      guard.addGate(reduced.literal0(known), reduced.literal1(known));
      original[known] = Lit.of(node);
      reducedLiteral[node] = literal;
      for (int tries = 0;
          mayMerge && tries < MOST_TRIES && leader[node] != node && !stopped;
          tries++) {
        int candidate = Lit.of(leader[node], phase[node] != phase[leader[node]]);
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

  private SatSolver.Answer prove(int a, int b, Effort limits) {
    if (a == b) {
      return SatSolver.Answer.UNSATISFIABLE;
    }
    loader.begin(reduced.size());
    int x = loader.literal(a);
    int y = loader.literal(b);
    loader.add(x, y);
    loader.add(Lit.not(x), Lit.not(y));
    return loader.solve(this::encode, FIRST_GATES, limits.gates(), limits.conflicts(), stop);
  }

  private void encode(int node) {
    int out = loader.literal(Lit.of(node));
    int a = loader.literal(reduced.literal0(node));
    int b = loader.literal(reduced.literal1(node));
    loader.add(Lit.not(out), a);
    loader.add(Lit.not(out), b);
    loader.add(out, Lit.not(a), Lit.not(b));
  }

  /** Splits the classes by the counterexample and 63 of its neighbours. */
  private void refine() {
    for (int input = 1; input <= graph.inputs(); input++) {
      values[input] = random.nextLong();
    }
    IntList reached = loader.reachedInputs();
    for (int i = 0; i < reached.size(); i++) {
      values[reached.getInt(i)] = loader.value(reached.getInt(i)) ? -1L : 0;
    }
    for (int bit = 1; bit < 64 && !reached.isEmpty(); bit++) {
      values[reached.getInt(random.nextInt(reached.size()))] ^= 1L << bit;
    }
    graph.simulate(values);
    Long2IntOpenHashMap first = new Long2IntOpenHashMap();
    for (int node = 1; node < leader.length; node++) {
      long word = values[node] ^ phase[node];
      if (word != (values[leader[node]] ^ phase[leader[node]])) {
        long key = fold(fold(0, word), leader[node]);
        first.putIfAbsent(key, node);
        leader[node] = first.get(key);
      }
    }
  }
}
