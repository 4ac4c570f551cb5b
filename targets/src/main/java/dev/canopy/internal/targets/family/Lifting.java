package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Makes a circuit of the cells that may change. Each of their LUTs is a {@link Circuit#isCopy
 * copy}, so that the circuit is timed as it stands.
 */
final class Lifting {
  /** {@code literals} has the circuit's for each signal of the file that it still computes. */
  record Lifted(Circuit circuit, Int2IntMap literals) {}

  private final Family family;
  private final CircuitEdit edit;
  private final Int2IntOpenHashMap literals = new Int2IntOpenHashMap();
  private final Map<Integer, Primitive.Lut> luts = new HashMap<>();

  // By their carries: the stage that drives each, and the one that takes it along the chain.
  private final Map<Integer, Integer> drivers = new HashMap<>();
  private final Map<Integer, Integer> takers = new HashMap<>();

  private final Map<Integer, Primitive.Carry> carries = new LinkedHashMap<>();

  private Lifting(Family family, int sources) {
    this.family = family;
    edit = new CircuitEdit(sources);
  }

  /**
   * The circuit between some terminals of a frame.
   *
   * @param sources the signal of each, which is negative if the file has none
   * @param states gives that of a flip-flop, by its cell's name
   */
  static Lifted of(
      Frame frame,
      Family family,
      IntList sources,
      IntList sinks,
      BiFunction<String, Primitive.Flop, State> states) {
    Lifting lifting = new Lifting(family, sources.size());
    lifting.lift(frame, sources, states, any -> false);
    BitSet looped = Topological.amidLoops(lifting.edit.reads());
    if (!looped.isEmpty()) {
      // A stage reads its own carry in a roundabout way, and so must start a new chain.
      lifting = new Lifting(family, sources.size());
      lifting.lift(frame, sources, states, looped::get);
    }
    sinks.intStream().map(lifting::literal).forEach(lifting.edit::addSink);
    CircuitEdit.Built built = lifting.edit.build();
    int[] kept = built.literals().toIntArray();
    Int2IntMap literals = new Int2IntOpenHashMap();
    for (int signal : lifting.literals.keySet().toIntArray()) {
      if (Lit.map(kept, lifting.literal(signal)) >= 0) {
        literals.put(signal, Lit.map(kept, lifting.literal(signal)));
      }
    }
    return new Lifted(built.circuit(), literals);
  }

  private int literal(int signal) {
    return signal == RawModule.ONE ? Lit.TRUE : literals.getOrDefault(signal, Lit.FALSE);
  }

  private int literal(Primitive.Level level) {
    return Lit.notIf(literal(level.signal()), level.low());
  }

  private int[] literals(IntList signals) {
    return signals.intStream().map(this::literal).toArray();
  }

  private void lift(
      Frame frame,
      IntList sources,
      BiFunction<String, Primitive.Flop, State> states,
      IntPredicate unchained) {
    IntStream.range(0, sources.size())
        .filter(i -> sources.getInt(i) >= 0)
        .forEach(i -> literals.put(sources.getInt(i), Lit.of(i + 1)));
    List<Primitive> parts = frame.free().values().stream().flatMap(List::stream).toList();
    parts.stream()
        .flatMapToInt(Primitive::outputs)
        .filter(signal -> signal >= 0)
        .forEach(signal -> literals.put(signal, edit.reserve()));
    for (Primitive part : parts) {
      if (part instanceof Primitive.Carry carry) {
        int node = Lit.node(edit.reserve());
        carries.put(node, carry);
        drivers.put(carry.carryOut(), node);
      } else if (part instanceof Primitive.Lut lut) {
        luts.put(lut.output(), lut);
      }
    }
    carries.forEach(
        (node, carry) -> {
          if (carry.carryIn() >= 0
              && drivers.containsKey(carry.carryIn())
              && !unchained.test(node)) {
            takers.putIfAbsent(carry.carryIn(), node);
          }
        });
    carries.forEach(this::stage);
    frame
        .free()
        .forEach(
            (name, own) -> {
              for (Primitive part : own) {
                if (part instanceof Primitive.Lut lut && lut.output() >= 0) {
                  lut(lut);
                } else if (part instanceof Primitive.Flop flop) {
                  Register register =
                      new Register(
                          states.apply(name, flop),
                          literal(flop.clock().signal()),
                          literal(flop.data()),
                          literal(flop.enable()),
                          literal(flop.reset()),
                          flop.resetValue());
                  edit.set(
                      Lit.node(flop.output() >= 0 ? literal(flop.output()) : edit.reserve()),
                      register);
                }
              }
            });
  }

