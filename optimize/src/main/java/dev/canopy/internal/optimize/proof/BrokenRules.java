package dev.canopy.internal.optimize.proof;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the rules of the hardware that a circuit breaks, and the netlist that it was made from
 * kept.
 */
final class BrokenRules {
  private BrokenRules() {}

  /** The first, in words. */
  static Optional<String> find(DeviceNetlist given, Circuit second, List<Definition> definitions) {
    Circuit first = given.circuit();
    IntFunction<String> sinks = sink -> given.frame().sinks().get(sink).key();
    Set<String> present = Comparison.names(second);
    Set<String> related =
        definitions.stream()
            .flatMap(own -> Stream.concat(Stream.of(own.name()), own.arguments().stream()))
            .collect(Collectors.toSet());
    return first.registers().stream()
        .map(Register::state)
        .filter(
            state ->
                state.freedom() == State.Freedom.PINNED
                    && (!present.contains(state.name()) || related.contains(state.name())))
        .map(
            state ->
                "the flip-flop "
                    + BadInput.quote(state.name())
                    + " must stay as it is, and has been moved, merged or copied")
        .findFirst()
        // Logic that must not glitch is in the frame, so what reads it can have none in between.
        .or(
            () ->
                IntStream.range(0, first.sinks().size())
                    .filter(
                        sink ->
                            given.sensitive().contains(given.frame().sinks().get(sink).signal())
                                && second.isGate(Lit.node(second.sinks().getInt(sink))))
                    .mapToObj(
                        sink ->
                            sinks.apply(sink) + " must not glitch, and has come to read new logic")
                    .findFirst())
        .or(
            () ->
                second.registers().stream()
                    .filter(
                        own ->
                            second.isGate(Lit.node(own.clock()))
                                || second.isGate(Lit.node(own.timebase().resetAtOnce())))
                    .map(
                        own ->
                            "the clock or the reset of "
                                + BadInput.quote(own.state().name())
                                + " must not glitch, and has come to read new logic")
                    .findFirst())
        .or(() -> Crossings.find(given.pack(first), given.pack(second), sinks));
  }
}
