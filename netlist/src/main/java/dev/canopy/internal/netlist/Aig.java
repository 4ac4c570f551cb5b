package dev.canopy.internal.netlist;

import dev.canopy.internal.netlist.work.Step;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An immutable and-inverter graph.
 *
 * <p>A node may head a list of choices: earlier nodes that compute the same function, up to
 * complement, by another structure. Nothing reads a choice except through its head.
 */
public final class Aig extends Network {
  private final int[] fanins;
  private final int @Nullable [] nextChoice;

  Aig(int inputs, int[] fanins, int[] outputs, int @Nullable [] nextChoice) {
    super(inputs, outputs);
    this.fanins = fanins;
    this.nextChoice = nextChoice;
  }

  @Override
  public int size() {
    return fanins.length / 2;
  }

  @Override
  public int faninCount(int gate) {
    return 2;
  }

  @Override
  public int faninNode(int gate, int index) {
    return fanins[2 * gate + index] >>> 1;
  }

  public int literal0(int node) {
    return fanins[2 * node];
  }

  public int literal1(int node) {
    return fanins[2 * node + 1];
  }

  public int fanin0(int node) {
    return fanins[2 * node] >>> 1;
  }

  public int fanin1(int node) {
    return fanins[2 * node + 1] >>> 1;
  }

  /** The literal of the next choice, which equals this node; 0 at the end of the list. */
  public int nextChoice(int node) {
    return nextChoice == null ? 0 : nextChoice[node];
  }

  /** The same graph with choice lists, laid out as {@link #nextChoice} returns them. */
  public Aig withChoices(int[] next) {
    return new Aig(inputs(), fanins, outputs(), next);
  }

  /** How many gates and outputs read each node. */
  public int[] fanoutCounts() {
    int[] counts = new int[size()];
    for (int i = 2 * firstGate(); i < fanins.length; i++) {
      counts[Lit.node(fanins[i])]++;
    }
    for (int output : outputs()) {
      counts[Lit.node(output)]++;
    }
    return counts;
  }

  /**
   * The fanouts that a mapper should expect: those from the plain structure, without choices, and
   * at least 1. Counting every alternative would make all sharing look cheaper than it is.
   */
  public int[] expectedFanouts() {
    int[] counts = new int[size()];
    for (int output : outputs()) {
      counts[Lit.node(output)]++;
    }
    for (int node = size() - 1; node >= 0; node--) {
      if (counts[node] > 0 && isGate(node)) {
        counts[fanin0(node)]++;
        counts[fanin1(node)]++;
      }
      counts[node] = Math.max(1, counts[node]);
    }
    return counts;
  }

  /** Each node's distance from the inputs; a head lies above all of its choices. */
  public int[] levels() {
    int[] levels = new int[size()];
    for (int node = firstGate(); node < levels.length; node++) {
      int below = Math.max(levels[fanin0(node)], levels[fanin1(node)]);
      levels[node] = 1 + Math.max(below, levels[Lit.node(nextChoice(node))]);
    }
    return levels;
  }

  public int depth() {
    return Arrays.stream(levels()).max().orElse(0);
  }

  @Override
  public void simulate(long[] values) {
    Step.SIMULATION.spend(gateCount());
    for (int node = firstGate(); node < size(); node++) {
      values[node] =
          Simulation.value(values, literal0(node)) & Simulation.value(values, literal1(node));
    }
  }

  /** The same logic with one LUT for each gate, under the same numbers. Choices are left out. */
  public LutNetwork asLuts() {
    long[][] ands = new long[4][];
    Arrays.setAll(ands, phases -> Truth.of(2, minterm -> minterm == (3 ^ phases)));
    int[][] reads = new int[size()][];
    long[][] tables = new long[size()][];
    Arrays.fill(reads, new int[0]);
    Arrays.fill(tables, new long[0]);
    for (int node = firstGate(); node < size(); node++) {
      reads[node] = new int[] {fanin0(node), fanin1(node)};
      tables[node] = ands[(literal0(node) & 1) + 2 * (literal1(node) & 1)];
    }
    return new LutNetwork(inputs(), reads, tables, outputs());
  }
}