  private void stage(int node, Primitive.Carry carry) {
    int[] reads = literals(carry.reads());
    int a = edit.lut(reads, new long[] {carry.a()});
    int b = edit.lut(reads, new long[] {carry.b()});
    boolean chained = takers.getOrDefault(carry.carryIn(), 0) == node;
    edit.set(
        node,
        new Stage(
            a,
            b,
            chained ? Lit.of(drivers.getOrDefault(carry.carryIn(), 0)) : literal(carry.carryIn()),
            chained,
            node));
    if (carry.sum() >= 0) {
      edit.replace(Lit.node(literal(carry.sum())), Lit.of(node));
    }
    if (chained) {
      edit.setLut(
          Lit.node(literal(carry.carryIn())), new int[] {a, b, Lit.of(node)}, Circuit.SUM, false);
    }
    if (carry.carryOut() >= 0 && !takers.containsKey(carry.carryOut())) {
      edit.replace(
          Lit.node(literal(carry.carryOut())),
          edit.add(new Stage(Lit.FALSE, Lit.FALSE, Lit.of(node), true, edit.size())));
    }
  }

  /**
   * A LUT takes in those that it joins. One that reads a stage's operands and its carry reads the
   * sum in the place of that.
   */
  private void lut(Primitive.Lut lut) {
    int node = Lit.node(literal(lut.output()));
    IntList leaves = IntArrayList.toList(leaves(lut).filter(signal -> signal >= 0).distinct());
    if (lut.joins() && leaves.size() <= Family.WIDEST_LUT) {
      long[] table = new long[Truth.words(leaves.size())];
      Arrays.setAll(table, word -> value(lut, leaves, word));
      if (family.area(table, leaves.size()) > 0) {
        edit.setLut(node, literals(leaves), table, true);
        return;
      }
    }
    int[] reads = literals(lut.reads());
    long[] table = {lut.table()};
    for (int pin = 0; pin < reads.length; pin++) {
      int stage = takers.getOrDefault(lut.reads().getInt(pin), 0);
      Primitive.Carry carry = carries.get(stage);
      if (carry != null
          && carry
              .reads()
              .intStream()
              .allMatch(
                  signal ->
                      signal < 0 || (signal != carry.carryIn() && lut.reads().contains(signal)))) {
        long[] words =
            LongStream.range(0, reads.length)
                .map(own -> Truth.variableWord((int) own, 0))
                .toArray();
        long[] operands =
            carry
                .reads()
                .intStream()
                .mapToLong(
                    signal ->
                        signal >= 0
                            ? words[lut.reads().indexOf(signal)]
                            : Lit.mask(literal(signal)))
                .toArray();
        words[pin] ^= Truth.evaluate(new long[] {carry.a() ^ carry.b()}, operands, operands.length);
        table = new long[] {Truth.evaluate(table, words, reads.length)};
        reads[pin] = Lit.of(stage);
        break;
      }
    }
    edit.setLut(node, reads, table, true);
  }

  private Optional<Primitive.Lut> joined(Primitive.Lut lut, int pin) {
    return Optional.ofNullable(luts.get(lut.reads().getInt(pin)))
        .filter(any -> lut.joins() && pin > 0 && lut.reads().getInt(pin) >= 0);
  }

  private IntStream leaves(Primitive.Lut lut) {
    return IntStream.range(0, lut.reads().size())
        .flatMap(
            pin ->
                joined(lut, pin)
                    .map(this::leaves)
                    .orElseGet(() -> IntStream.of(lut.reads().getInt(pin))));
  }

  private long value(Primitive.Lut lut, IntList leaves, int word) {
    long[] words = new long[lut.reads().size()];
    Arrays.setAll(
        words,
        pin -> {
          int signal = lut.reads().getInt(pin);
          return joined(lut, pin)
              .map(inner -> value(inner, leaves, word))
              .orElseGet(
                  () ->
                      signal < 0
                          ? Lit.mask(literal(signal))
                          : Truth.variableWord(leaves.indexOf(signal), word));
        });
    return Truth.evaluate(new long[] {lut.table()}, words, words.length);
  }
}
