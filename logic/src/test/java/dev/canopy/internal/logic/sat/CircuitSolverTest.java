package dev.canopy.internal.logic.sat;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.Luts;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class CircuitSolverTest {
  private static final int INPUTS = 12;

  /** Each node's truth table. */
  private static long[][] tables(LutNetwork network) {
    long[][] tables = new long[network.size()][Truth.words(INPUTS)];
    long[] values = new long[network.size()];
    for (int word = 0; word < Truth.words(INPUTS); word++) {
      for (int input = 0; input < INPUTS; input++) {
        values[input + 1] = Truth.variableWord(input, word);
      }
      network.simulate(values);
      for (int node = 0; node < values.length; node++) {
        tables[node][word] = values[node];
      }
    }
    return tables;
  }

  @Property(seed = "1", tries = 150)
  void answersManyQuestionsInARowAsTruthTablesDo(@ForAll long seed) {
    Random random = new Random(seed);
    LutNetwork network = Luts.random(seed, INPUTS, 120, 2 + random.nextInt(5));
    long[][] tables = tables(network);
    CircuitSolver solver =
        new CircuitSolver(INPUTS, network.size(), IntStream.range(0, network.size()).toArray());
    for (int node = network.firstGate(); node < network.size(); node++) {
      solver.define(
          node, network.fanins(node), new LutClauses(network.table(node), network.width(node)));
    }
    for (int question = 0; question < 40; question++) {
      int[] assumed = random.ints(1 + random.nextInt(5), 2, 2 * network.size()).toArray();
      long[] models = Truth.of(INPUTS, minterm -> true);
      solver.begin(random.longs(2).toArray());
      for (int literal : assumed) {
        solver.assume(literal);
        models =
            Truth.and(models, Truth.notIf(tables[Lit.node(literal)], Lit.isComplemented(literal)));
      }
      int shown = 1 + random.nextInt(network.size() - 1);
      SatSolver.Answer answer =
          solver.solve(new CircuitSolver.Effort(1_000_000, Integer.MAX_VALUE), new int[] {shown});
      assertEquals(
          Arrays.stream(models).allMatch(word -> word == 0)
              ? SatSolver.Answer.UNSATISFIABLE
              : SatSolver.Answer.SATISFIABLE,
          answer);
      if (answer == SatSolver.Answer.SATISFIABLE) {
        IntArrayList fixed = new IntArrayList();
        solver.collectInputs(fixed);
        // The inputs that the answer leaves open may take any value.
        int minterm = random.nextInt(1 << INPUTS);
        for (int literal : fixed.toIntArray()) {
          int bit = 1 << (Lit.node(literal) - 1);
          minterm = Lit.isComplemented(literal) ? minterm & ~bit : minterm | bit;
        }
        assertTrue(Truth.bit(models, minterm));
        assertEquals(Truth.bit(tables[shown], minterm), solver.value(shown));
      }
    }
  }
}
