package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * Asks single questions of a graph while it grows: simulation answers most, and a solver the rest.
 * For one thread.
 */
public final class Probe {
  private static final int WORDS = 8;
  private static final ProofEffort USUAL = new ProofEffort(20_000, 2000);

  private final AigBuilder graph;
  private final ProofEffort effort;
  private final SplittableRandom random;
  private final PairSolver solver;
  private final long[][] values;
  private int simulated;
  private int counterexamples;

  /** The graph will never have more than {@code capacity} nodes. */
  public Probe(AigBuilder graph, int capacity, SplittableRandom random, BooleanSupplier stop) {
    this(graph, capacity, USUAL, random, stop);
  }

  public Probe(
      AigBuilder graph,
      int capacity,
      ProofEffort effort,
      SplittableRandom random,
      BooleanSupplier stop) {
    this.graph = graph;
    this.effort = effort;
    this.random = random;
    values = new long[WORDS][capacity];
    for (int word = 0; word < WORDS; word++) {
      draw(word);
    }
    simulated = graph.inputs() + 1;
    solver = new PairSolver(graph, capacity, node -> (values[0][node] & 1) != 0, stop);
  }

  private void draw(int word) {
    for (int input = 1; input <= graph.inputs(); input++) {
      values[word][input] = Simulation.randomWord(random, word);
    }
  }

  private void simulate(int word, int from) {
    for (int node = from; node < graph.size(); node++) {
      values[word][node] =
          Simulation.value(values[word], graph.literal0(node))
              & Simulation.value(values[word], graph.literal1(node));
    }
  }

  private void simulateNew() {
    for (int word = 0; word < WORDS && simulated < graph.size(); word++) {
      simulate(word, simulated);
    }
    simulated = graph.size();
  }

  /** A literal's values on the present patterns. */
  public LongList signature(int literal) {
    simulateNew();
    return LongArrayList.toList(
        Arrays.stream(values).mapToLong(word -> Simulation.value(word, literal)));
  }

  /**
   * Whether two literals are proved equal. A pattern on which they differ joins the present ones.
   */
  public boolean proves(int a, int b) {
    simulateNew();
    if (a == b
        || Arrays.stream(values)
            .anyMatch(word -> Simulation.value(word, a) != Simulation.value(word, b))) {
      return a == b;
    }
    SatSolver.Answer answer = solver.canDiffer(a, b, effort);
    if (answer == SatSolver.Answer.SATISFIABLE) {
      // The first word stays, since the solver starts from it. Patterns near the one found show its
      // kin.
      int word = 1 + counterexamples++ % (WORDS - 1);
      draw(word);
      solver
          .counterexample()
          .intStream()
          .forEach(
              literal ->
                  values[word][Lit.node(literal)] = ~Lit.mask(literal) ^ (sparseWord() & ~1L));
      simulate(word, graph.inputs() + 1);
    }
    return answer == SatSolver.Answer.UNSATISFIABLE;
  }

  /** Few of its bits are set. */
  private long sparseWord() {
    long word = -1;
    for (int i = 0; i < 4; i++) {
      word &= random.nextLong();
    }
    return word;
  }
}
