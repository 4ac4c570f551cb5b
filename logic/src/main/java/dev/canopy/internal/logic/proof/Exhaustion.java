package dev.canopy.internal.logic.proof;

import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.WideSimulator;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * Simulates a network on every pattern. The first inputs vary within a block, and the others from
 * block to block, so that only the LUTs that a change reaches are evaluated again.
 */
final class Exhaustion {
  private static final int BLOCK_INPUTS = 14;
  private static final int MOST_GATES = 30_000;

  /** Gates times blocks; this many take a few seconds at worst. */
  private static final long MOST_WORK = 30_000_000;

  private final LutNetwork network;
  private final int blockInputs;
  private final long[][] constants;

  /** A row is one of the {@link #constants} if it is known to be constant, or else its own. */
  private final long[][] rows;

  private final long[][] own;
  private final boolean[] changed;
  private final long[][] pins = new long[Limits.WIDEST_LUT][];
  private final WideSimulator simulator;

  private Exhaustion(LutNetwork network) {
    this.network = network;
    blockInputs = Math.min(BLOCK_INPUTS, network.inputs());
    int words = Truth.words(blockInputs);
    constants = new long[2][words];
    Arrays.fill(constants[1], -1L);
    own = new long[network.size()][words];
    rows = own.clone();
    changed = new boolean[network.size()];
    simulator = new WideSimulator(words);
    for (int input = 0; input < blockInputs; input++) {
      rows[input + 1] = Truth.variable(input, blockInputs);
    }
  }

  static boolean isAffordable(LutNetwork a, LutNetwork b) {
    long gates = (long) a.size() + b.size();
    return a.inputs() == b.inputs()
        && a.outputCount() == b.outputCount()
        && gates <= MOST_GATES
        && Math.scalb((double) gates, a.inputs() - BLOCK_INPUTS) <= MOST_WORK;
  }

  /** Only where it {@link #isAffordable}. */
  static Verdict compare(LutNetwork a, LutNetwork b, BooleanSupplier stop) {
    Exhaustion left = new Exhaustion(a);
    Exhaustion right = new Exhaustion(b);
    for (int block = 0; block < 1 << (a.inputs() - left.blockInputs); block++) {
      if (stop.getAsBoolean()) {
        return Verdict.UNDECIDED;
      }
      left.simulate(block);
      right.simulate(block);
      for (int output = 0; output < a.outputCount(); output++) {
        if (!Arrays.equals(left.output(output), right.output(output))) {
          return Verdict.DIFFERENT;
        }
      }
    }
    return Verdict.EQUIVALENT;
  }

  private long[] output(int index) {
    int literal = network.output(index);
    return Truth.notIf(rows[Lit.node(literal)], Lit.isComplemented(literal));
  }

  /** In Gray code, so that one input changes. */
  private void simulate(int block) {
    int values = block ^ (block >> 1);
    for (int input = blockInputs; input < network.inputs(); input++) {
      set(input + 1, constants[(values >> (input - blockInputs)) & 1]);
    }
    for (int node = network.firstGate(); node < network.size(); node++) {
      boolean reached = block == 0;
      for (int fanin : network.fanins(node)) {
        reached |= changed[fanin];
      }
      changed[node] = false;
      if (reached) {
        set(node, evaluate(node));
      }
    }
  }

  private void set(int node, long[] row) {
    changed[node] = row != rows[node] || row == own[node];
    rows[node] = row;
  }

  private long[] evaluate(int node) {
    int[] fanins = network.fanins(node);
    long[] table = network.table(node);
    for (int pin = 0; pin < fanins.length; pin++) {
      pins[pin] = rows[fanins[pin]];
      if (pins[pin] == constants[0] || pins[pin] == constants[1]) {
        table = Truth.cofactor(table, pin, pins[pin] == constants[1]);
      }
    }
    boolean first = Truth.bit(table, 0);
    if (Truth.isConstant(table, first)) {
      return constants[first ? 1 : 0];
    }
    simulator.evaluate(table, pins, fanins.length, own[node].length, own[node]);
    return own[node];
  }
}
