package dev.canopy.internal.netlist;

import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Builds a clean {@link LutNetwork}: constants, inverters and repeated or ignored inputs are folded
 * away, equal LUTs are merged, and LUTs that no output needs are dropped.
 */
public final class LutNetworkBuilder implements LutView {
  private final int inputs;
  private final List<int[]> fanins = new ArrayList<>();
  private final List<long[]> tables = new ArrayList<>();
  private final Object2IntOpenHashMap<TableKey> known = new Object2IntOpenHashMap<>();

  public LutNetworkBuilder(int inputs) {
    this.inputs = inputs;
    fanins.addAll(Collections.nCopies(inputs + 1, new int[0]));
    tables.addAll(Collections.nCopies(inputs + 1, new long[0]));
  }

  @Override
  public boolean isGate(int node) {
    return node > inputs;
  }

  public int size() {
    return fanins.size();
  }

  @Override
  public int[] fanins(int node) {
    return fanins.get(node);
  }

  @Override
  public long[] table(int node) {
    return tables.get(node);
  }

  /** The literal that computes {@code function} of the given literals. */
  public int add(int[] literals, long[] function) {
    Step.LUT.spend(1);
    int[] nodes = distinctNodes(literals);
    int[] positions = new int[literals.length];
    boolean unchanged = nodes.length == literals.length;
    for (int i = 0; i < literals.length; i++) {
      int position = Math.max(0, Arrays.binarySearch(nodes, Lit.node(literals[i])) + 1);
      positions[i] = Lit.of(position, Lit.isComplemented(literals[i]));
      unchanged &= positions[i] == Lit.of(i + 1);
    }
    long[] table = unchanged ? function : Truth.substitute(function, positions, nodes.length);
    for (int i = 0; i < nodes.length; i++) {
      if (!Truth.dependsOn(table, i)) {
        int[] fewer = Arrays.stream(nodes).map(Lit::of).toArray();
        fewer[i] = Lit.FALSE;
        return add(fewer, table);
      }
    }
    boolean inverted = Truth.bit(table, 0);
    if (nodes.length <= 1) {
      return Lit.of(nodes.length == 0 ? 0 : nodes[0], inverted);
    }
    table = Truth.notIf(table, inverted);
    int node = known.putIfAbsent(new TableKey(table, nodes), size());
    if (node == 0) {
      node = size();
      fanins.add(nodes);
      tables.add(table);
    }
    return Lit.of(node, inverted);
  }

  /** Adds the LUTs of a network over the same inputs; returns each node's literal here. */
  public int[] append(LutNetwork luts) {
    return append(luts, IntStream.rangeClosed(1, luts.inputs()).map(Lit::of).toArray());
  }

  /** Adds the LUTs of a network whose inputs become these literals. */
  public int[] append(LutNetwork luts, int[] inputLiterals) {
    int[] literals = new int[luts.size()];
    System.arraycopy(inputLiterals, 0, literals, 1, luts.inputs());
    for (int node = luts.firstGate(); node < luts.size(); node++) {
      literals[node] =
          add(
              Arrays.stream(luts.fanins(node)).map(fanin -> literals[fanin]).toArray(),
              luts.table(node));
    }
    return literals;
  }

  public static LutNetwork cleaned(LutNetwork luts) {
    LutNetworkBuilder builder = new LutNetworkBuilder(luts.inputs());
    return builder.build(Lit.map(builder.append(luts), luts.outputs()));
  }

  /** The nodes behind some literals, in order, once each and without the constant. */
  public static int[] distinctNodes(int[] literals) {
    int[] nodes = new int[literals.length];
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = Lit.node(literals[i]);
    }
    Arrays.sort(nodes);
    int count = 0;
    for (int i = 0; i < nodes.length; i++) {
      if (nodes[i] != (count == 0 ? 0 : nodes[count - 1])) {
        nodes[count++] = nodes[i];
      }
    }
    return count == nodes.length ? nodes : Arrays.copyOf(nodes, count);
  }

  /** Every LUT added so far under its present number, needed or not. */
  public LutNetwork buildAll(int[] outputs) {
    return new LutNetwork(
        inputs, fanins.toArray(new int[0][]), tables.toArray(new long[0][]), outputs.clone());
  }

  public LutNetwork build(int[] outputs) {
    return build(outputs, new int[size()]);
  }

  /** As {@link #build(int[])}; {@code kept} receives each node's new literal, or a negative. */
  public LutNetwork build(int[] outputs, int[] kept) {
    return buildAll(outputs).pruned(kept);
  }
}
