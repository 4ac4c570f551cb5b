package dev.canopy.internal.netlist.circuit;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Changes to a {@link Circuit}. Its nodes keep their numbers here and new ones follow, in any
 * order, so long as no gate comes to read itself. For one thread.
 */
public final class CircuitEdit {
  private static final long[] AND = Truth.of(2, bits -> bits == 3);
  private static final long[] XOR = Truth.of(2, bits -> bits == 1 || bits == 2);
  private static final long[] MUX = Truth.of(3, bits -> (bits >> (1 + (bits & 1)) & 1) != 0);

  /**
   * The circuit after the changes.
   *
   * @param literals for each node of the edit, its literal there or a negative number
   * @param changed the nodes there that are new, or at which a gate or a pin has changed
   */
  public record Built(Circuit circuit, IntList literals, BitSet changed) {}

  final int sources;

  /** The fanins of these are literals. Null for a node that is no gate. */
  final List<Circuit.@Nullable Gate> gates = new ArrayList<>();

  final Map<Integer, Register> registers = new TreeMap<>();
  final IntArrayList sinks;
  final List<Definition> definitions;
  final BitSet changed = new BitSet();
  private final Int2IntOpenHashMap successors = new Int2IntOpenHashMap();

  /** Starts with nothing but sources. */
  public CircuitEdit(int sources) {
    this.sources = sources;
    gates.addAll(Collections.nCopies(sources + 1, null));
    sinks = new IntArrayList();
    definitions = new ArrayList<>();
  }

  public CircuitEdit(Circuit circuit) {
    this(circuit.sources());
    circuit.registers().forEach(this::add);
    for (int node = circuit.firstGate(); node < circuit.size(); node++) {
      Circuit.Gate gate = circuit.gate(node);
      int[] literals = gate.fanins().clone();
      for (int pin = 0; pin < literals.length; pin++) {
        literals[pin] = Lit.of(literals[pin]);
      }
      gates.add(new Circuit.Gate(literals, gate.table(), gate.copy(), gate.stage()));
    }
    sinks.addAll(circuit.sinks());
    definitions.addAll(circuit.definitions());
    changed.clear();
  }

  public int size() {
    return gates.size();
  }

  /** The literal of a new node, which must be set or replaced. */
  public int reserve() {
    changed.set(size());
    gates.add(null);
    return Lit.of(size() - 1);
  }

  public int lut(int[] literals, long[] table) {
    return setLut(Lit.node(reserve()), literals, table, false);
  }

  /** A {@code copy} is not merged with equal LUTs. Returns the node's literal. */
  public int setLut(int node, int[] literals, long[] table, boolean copy) {
    gates.set(node, new Circuit.Gate(literals, table, copy, null));
    changed.set(node);
    return Lit.of(node);
  }

  /**
   * Adds the LUTs of a network, given the node here for each of its inputs. Returns the literal of
   * each of its nodes.
   */
  public int[] append(LutNetwork logic, IntUnaryOperator inputs) {
    int[] literals = new int[logic.size()];
    for (int node = 1; node < logic.size(); node++) {
      literals[node] =
          logic.isGate(node)
              ? lut(
                  Arrays.stream(logic.fanins(node)).map(fanin -> literals[fanin]).toArray(),
                  logic.table(node))
              : Lit.of(inputs.applyAsInt(node));
    }
    return literals;
  }

  public int and(int a, int b) {
    return lut(new int[] {a, b}, AND);
  }

  public int or(int a, int b) {
    return Lit.not(and(Lit.not(a), Lit.not(b)));
  }

  public int xor(int a, int b) {
    return lut(new int[] {a, b}, XOR);
  }

  public int mux(int select, int ifTrue, int ifFalse) {
    return lut(new int[] {select, ifFalse, ifTrue}, MUX);
  }

  public int add(Stage stage) {
    return set(Lit.node(reserve()), stage);
  }

  public int set(int node, Stage stage) {
    gates.set(node, new Circuit.Gate(IntArrays.EMPTY_ARRAY, Circuit.SUM, false, stage));
    changed.set(node);
    return Lit.of(node);
  }

  public int add(Register register) {
    return set(Lit.node(reserve()), register);
  }

  public int set(int node, Register register) {
    registers.put(node, register);
    changed.set(node);
    return Lit.of(node);
  }

  public void addSink(int literal) {
    sinks.add(literal);
  }

  public void setSink(int sink, int literal) {
    sinks.set(sink, literal);
  }

  /**
   * Lets all that read a node's value read a literal instead. A stage still passes its carry on.
   */
  public void replace(int node, int literal) {
    if (literal != Lit.of(node)) {
      successors.put(node, literal);
    }
  }

  public void define(Definition definition) {
    definitions.add(definition);
  }

  int resolved(int literal) {
    int at = literal;
    while (successors.containsKey(Lit.node(at))) {
      at = successors.get(Lit.node(at)) ^ (at & 1);
    }
    return at;
  }

  /** For each node, those that it reads within a cycle. */
  public int[][] reads() {
    int[][] reads = new int[size()][];
    for (int node = 0; node < reads.length; node++) {
      Circuit.Gate gate = gates.get(node);
      Stage stage = gate == null ? null : gate.stage();
      reads[node] =
          gate == null
              ? IntArrays.EMPTY_ARRAY
              : stage == null
                  ? gate.fanins().clone()
                  : new int[] {stage.a(), stage.b(), stage.carryIn()};
      for (int pin = 0; pin < reads[node].length; pin++) {
        reads[node][pin] =
            Lit.node(
                stage != null && stage.chained() && pin == 2
                    ? stage.carryIn()
                    : resolved(reads[node][pin]));
      }
    }
    return reads;
  }

  /** Folds constants and inverters, merges equal LUTs, and drops what nothing needs. */
  public Built build() {
    return new Tidying(this).run();
  }

  /** Whether some gate has come to read itself, so that nothing can be built. */
  public boolean hasLoop() {
    int[][] reads = reads();
    int[] ranks = new int[reads.length];
    int rank = 0;
    for (int node : Topological.order(reads, IntStream.range(0, reads.length).toArray())) {
      ranks[node] = ++rank;
      for (int fanin : reads[node]) {
        if (ranks[fanin] == 0 || fanin == node) {
          return true;
        }
      }
    }
    return false;
  }
}
