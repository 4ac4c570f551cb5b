package dev.canopy.internal.netlist.circuit;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Topological;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Makes a circuit of a {@link CircuitEdit}. A {@link LutNetworkBuilder} cleans the LUTs. To it each
 * node of the edit is an input, by which it knows the sources, flip-flops, stages and copies under
 * their own numbers.
 */
final class Tidying {
  private final CircuitEdit edit;
  private final LutNetworkBuilder builder;
  private final int[] literals;
  private final BitSet changed = new BitSet();
  private final Map<Integer, Stage> stages = new HashMap<>();
  private final Map<Integer, Register> registers = new TreeMap<>();

  /** For each copy, the builder's LUT that it is a copy of. */
  private final Int2IntOpenHashMap originals = new Int2IntOpenHashMap();

  Tidying(CircuitEdit edit) {
    this.edit = edit;
    builder = new LutNetworkBuilder(edit.size() - 1);
    literals = Lit.tableWithInputs(edit.size(), edit.size() - 1);
  }

  CircuitEdit.Built run() {
    for (int node : Topological.order(edit.reads(), IntStream.range(0, edit.size()).toArray())) {
      Circuit.Gate gate = edit.gates.get(node);
      if (gate != null) {
        clean(node, gate);
      }
    }
    edit.registers.forEach(
        (node, register) -> {
          registers.put(node, register.mapped(this::pin));
          if (edit.changed.get(node)) {
            changed.set(node);
            register.pins().forEach(pin -> changed.set(Lit.node(literal(pin))));
          }
        });
    IntList sinks = IntArrayList.toList(edit.sinks.intStream().map(this::pin));
    return numbered(sinks, live(sinks));
  }

  private int literal(int ofEdit) {
    return Lit.map(literals, edit.resolved(ofEdit));
  }

  private int pin(int ofEdit) {
    if (edit.resolved(ofEdit) != ofEdit) {
      changed.set(Lit.node(literal(ofEdit)));
    }
    return literal(ofEdit);
  }

  private void clean(int node, Circuit.Gate gate) {
    Stage stage = gate.stage();
    boolean touched = edit.changed.get(node);
    if (stage != null) {
      stages.put(
          node,
          new Stage(
              pin(stage.a()),
              pin(stage.b()),
              stage.chained() ? stage.carryIn() : pin(stage.carryIn()),
              stage.chained(),
              stage.tag()));
    } else {
      int[] reads = gate.fanins().clone();
      for (int pin = 0; pin < reads.length; pin++) {
        touched |= edit.resolved(reads[pin]) != reads[pin];
        reads[pin] = literal(reads[pin]);
      }
      int literal = builder.add(reads, gate.table());
      boolean isLut =
          builder.isGate(Lit.node(literal))
              && Arrays.stream(reads).noneMatch(read -> Lit.node(read) == Lit.node(literal));
      if (gate.copy() && isLut) {
        originals.put(node, Lit.node(literal));
      }
      literals[node] = gate.copy() && isLut ? Lit.of(node, Lit.isComplemented(literal)) : literal;
    }
    if (touched) {
      changed.set(Lit.node(literals[node]));
    }
  }

  private int[] fanins(int node) {
    Stage stage = builder.isGate(node) ? null : stages.get(node);
    return stage != null
        ? new int[] {Lit.node(stage.a()), Lit.node(stage.b()), Lit.node(stage.carryIn())}
        : builder.fanins(originals.getOrDefault(node, node));
  }

  private BitSet live(IntList sinks) {
    IntArrayList open = IntArrayList.toList(sinks.intStream().map(Lit::node));
    registers.forEach(
        (node, register) -> {
          if (register.state().freedom() != State.Freedom.FREE
              && edit.resolved(Lit.of(node)) == Lit.of(node)) {
            open.add(node.intValue());
          }
        });
    BitSet live = new BitSet();
    while (!open.isEmpty()) {
      int node = open.popInt();
      if (!live.get(node)) {
        live.set(node);
        Register register = builder.isGate(node) ? null : registers.get(node);
        open.addElements(
            open.size(),
            register != null ? register.pins().map(Lit::node).toArray() : fanins(node));
      }
    }
    return live;
  }

  private CircuitEdit.Built numbered(IntList sinks, BitSet live) {
    registers.keySet().removeIf(node -> !live.get(node));
    int[] numbers = new int[builder.size()];
    Arrays.setAll(numbers, node -> node <= edit.sources ? Lit.of(node) : -2);
    int next = edit.sources + 1;
    for (int node : registers.keySet()) {
      numbers[node] = Lit.of(next++);
    }
    int[][] fanins = new int[builder.size()][];
    Arrays.setAll(fanins, node -> live.get(node) ? fanins(node) : IntArrays.EMPTY_ARRAY);
    int[] roots =
        IntStream.concat(
                registers.values().stream().flatMapToInt(Register::pins), sinks.intStream())
            .map(Lit::node)
            .toArray();
    List<Circuit.Gate> gates = new ArrayList<>();
    for (int node : Topological.order(fanins, roots)) {
      if (numbers[node] < 0) {
        gates.add(gate(node, fanins[node], numbers));
        numbers[node] = Lit.of(next++);
      }
    }
    IntUnaryOperator numbering = literal -> Lit.map(numbers, literal);
    BitSet marked = new BitSet();
    changed.stream()
        .filter(node -> node > 0 && numbers[node] >= 0)
        .forEach(node -> marked.set(Lit.node(numbers[node])));
    return new CircuitEdit.Built(
        new Circuit(
            edit.sources,
            registers.values().stream().map(register -> register.mapped(numbering)).toList(),
            gates,
            IntArrayList.toList(sinks.intStream().map(numbering)),
            List.copyOf(edit.definitions)),
        IntArrayList.toList(
            IntStream.range(0, edit.size())
                .map(node -> numbering.applyAsInt(literal(Lit.of(node))))),
        marked);
  }

  private Circuit.Gate gate(int node, int[] fanins, int[] numbers) {
    int[] reads = new int[fanins.length];
    for (int pin = 0; pin < reads.length; pin++) {
      if (numbers[fanins[pin]] < 0) {
        throw new IllegalStateException("an edit has closed a loop");
      }
      reads[pin] = Lit.node(numbers[fanins[pin]]);
    }
    Stage stage = builder.isGate(node) ? null : stages.get(node);
    return stage == null
        ? new Circuit.Gate(
            reads,
            builder.table(originals.getOrDefault(node, node)),
            originals.containsKey(node),
            null)
        : new Circuit.Gate(
            reads,
            Circuit.SUM,
            false,
            new Stage(
                Lit.map(numbers, stage.a()),
                Lit.map(numbers, stage.b()),
                Lit.map(numbers, stage.carryIn()),
                stage.chained(),
                stage.tag()));
  }
}
