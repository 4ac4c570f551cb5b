package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.optimize.proof.StateMiter;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.targets.family.Primitive;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** Proves one change to a layout. It trusts nothing that made the change. */
final class LayoutProof {
  private LayoutProof() {}

  /**
   * @throws Disproof if the layout has come to do something else
   */
  static boolean admits(Fixtures fixtures, Layout before, Layout after, Judge judge) {
    IntSet driven = IntOpenHashSet.toSet(outputs(before));
    // The controls go by the netlist's signals. Those are roots, and so are compared too.
    IntStream controls =
        fixtures.models.values().stream()
            .flatMapToInt(model -> model.flop().inputs().skip(1))
            .filter(signal -> signal >= 0)
            .map(signal -> ~signal);
    IntStream reads =
        IntStream.concat(
            before.luts().stream().flatMapToInt(Layout.Lut::inputs),
            before.flipFlops().stream().mapToInt(Layout.FlipFlop::data));
    int[] sources =
        IntStream.concat(controls, reads.filter(signal -> !driven.contains(signal)))
            .distinct()
            .sorted()
            .toArray();
    int[] sinks = fixtures.roots.intStream().filter(driven::contains).sorted().toArray();
    try {
      StateMiter miter =
          new StateMiter(
              circuit(fixtures, before, sources, sinks),
              circuit(fixtures, after, sources, sinks),
              after.definitions().subList(before.definitions().size(), after.definitions().size()));
      return judge.admits("rework", miter.first(), miter.second(), new Trail(), PathRule.NONE);
    } catch (StateMiter.Unfounded e) {
      throw new IllegalStateException("after rework, " + e.getMessage(), e);
    }
  }

  private static IntStream outputs(Layout layout) {
    return IntStream.concat(
        layout.luts().stream().mapToInt(Layout.Lut::output),
        layout.flipFlops().stream().mapToInt(Layout.FlipFlop::output));
  }

  private static Circuit circuit(Fixtures fixtures, Layout layout, int[] sources, int[] sinks) {
    CircuitEdit edit = new CircuitEdit(sources.length);
    Map<Integer, Integer> literals = new HashMap<>();
    IntStream.range(0, sources.length)
        .forEach(source -> literals.put(sources[source], Lit.of(source + 1)));
    outputs(layout).forEach(signal -> literals.put(signal, edit.reserve()));
    IntUnaryOperator literal = signal -> requireNonNull(literals.get(signal));
    ToIntFunction<Primitive.Level> control =
        level ->
            Lit.notIf(
                level.signal() >= 0
                    ? literal.applyAsInt(~level.signal())
                    : Lit.of(0, level.signal() == RawModule.ONE),
                level.low());
    for (Layout.Lut lut : layout.luts()) {
      edit.setLut(
          Lit.node(literal.applyAsInt(lut.output())),
          lut.reads()
              .intStream()
              .map(signal -> signal < 0 ? Lit.FALSE : literal.applyAsInt(signal))
              .toArray(),
          new long[] {lut.table()},
          false);
    }
    for (Layout.FlipFlop flipFlop : layout.flipFlops()) {
      Fixtures.Model model = requireNonNull(fixtures.models.get(flipFlop.origin()));
      Primitive.Flop flop = model.flop();
      State state =
          new State(
              flipFlop.name(),
              flipFlop.origin(),
              false,
              flop.timing(),
              flop.initial(),
              flop.variant(),
              State.Freedom.PINNED,
              model.paths());
      edit.set(
          Lit.node(literal.applyAsInt(flipFlop.output())),
          new Register(
              state,
              control.applyAsInt(flop.clock()),
              literal.applyAsInt(flipFlop.data()),
              control.applyAsInt(flop.enable()),
              control.applyAsInt(flop.reset()),
              flop.resetValue()));
    }
    Arrays.stream(sinks).map(literal).forEach(edit::addSink);
    return edit.build().circuit();
  }
}
