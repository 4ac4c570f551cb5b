package dev.canopy.internal.optimize.move;

import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.Limit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** What a circuit gets before any search, since it can only gain by that. */
public final class Cleaning {
  private Cleaning() {}

  /** The circuit with no LUT as a copy, and with none of more than {@code widest} inputs. */
  public static Circuit loosened(Circuit circuit, int widest) {
    CircuitEdit edit = new CircuitEdit(circuit);
    circuit
        .luts()
        .forEach(
            lut ->
                edit.replace(
                    lut,
                    split(
                        Arrays.stream(circuit.fanins(lut)).map(Lit::of).toArray(),
                        circuit.table(lut),
                        widest,
                        edit)));
    return edit.build().circuit();
  }

  private static int split(int[] literals, long[] table, int widest, CircuitEdit edit) {
    ToLongFunction<long[]> width =
        own -> IntStream.range(0, literals.length).filter(pin -> Truth.dependsOn(own, pin)).count();
    if (width.applyAsLong(table) <= widest) {
      return edit.lut(literals, table);
    }
    int select =
        IntStream.range(0, literals.length)
            .filter(pin -> Truth.dependsOn(table, pin))
            .boxed()
            .min(
                Comparator.comparingLong(
                    pin ->
                        width.applyAsLong(Truth.cofactor(table, pin, false))
                            + width.applyAsLong(Truth.cofactor(table, pin, true))))
            .orElseThrow();
    return edit.mux(
        literals[select],
        split(literals, Truth.cofactor(table, select, true), widest, edit),
        split(literals, Truth.cofactor(table, select, false), widest, edit));
  }

  /**
   * The circuit without the flip-flops that can take no value but their first, and with one for all
   * that start alike and have equal signals on their pins. That looks at no other state. Nothing if
   * there are none.
   */
  public static Optional<Circuit> merged(Circuit circuit, Toolkit tools, Limit limit) {
    Circuit.Flat flat = circuit.flat();
    AigBuilder gates = new AigBuilder(flat.logic().inputs(), 4 * flat.logic().gateCount());
    int[] literals =
        Lit.map(
            tools.structures().decompose(flat.logic(), gates, new SplittableRandom(1)),
            flat.literals().toIntArray());
    int[] classes =
        Lit.map(
            tools.sweep(gates.buildAll(new int[0]), 0, MergeGuard.none(), limit).representatives(),
            literals);
    CircuitEdit edit = new CircuitEdit(circuit);
    Map<Register, Integer> leaders = new HashMap<>();
    for (int node :
        circuit
            .states()
            .filter(own -> circuit.register(own).state().freedom() == State.Freedom.FREE)
            .toArray()) {
      Register pins = circuit.register(node).mapped(literal -> Lit.map(classes, literal));
      State state = pins.state();
      int initial = Lit.of(0, state.initial());
      if ((pins.data() == initial || pins.data() == Lit.of(node) || pins.enable() == Lit.FALSE)
          && (pins.reset() == Lit.FALSE || pins.resetValue() == state.initial())) {
        edit.define(Definition.constant(state.name(), state.initial()));
        edit.replace(node, initial);
        continue;
      }
      Integer leader =
          leaders.putIfAbsent(
              pins.with(
                  new State(
                      "",
                      "",
                      state.falling(),
                      state.timing(),
                      state.initial(),
                      state.variant(),
                      state.freedom(),
                      state.paths())),
              node);
      if (leader != null) {
        edit.define(Definition.equal(state.name(), circuit.register(leader).state().name(), false));
        edit.replace(node, Lit.of(leader));
      }
    }
    return Optional.of(edit.build().circuit())
        .filter(own -> own.definitions().size() > circuit.definitions().size());
  }
}
