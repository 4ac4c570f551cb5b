package dev.canopy.internal.netlist.state;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Shell;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * An edge-triggered latch, or a cell that is known to be one bit of state.
 *
 * @param initial false also where the file leaves it open
 * @param resetValue false without a reset
 */
public record FlipFlop(
    String input,
    String output,
    Control control,
    boolean initial,
    boolean resetValue,
    List<Annotation> annotations) {

  /** Those of the latches, and then those of the cells. */
  public static List<FlipFlop> allOf(Shell shell) {
    Set<String> sources = new HashSet<>(shell.sources());
    Set<String> sinks = new HashSet<>(shell.sinks());
    shell.inouts().forEach(sources::remove);
    return Stream.concat(
            shell.latches().stream().flatMap(latch -> of(latch).stream()),
            shell.cells().stream().flatMap(cell -> FlipFlopCells.read(cell, shell).stream()))
        .filter(own -> sources.contains(own.output) && sinks.contains(own.input))
        .filter(
            own ->
                Stream.concat(own.control.enable().stream(), own.control.reset().stream())
                    .allMatch(signal -> sinks.contains(signal.net())))
        .toList();
  }

  private static Optional<FlipFlop> of(Latch latch) {
    Optional<Latch.Trigger> trigger = Optional.ofNullable(latch.trigger());
    if (trigger.filter(own -> own.type().startsWith("a")).isPresent()) {
      return Optional.empty();
    }
    Control control =
        new Control(
            Control.Family.LATCH,
            trigger.map(own -> new Control.Signal(own.clock(), own.type().equals("fe"))),
            Optional.empty(),
            Optional.empty(),
            Control.Reset.NONE);
    return Optional.of(
        new FlipFlop(
            latch.input(),
            latch.output(),
            control,
            latch.initial() == 1,
            false,
            latch.annotations()));
  }

  Latch asLatch() {
    return new Latch(
        input,
        output,
        control
            .clock()
            .map(edge -> new Latch.Trigger(edge.low() ? "fe" : "re", edge.net()))
            .orElse(null),
        initial ? 1 : 0,
        annotations);
  }
}
