package dev.canopy.internal.netlist;

import dev.canopy.internal.netlist.work.Step;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An immutable network of lookup tables. The arrays that it hands out are its own: do not change
 * them.
 *
 * <p>An output may be a complemented literal. The counts are those of the written netlist, in which
 * a LUT that outputs need in both polarities stands twice and an inverted input is a LUT.
 */
public final class LutNetwork extends Network implements LutView {
  private static final int PLAIN = 1;
  private static final int INVERTED = 2;

  private final int[][] fanins;
  private final long[][] tables;
  private final byte[] outputPolarities;

  /** Takes over the arrays, which have an empty entry for the constant and for each input. */
  public LutNetwork(int inputs, int[][] fanins, long[][] tables, int[] outputs) {
    super(inputs, outputs);
    this.fanins = fanins;
    this.tables = tables;
    outputPolarities = new byte[fanins.length];
    for (int output : outputs) {
      outputPolarities[Lit.node(output)] |= (byte) (Lit.isComplemented(output) ? INVERTED : PLAIN);
    }
  }

  @Override
  public int size() {
    return fanins.length;
  }

  @Override
  public int faninCount(int gate) {
    return fanins[gate].length;
  }

  @Override
  public int faninNode(int gate, int index) {
    return fanins[gate][index];
  }

  @Override
  public int[] fanins(int node) {
    return fanins[node];
  }

  @Override
  public long[] table(int node) {
    return tables[node];
  }

  public boolean drivesOutput(int literal) {
    return (outputPolarities[Lit.node(literal)] & (Lit.isComplemented(literal) ? INVERTED : PLAIN))
        != 0;
  }

  /** How many LUTs the node becomes in the written netlist. */
  public int copies(int node) {
    if (isGate(node)) {
      return outputPolarities[node] == (PLAIN | INVERTED) ? 2 : 1;
    }
    return node > 0 && drivesOutput(Lit.of(node, true)) ? 1 : 0;
  }

  /** The number of inputs of the node's LUT; that of an input is its inverter. */
  public int width(int node) {
    return isGate(node) ? fanins[node].length : 1;
  }

  public int luts() {
    return IntStream.range(0, size()).map(this::copies).sum();
  }

  public int edges() {
    return IntStream.range(0, size()).map(node -> copies(node) * width(node)).sum();
  }

  public int widest() {
    return IntStream.range(0, size())
        .filter(node -> copies(node) > 0)
        .map(this::width)
        .max()
        .orElse(0);
  }

  public int[] levels() {
    int[] levels = new int[size()];
    for (int node = firstGate(); node < levels.length; node++) {
      for (int fanin : fanins[node]) {
        levels[node] = Math.max(levels[node], levels[fanin] + 1);
      }
    }
    return levels;
  }

  public int depth() {
    int[] levels = levels();
    int depth = 0;
    for (int node = 1; node < levels.length; node++) {
      depth = Math.max(depth, isGate(node) ? levels[node] : copies(node));
    }
    return depth;
  }

  @Override
  public void simulate(long[] values) {
    Step.PATTERN_LUT.spend(gateCount());
    long[] words = new long[Limits.WIDEST_LUT];
    for (int node = firstGate(); node < fanins.length; node++) {
      int[] reads = fanins[node];
      for (int i = 0; i < reads.length; i++) {
        words[i] = values[reads[i]];
      }
      values[node] = Truth.evaluate(tables[node], words, reads.length);
    }
  }

  /**
   * The network without the LUTs that no output needs; {@code kept} receives each node's new
   * literal, or a negative.
   */
  public LutNetwork pruned(int[] kept) {
    Step.NODE.spend(size());
    boolean[] live = new boolean[size()];
    Arrays.fill(live, 0, firstGate(), true);
    for (int output : outputs()) {
      live[Lit.node(output)] = true;
    }
    int count = 0;
    for (int node = size() - 1; node >= 0; node--) {
      if (live[node]) {
        count++;
        for (int fanin : fanins[node]) {
          live[fanin] = true;
        }
      }
    }
    int[][] keptFanins = new int[count][];
    long[][] keptTables = new long[count][];
    int next = 0;
    for (int node = 0; node < size(); node++) {
      kept[node] = live[node] ? Lit.of(next) : -2;
      if (live[node]) {
        int[] reads = isGate(node) ? fanins[node].clone() : fanins[node];
        for (int i = 0; i < reads.length; i++) {
          reads[i] = Lit.node(kept[reads[i]]);
        }
        keptFanins[next] = reads;
        keptTables[next++] = tables[node];
      }
    }
    return new LutNetwork(inputs(), keptFanins, keptTables, Lit.map(kept, outputs()));
  }

  /** The same LUTs with other outputs. */
  public LutNetwork withOutputs(int[] outputs) {
    return new LutNetwork(inputs(), fanins, tables, outputs);
  }

  /** Whether another network has the very same LUTs and outputs, in the same order. */
  public boolean isSameAs(LutNetwork other) {
    return inputs() == other.inputs()
        && Arrays.equals(outputs(), other.outputs())
        && Arrays.deepEquals(fanins, other.fanins)
        && Arrays.deepEquals(tables, other.tables);
  }
}
