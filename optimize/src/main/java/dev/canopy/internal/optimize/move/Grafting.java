package dev.canopy.internal.optimize.move;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Frame;
import dev.canopy.internal.targets.family.NetNames;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Gives a netlist the logic, the carry chains and the flip-flops' pins of an earlier result,
 * wherever those are proved to do the same. The design may have changed since. Flip-flops are
 * paired by the names of their outputs, and other signals by their pins.
 */
public final class Grafting {
  private static final int CONFLICTS = 3000;

  private final Circuit circuit;
  private final Circuit old;
  private final CircuitEdit edit;

  /**
   * For each node of the earlier circuit, its literal in the edit; negative if it reads what is
   * gone.
   */
  private final int[] literals;

  /** For each flip-flop and each sink that has a counterpart, that one. */
  private final Map<Integer, Integer> states = new TreeMap<>();

  private final Map<Integer, Integer> sinks = new TreeMap<>();

  private Grafting(DeviceNetlist given, DeviceNetlist earlier) {
    circuit = given.circuit();
    old = earlier.circuit();
    edit = new CircuitEdit(circuit);
    literals = new int[old.size()];
    Arrays.fill(literals, 1, literals.length, -2);
    ToIntFunction<String> sourceOf = Names.places(keys(given.frame().sources()));
    List<String> sources = keys(earlier.frame().sources());
    IntStream.range(0, sources.size())
        .filter(source -> sourceOf.applyAsInt(sources.get(source)) >= 0)
        .forEach(
            source -> literals[source + 1] = Lit.of(sourceOf.applyAsInt(sources.get(source)) + 1));
    matchStates(given, earlier);
    IntStream.range(old.firstGate(), old.size()).forEach(this::addGate);
    ToIntFunction<String> sinkOf = Names.places(keys(earlier.frame().sinks()));
    List<String> own = keys(given.frame().sinks());
    IntStream.range(0, own.size())
        .filter(
            sink ->
                sinkOf.applyAsInt(own.get(sink)) >= 0
                    && literal(old.sinks().getInt(sinkOf.applyAsInt(own.get(sink)))) >= 0)
        .forEach(sink -> sinks.put(sink, sinkOf.applyAsInt(own.get(sink))));
    states
        .entrySet()
        .removeIf(
            pair -> !mayStand(circuit.register(pair.getKey()), old.register(pair.getValue())));
  }

  /** Nothing if no part of the earlier result fits. The result has yet to be proved. */
  public static Optional<Circuit> of(
      DeviceNetlist given, DeviceNetlist earlier, Structures structures, BooleanSupplier stop) {
    return Optional.of(given)
        .filter(any -> given.family().equals(earlier.family()))
        .flatMap(any -> new Grafting(given, earlier).run(structures, stop));
  }

  private static List<String> keys(List<Frame.Terminal> terminals) {
    return terminals.stream().map(Frame.Terminal::key).toList();
  }

  /** A flip-flop that drives no wire of the user's goes by its cell's name. */
  private static List<String> names(DeviceNetlist netlist) {
    return netlist.circuit().registers().stream()
        .map(register -> register.state().name())
        .map(
            name ->
                netlist
                    .family()
                    .primitives(
                        requireNonNull(netlist.module().cells().get(name)),
                        () -> RawModule.FLOATING)
                    .get(0)
                    .outputs()
                    .mapToObj(netlist.names()::of)
                    .filter(NetNames.Name::users)
                    .map(NetNames.Name::text)
                    .findFirst()
                    .orElse(name))
        .toList();
  }

