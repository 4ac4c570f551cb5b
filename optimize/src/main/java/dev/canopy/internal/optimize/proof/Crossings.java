package dev.canopy.internal.optimize.proof;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Timing;
import dev.canopy.internal.targets.timing.TimingGraph;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Finds the signals that a changed circuit takes from one clock to another, or round a loop, and
 * that the first did not.
 */
final class Crossings {
  private Crossings() {}

  /** The first, in words. {@code sinks} names those of the frame. */
  static Optional<String> find(Packed before, Packed after, IntFunction<String> sinks) {
    if (after.timing().graph().hasLoop() && !before.timing().graph().hasLoop()) {
      return Optional.of("the second design has a new loop");
    }
    Set<String> known = all(before, sinks);
    return all(after, sinks).stream()
        .filter(crossing -> !known.contains(crossing))
        .findFirst()
        .map(crossing -> crossing + ", which is a new crossing");
  }

  private static Set<String> all(Packed packed, IntFunction<String> sinks) {
    Timing timing = packed.timing();
    TimingGraph graph = timing.graph();
    Clocking clocking = graph.clocking();
    Set<String> crossings = new LinkedHashSet<>();
    for (int end : IntStream.range(0, graph.edges()).filter(graph::isEnd).toArray()) {
      int own = clocking.captures().get(graph.capture(end)).clock();
      timing
          .launchesAt(graph.from(end))
          .mapToObj(clocking.launches()::get)
          .filter(
              launch ->
                  launch.role() == Clocking.Role.ASYNCHRONOUS
                      || (launch.role() == Clocking.Role.CLOCKED && launch.clock() != own))
          .forEach(
              launch ->
                  crossings.add(
                      pin(packed, end, sinks)
                          + " has come to read signals of "
                          + (launch.clock() == Clocking.NO_CLOCK
                              ? "a cell of unknown timing"
                              : "the clock "
                                  + BadInput.quote(clocking.clocks().get(launch.clock()).name()))));
    }
    return crossings;
  }

  private static String pin(Packed packed, int end, IntFunction<String> sinks) {
    int owner = packed.owner(end);
    if (owner < 0) {
      return sinks.apply(-1 - owner);
    }
    return "the "
        + packed.pin(end).word()
        + " of the flip-flop '"
        + packed.circuit().register(owner).state().name()
        + "'";
  }
}
