package dev.canopy.internal.netlist.circuit;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.LutView;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * LUTs, carry chains and flip-flops, between the sources and sinks of all that stays as it is. Node
 * 0 is the constant, then come the sources and the flip-flops, and then the gates in topological
 * order. A gate is a LUT or a {@link Stage}. The arrays that it hands out are its own: do not
 * change them. Immutable.
 */
public final class Circuit implements LutView {
  public static final long[] SUM = Truth.of(3, bits -> Integer.bitCount(bits) % 2 == 1);
  public static final long[] CARRY = Truth.of(3, bits -> Integer.bitCount(bits) > 1);

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Gate(int[] fanins, long[] table, boolean copy, @Nullable Stage stage) {}

  /**
   * All the logic as LUTs.
   *
   * @param logic reads the sources and flip-flops, and gives the sinks and then each flip-flop's
   *     next value
   * @param literals its literal for each node
   */
  public record Flat(LutNetwork logic, IntList literals) {}

  private final int sources;
  private final List<Register> registers;
  private final List<Gate> gates;
  private final IntList sinks;
  private final List<Definition> definitions;
  private final int[] uses;
  private final int[] next;

  Circuit(
      int sources,
      List<Register> registers,
      List<Gate> gates,
      IntList sinks,
      List<Definition> definitions) {
    this.sources = sources;
    this.registers = registers;
    this.gates = gates;
    this.sinks = sinks;
    this.definitions = definitions;
    uses = new int[size()];
    next = new int[size()];
    pins().forEach(literal -> uses[Lit.node(literal)]++);
    for (int node = firstGate(); node < size(); node++) {
      for (int fanin : fanins(node)) {
        uses[fanin]++;
      }
      if (isStage(node) && stage(node).chained()) {
        uses[Lit.node(stage(node).carryIn())]--;
        next[Lit.node(stage(node).carryIn())] = node;
      }
    }
  }

  public int size() {
    return firstGate() + gates.size();
  }

  public int sources() {
    return sources;
  }

  public int firstGate() {
    return 1 + sources + registers.size();
  }

  @Override
  public boolean isGate(int node) {
    return node >= firstGate();
  }

  public boolean isState(int node) {
    return node > sources && !isGate(node);
  }

  public boolean isStage(int node) {
    return isGate(node) && gate(node).stage() != null;
  }

  public boolean isLut(int node) {
    return isGate(node) && gate(node).stage() == null;
  }

  /** Whether it is a LUT that must stay one of its own, whatever others compute. */
  public boolean isCopy(int node) {
    return isGate(node) && gate(node).copy();
  }

  Gate gate(int node) {
    return gates.get(node - firstGate());
  }

  public IntStream states() {
    return IntStream.range(sources + 1, firstGate());
  }

  public IntStream luts() {
    return IntStream.range(firstGate(), size()).filter(this::isLut);
  }

  public List<Register> registers() {
    return registers;
  }

  public Register register(int node) {
    return registers.get(node - sources - 1);
  }

  public Stage stage(int node) {
    return requireNonNull(gate(node).stage());
  }

  /** The nodes that a gate reads. Those of a stage are of its operands and its carry. */
  @Override
  public int[] fanins(int node) {
    return isGate(node) ? gate(node).fanins() : IntArrays.EMPTY_ARRAY;
  }

  @Override
  public long[] table(int node) {
    return gate(node).table();
  }

  /** The literal of each sink. */
  public IntList sinks() {
    return sinks;
  }

  /** The literals of the sinks, and those on the flip-flops' pins. */
  public IntStream pins() {
    return IntStream.concat(sinks.intStream(), registers.stream().flatMapToInt(Register::pins));
  }

  /** The place of a flip-flop's data among the {@link #pins}. */
  public int dataPin(int state) {
    return sinks.size() + (int) register(state).pins().count() * (state - sources - 1) + 1;
  }

  /** How its flip-flops follow from those of the netlist that it was made from. */
  public List<Definition> definitions() {
    return definitions;
  }

  /** How many gates, pins and sinks read a node's value. */
  public int uses(int node) {
    return uses[node];
  }

  /** The stage that takes the carry of this one, or 0. */
  public int next(int stage) {
    return next[stage];
  }

  /** The stages of each chain, from its first. */
  public List<IntList> chains() {
    return IntStream.range(firstGate(), size())
        .filter(node -> isStage(node) && !stage(node).chained())
        .<IntList>mapToObj(
            first -> IntArrayList.toList(IntStream.iterate(first, node -> node != 0, this::next)))
        .toList();
  }

  /** The same with other states for its flip-flops, and other definitions. */
  public Circuit with(IntFunction<State> states, List<Definition> others) {
    return new Circuit(
        sources,
        states().mapToObj(node -> register(node).with(states.apply(node))).toList(),
        gates,
        sinks,
        others);
  }

  /**
   * Adds its gates to a builder, given the literals of its sources and flip-flops there. Returns
   * the literal of each node.
   */
  public int[] addTo(LutNetworkBuilder builder, IntUnaryOperator inputs) {
    int[] literals = new int[size()];
    int[] carries = new int[size()];
    for (int node = 1; node < size(); node++) {
      if (isStage(node)) {
        Stage stage = stage(node);
        int[] reads = {
          Lit.map(literals, stage.a()),
          Lit.map(literals, stage.b()),
          Lit.map(stage.chained() ? carries : literals, stage.carryIn())
        };
        literals[node] = builder.add(reads, SUM);
        carries[node] = builder.add(reads, CARRY);
      } else if (isGate(node)) {
        int[] reads = fanins(node).clone();
        Arrays.setAll(reads, pin -> literals[reads[pin]]);
        literals[node] = builder.add(reads, table(node));
      } else {
        literals[node] = inputs.applyAsInt(node);
      }
    }
    return literals;
  }

  /** Adds the next value of a flip-flop, given what {@link #addTo} returned. */
  public int addNext(LutNetworkBuilder builder, int[] literals, int state) {
    Register own = register(state);
    return builder.add(
        Lit.map(literals, new int[] {own.data(), own.enable(), own.reset(), Lit.of(state)}),
        own.next());
  }

  public Flat flat() {
    LutNetworkBuilder builder = new LutNetworkBuilder(firstGate() - 1);
    int[] literals = addTo(builder, Lit::of);
    int[] outputs =
        IntStream.concat(
                sinks.intStream().map(sink -> Lit.map(literals, sink)),
                states().map(state -> addNext(builder, literals, state)))
            .toArray();
    return new Flat(builder.buildAll(outputs), IntArrayList.wrap(literals));
  }

  /** All the logic as LUTs, with the {@link #pins} as its outputs. */
  public Flat upToPins() {
    LutNetworkBuilder builder = new LutNetworkBuilder(firstGate() - 1);
    int[] literals = addTo(builder, Lit::of);
    return new Flat(
        builder.buildAll(Lit.map(literals, pins().toArray())), IntArrayList.wrap(literals));
  }

  /** The same flip-flops around other logic, which has the ports of {@link #upToPins}. */
  public Circuit around(LutNetwork logic) {
    CircuitEdit edit = new CircuitEdit(this);
    PrimitiveIterator.OfInt outputs =
        Arrays.stream(Lit.map(edit.append(logic, IntUnaryOperator.identity()), logic.outputs()))
            .iterator();
    IntStream.range(0, sinks.size()).forEach(sink -> edit.setSink(sink, outputs.nextInt()));
    states().forEach(state -> edit.set(state, register(state).mapped(any -> outputs.nextInt())));
    return edit.build().circuit();
  }
}
