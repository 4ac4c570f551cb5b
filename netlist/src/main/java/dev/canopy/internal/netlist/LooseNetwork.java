package dev.canopy.internal.netlist;

import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * LUTs in any order, to which more can be added, and whose nodes can get other definitions. For one
 * thread.
 */
public final class LooseNetwork implements LutView {
  private static final long[] BUFFER = Truth.variable(0, 1);

  /** {@code literals} has the new literal of each node that is kept. */
  public record Sorted(LutNetwork network, IntList literals) {
    public int of(int literal) {
      return literals.getInt(Lit.node(literal)) ^ (literal & 1);
    }
  }

  private final int inputs;
  private final int[] outputs;
  private final List<int[]> fanins = new ArrayList<>();
  private final List<long[]> tables = new ArrayList<>();

  public LooseNetwork(LutNetwork start) {
    inputs = start.inputs();
    outputs = start.outputs();
    Step.NODE.spend(start.size());
    for (int node = 0; node < start.size(); node++) {
      fanins.add(start.fanins(node));
      tables.add(start.table(node));
    }
  }

  public LooseNetwork(LooseNetwork other) {
    inputs = other.inputs;
    outputs = other.outputs;
    Step.NODE.spend(other.size());
    fanins.addAll(other.fanins);
    tables.addAll(other.tables);
  }

  public int size() {
    return fanins.size();
  }

  @Override
  public boolean isGate(int node) {
    return node > inputs;
  }

  public int[] outputs() {
    return outputs.clone();
  }

  @Override
  public int[] fanins(int node) {
    return fanins.get(node);
  }

  @Override
  public long[] table(int node) {
    return tables.get(node);
  }

  /** Returns the node of a new LUT over some literals. */
  public int add(int[] literals, long[] table) {
    fanins.add(literals);
    tables.add(table);
    define(Lit.of(size() - 1), literals, table);
    return size() - 1;
  }

  /**
   * Adds the LUTs of a network whose inputs become these literals; returns each node's literal
   * here.
   */
  public int[] append(LutNetwork luts, int[] inputLiterals) {
    int[] literals = new int[luts.size()];
    System.arraycopy(inputLiterals, 0, literals, 1, luts.inputs());
    for (int node = luts.firstGate(); node < luts.size(); node++) {
      literals[node] =
          Lit.of(
              add(
                  Arrays.stream(luts.fanins(node)).map(fanin -> literals[fanin]).toArray(),
                  luts.table(node)));
    }
    return literals;
  }

  /** Makes the literal of a gate a function of others. */
  public void define(int literal, int[] literals, long[] table) {
    long[] own = Truth.notIf(table, Lit.isComplemented(literal));
    for (int pin = 0; pin < literals.length; pin++) {
      own = Lit.isComplemented(literals[pin]) ? Truth.flip(own, pin) : own;
    }
    fanins.set(Lit.node(literal), Arrays.stream(literals).map(Lit::node).toArray());
    tables.set(Lit.node(literal), own);
  }

  /** Makes the literal of a gate a copy of another. */
  public void equate(int literal, int other) {
    define(literal, new int[] {other}, BUFFER);
  }

  /** Gives a gate the definition that it has in another network. */
  public void adopt(int node, LooseNetwork other) {
    fanins.set(node, other.fanins(node));
    tables.set(node, other.table(node));
  }

  /** The nodes that lie on a loop, or between two. */
  public BitSet amidLoops() {
    Step.NODE.spend(size());
    return Topological.amidLoops(fanins.toArray(new int[0][]));
  }

  /** Some literals' nodes and all that they read, each after its fanins unless on a loop. */
  public int[] order(int[] roots) {
    Step.NODE.spend(size());
    return Topological.order(
        fanins.toArray(new int[0][]), Arrays.stream(roots).map(Lit::node).toArray());
  }

  /** The nodes that the outputs need. */
  public BitSet needed() {
    BitSet needed = new BitSet();
    Arrays.stream(order(outputs)).forEach(needed::set);
    return needed;
  }

  /** What the outputs and some more literals need; nothing if that has a loop. */
  public Optional<Sorted> sorted(int... more) {
    int[] gates =
        Arrays.stream(
                order(IntStream.concat(Arrays.stream(outputs), Arrays.stream(more)).toArray()))
            .filter(this::isGate)
            .toArray();
    int[] literals = Lit.tableWithInputs(size(), inputs);
    Arrays.fill(literals, inputs + 1, size(), -2);
    int[][] reads = new int[inputs + 1 + gates.length][0];
    long[][] functions = new long[reads.length][0];
    int next = inputs + 1;
    for (int gate : gates) {
      reads[next] = Arrays.stream(fanins(gate)).map(fanin -> literals[fanin] >> 1).toArray();
      if (Arrays.stream(reads[next]).anyMatch(fanin -> fanin < 0)) {
        return Optional.empty();
      }
      functions[next] = table(gate);
      literals[gate] = Lit.of(next++);
    }
    return Optional.of(
        new Sorted(
            new LutNetwork(inputs, reads, functions, Lit.map(literals, outputs)),
            IntArrayList.wrap(literals)));
  }
}
