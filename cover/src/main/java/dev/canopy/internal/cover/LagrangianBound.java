package dev.canopy.internal.cover;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * A lower bound from the covering programme: one cut for each used root; for each root and leaf,
 * the cuts with that leaf sum to at most the leaf's use; and every gate lies inside some chosen
 * cut.
 *
 * <p>The last two families move into the cost, with a price for each pair of root and leaf and a
 * reward for each gate. Each root then picks its cut alone, and the sum of those picks is a valid
 * bound for any prices. The prices follow the gradient of a softened minimum (Adam), which sharpens
 * as the steps go on.
 */
public final class LagrangianBound {
  private static final double FIRST_TEMPERATURE = 0.12;
  private static final double COOLING_STEPS = 25;
  private static final double COOLING_POWER = 0.7;

  /** The step size, in temperatures. */
  private static final double RATE = 0.3;

  /** Keeps averages from decaying into subnormal numbers, on which arithmetic is slow. */
  private static final double TINY = 1e-30;

  private static final double MOMENTUM = 0.9;
  private static final double SMOOTHING = 0.99;

  /** Terms this many temperatures above the best are too small to matter. */
  private static final double NEGLIGIBLE = 9;

  private final CutTable table;
  private final Aig aig;
  private final boolean[] isOutput;

  /** For each entry of the table's leaves, the index of its price; 0 stays 0, for inputs. */
  private final int[] priceOf;

  private final int[] leafOfPrice;

  /** The rewards, by node, and after them the prices. */
  private final double[] multipliers;

  private final double[] gradient;
  private final double[] velocity;
  private final double[] scale;
  private final double[] earned;
  private final double[] use;
  private final double[] costs;
  private int steps;
  private double best;

  /** The bound holds for covers made of the table's cuts. */
  public LagrangianBound(CutTable table) {
    this.table = table;
    aig = table.aig();
    isOutput = new boolean[aig.size()];
    for (int output : aig.outputs()) {
      isOutput[Lit.node(output)] = true;
    }
    priceOf = new int[table.leaves.length];
    IntArrayList leaves = new IntArrayList();
    int[] latest = new int[aig.size()];
    int mostCuts = 0;
    for (int root = aig.firstGate(); root < aig.size(); root++) {
      int first = aig.size() + leaves.size();
      for (int i = table.firstLeaf[table.firstCut[root]];
          i < table.firstLeaf[table.firstCut[root + 1]];
          i++) {
        int leaf = table.leaves[i];
        if (aig.isGate(leaf) && latest[leaf] < first) {
          latest[leaf] = aig.size() + leaves.size();
          leaves.add(leaf);
        }
        priceOf[i] = latest[leaf];
      }
      mostCuts = Math.max(mostCuts, table.firstCut[root + 1] - table.firstCut[root]);
    }
    leafOfPrice = leaves.toIntArray();
    multipliers = new double[aig.size() + leafOfPrice.length];
    gradient = new double[multipliers.length];
    velocity = new double[multipliers.length];
    scale = new double[multipliers.length];
    earned = new double[aig.size()];
    use = new double[aig.size()];
    costs = new double[mostCuts];
  }

  /** The best value so far, before rounding. */
  public double value() {
    return best;
  }

  /** The value rounded up, with a margin for the rounding errors of its sum. */
  public int luts() {
    return (int) Math.ceil(best - 1e-6 - 1e-9 * best);
  }

  public int steps() {
    return steps;
  }

  public void step() {
    Step.BOUND.spend(multipliers.length);
    double temperature = FIRST_TEMPERATURE / Math.pow(1 + steps / COOLING_STEPS, COOLING_POWER);
    best = Math.max(best, evaluate(temperature));
    steps++;
    double rate = RATE * temperature;
    double unbias = 1 / (1 - Math.pow(SMOOTHING, steps));
    for (int i = aig.firstGate(); i < multipliers.length; i++) {
      velocity[i] = MOMENTUM * velocity[i] + (1 - MOMENTUM) * gradient[i] + TINY;
      scale[i] = SMOOTHING * scale[i] + (1 - SMOOTHING) * gradient[i] * gradient[i] + TINY;
      multipliers[i] =
          Math.max(0, multipliers[i] + rate * velocity[i] / (Math.sqrt(scale[i] * unbias) + 0.02));
    }
  }

  /** Returns the exact value at the present prices, and leaves the softened gradient. */
  private double evaluate(double temperature) {
    int size = aig.size();
    Arrays.fill(earned, 0);
    for (int i = 0; i < leafOfPrice.length; i++) {
      earned[leafOfPrice[i]] += multipliers[size + i];
    }
    Arrays.fill(gradient, 0, size, 1);
    Arrays.fill(gradient, size, gradient.length, 0);
    double value = 0;
    for (int root = aig.firstGate(); root < size; root++) {
      value += multipliers[root] + pick(root, temperature);
    }
    for (int i = 0; i < leafOfPrice.length; i++) {
      gradient[size + i] -= use[leafOfPrice[i]];
    }
    return value;
  }

  /** The cost of the root's best choice, which may be to stay unused. */
  private double pick(int root, double temperature) {
    int first = table.firstCut[root];
    int count = table.firstCut[root + 1] - first;
    double lowest = isOutput[root] ? Double.POSITIVE_INFINITY : 0;
    for (int c = 0; c < count; c++) {
      double cost = 1 - earned[root];
      for (int i = table.firstLeaf[first + c]; i < table.firstLeaf[first + c + 1]; i++) {
        cost += multipliers[priceOf[i]];
      }
      for (int i = table.firstInner[first + c]; i < table.firstInner[first + c + 1]; i++) {
        cost -= multipliers[table.inner[i]];
      }
      costs[c] = cost;
      lowest = cost < lowest ? cost : lowest;
    }
    double unused = isOutput[root] ? 0 : weight(-lowest / temperature);
    double total = unused;
    for (int c = 0; c < count; c++) {
      costs[c] = weight((costs[c] - lowest) / temperature);
      total += costs[c];
    }
    use[root] = 1 - unused / total;
    for (int c = 0; c < count; c++) {
      if (costs[c] > 0) {
        double share = costs[c] / total;
        for (int i = table.firstLeaf[first + c]; i < table.firstLeaf[first + c + 1]; i++) {
          gradient[priceOf[i]] += share;
        }
        for (int i = table.firstInner[first + c]; i < table.firstInner[first + c + 1]; i++) {
          gradient[table.inner[i]] -= share;
        }
      }
    }
    return lowest;
  }

  private static double weight(double excess) {
    return excess > NEGLIGIBLE ? 0 : Math.exp(-excess);
  }
}
