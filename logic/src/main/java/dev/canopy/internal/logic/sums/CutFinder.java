package dev.canopy.internal.logic.sums;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a landmark's cheapest functional cut by simulation. The hubs get random values of their
 * own: real inputs would seldom make a divider subtract.
 */
final class CutFinder {
  private static final int WORDS = 8;
  private static final int MOST_REFUTATIONS = 12;

  /** Of two cuts that cost the same, the one with fewer leaves wins. */
  private static final double PIN_COST = 0.01;

  private final AdderGraph graph;
  private final int k;
  private final long[][] values;

  CutFinder(AdderGraph graph, int k, SplittableRandom random) {
    this.graph = graph;
    this.k = k;
    LutNetwork network = graph.network;
    values = new long[network.size()][WORDS];
    for (int node = 1; node < values.length; node++) {
      values[node] =
          network.isGate(node) && !graph.hubs.get(node)
              ? computed(node)
              : random.longs(WORDS).toArray();
    }
  }

  private long[] computed(int gate) {
    int[] fanins = graph.network.fanins(gate);
    long[] pins = new long[fanins.length];
    long[] row = new long[WORDS];
    for (int w = 0; w < WORDS; w++) {
      for (int pin = 0; pin < pins.length; pin++) {
        pins[pin] = values[fanins[pin]][w];
      }
      row[w] = Truth.evaluate(graph.network.table(gate), pins, pins.length);
    }
    return row;
  }

  /**
   * A cut whose leaves cost less than a bound, and that passes the check if there is one.
   *
   * @param costs what it would take to have each node
   */
  @Nullable LutFunction find(int node, double[] costs, double bound, @Nullable CutCheck check) {
    int[] near = graph.near(node, beside -> costs[beside] == 0);
    Step.FUNCTIONAL_CUT.spend(1);
    IntArrays.stableSort(near, (a, b) -> Double.compare(costs[a], costs[b]));
    CheapestSupport support =
        new CheapestSupport(
            samples(node, near),
            Arrays.stream(near).mapToDouble(leaf -> costs[leaf] + PIN_COST).toArray(),
            k);
    for (int tries = 0; tries < MOST_REFUTATIONS && near.length > 0; tries++) {
      int chosen = support.find(bound);
      if (chosen == CheapestSupport.NONE) {
        return null;
      }
      int[] leaves =
          IntStream.range(0, near.length)
              .filter(i -> (chosen >> i & 1) == 1)
              .map(i -> near[i])
              .toArray();
      LutFunction cut = new LutFunction(leaves, support.table(chosen));
      if (check == null) {
        return cut;
      }
      SatSolver.Answer answer = check.canDiffer(node, cut, near);
      if (answer != SatSolver.Answer.SATISFIABLE) {
        return answer == SatSolver.Answer.UNSATISFIABLE ? cut : null;
      }
      int sample = check.value(node) ? Integer.MIN_VALUE : 0;
      for (int i = 0; i < near.length; i++) {
        sample |= check.value(near[i]) ? 1 << i : 0;
      }
      support.add(sample);
    }
    return null;
  }

  private IntArrayList samples(int node, int[] near) {
    int[] samples = new int[Long.SIZE * WORDS];
    for (int i = 0; i <= near.length; i++) {
      long[] row = i < near.length ? values[near[i]] : computed(node);
      int bit = i < near.length ? i : AdderGraph.MOST_NEAR;
      for (int at = 0; at < samples.length; at++) {
        samples[at] |= (int) (row[at >> 6] >>> at & 1) << bit;
      }
    }
    return IntArrayList.wrap(samples);
  }
}