  /** A copy stands for its original, and can be made again. */
  private void matchStates(DeviceNetlist given, DeviceNetlist earlier) {
    ToIntFunction<String> stateOf = Names.places(names(given));
    ToIntFunction<String> cellOf =
        Names.places(
            circuit.registers().stream().map(register -> register.state().name()).toList());
    List<String> names = names(earlier);
    Map<String, Integer> byCell = new HashMap<>();
    for (int index = 0; index < names.size(); index++) {
      String cell = old.registers().get(index).state().name();
      int state =
          stateOf.applyAsInt(names.get(index)) >= 0
              ? stateOf.applyAsInt(names.get(index))
              : cellOf.applyAsInt(cell);
      byCell.put(cell, old.sources() + 1 + index);
      if (state >= 0) {
        literals[old.sources() + 1 + index] = Lit.of(circuit.sources() + 1 + state);
        states.put(circuit.sources() + 1 + state, old.sources() + 1 + index);
      }
    }
    for (Definition definition :
        Definition.parse(earlier.module().attributes().getOrDefault(DeviceNetlist.RECORD, ""))
            .orElse(List.of())) {
      Integer copy = byCell.get(definition.name());
      Integer original =
          definition.arguments().size() == 1 ? byCell.get(definition.arguments().get(0)) : null;
      if (copy != null && original != null && literals[copy] < 0) {
        literals[copy] = literals[original] ^ (int) (definition.table() & 1);
      }
    }
  }

  private int literal(int earlier) {
    return Lit.map(literals, earlier);
  }

  private void addGate(int node) {
    if (old.isLut(node)
        && Arrays.stream(old.fanins(node)).allMatch(fanin -> literals[fanin] >= 0)) {
      literals[node] =
          edit.lut(
              Arrays.stream(old.fanins(node)).map(fanin -> literals[fanin]).toArray(),
              old.table(node));
    } else if (old.isStage(node)) {
      Stage stage = old.stage(node);
      if (IntStream.of(stage.a(), stage.b(), stage.carryIn())
          .allMatch(read -> literal(read) >= 0)) {
        literals[node] =
            edit.add(
                new Stage(
                    literal(stage.a()),
                    literal(stage.b()),
                    literal(stage.carryIn()),
                    stage.chained(),
                    edit.size()));
      }
    }
  }

  private boolean mayStand(Register own, Register other) {
    if (own.state().freedom() == State.Freedom.PINNED
        || other.pins().anyMatch(pin -> literal(pin) < 0)) {
      return false;
    }
    Register mapped = other.mapped(this::literal);
    return mapped.timebase().equals(own.timebase())
        && other.state().timing() == own.state().timing()
        && other.state().initial() == own.state().initial()
        && (!own.resetsAtOnce() || own.resetValue() == other.resetValue());
  }

  private Optional<Circuit> run(Structures structures, BooleanSupplier stop) {
    LutNetworkBuilder builder = new LutNetworkBuilder(circuit.firstGate() - 1);
    int[] first = circuit.addTo(builder, Lit::of);
    int[] second = old.addTo(builder, node -> Math.max(Lit.FALSE, literals[node]));
    LutNetwork both =
        builder.build(
            Stream.of(
                    states.keySet().stream()
                            .mapToInt(state -> circuit.addNext(builder, first, state)),
                        sinks.keySet().stream()
                            .mapToInt(sink -> Lit.map(first, circuit.sinks().getInt(sink))),
                    states.values().stream().mapToInt(state -> old.addNext(builder, second, state)),
                        sinks.values().stream()
                            .mapToInt(sink -> Lit.map(second, old.sinks().getInt(sink))))
                .flatMapToInt(own -> own)
                .toArray());
    AigBuilder gates = new AigBuilder(both.inputs(), 4 * both.gateCount());
    int pairs = both.outputCount() / 2;
    int[] merged =
        Equivalence.merged(
            gates.build(
                Lit.map(
                    structures.decompose(both, gates, new SplittableRandom(1)), both.outputs())),
            pairs,
            CONFLICTS,
            stop);
    PrimitiveIterator.OfInt pair = IntStream.range(0, pairs).iterator();
    IntPredicate equal = index -> merged[index] == merged[pairs + index];
    states.forEach(
        (state, other) -> {
          if (equal.test(pair.nextInt())) {
            edit.set(
                state,
                old.register(other).mapped(this::literal).with(circuit.register(state).state()));
          }
        });
    sinks.forEach(
        (sink, other) -> {
          if (equal.test(pair.nextInt())) {
            edit.setSink(sink, literal(old.sinks().getInt(other)));
          }
        });
    return IntStream.range(0, pairs).anyMatch(equal)
        ? Optional.of(edit.build().circuit())
        : Optional.empty();
  }
}
