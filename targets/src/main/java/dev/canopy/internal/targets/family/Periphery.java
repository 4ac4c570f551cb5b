package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Timing;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * What a {@link Frame} adds to the area and the paths of any circuit in it. Immutable.
 *
 * @param sources for each, where its paths come from
 * @param sinks for each, where its paths lead
 * @param passages how many of its cells pass signals on within a cycle
 * @param softness see {@link Timing}
 */
public record Periphery(
    Grade grade,
    Clocking clocking,
    List<Way> sources,
    List<Way> sinks,
    int passages,
    int area,
    double softness) {
  /**
   * A class of launches or captures, or the number of a cell that paths run through. Either is
   * negative if it has none.
   */
  public record Way(int event, int passage, int delay) {}

  /**
   * {@code usualPeriod} is as in {@link ClockTree#clocking}. The tree must have seen all
   * flip-flops.
   */
  static Periphery of(Frame frame, Family family, Grade grade, ClockTree tree, double usualPeriod) {
    Map<String, Integer> passages = new HashMap<>();
    BiFunction<Frame.Terminal, Boolean, Way> way =
        (terminal, starts) -> {
          RawCell cell =
              terminal.owner() == Frame.Owner.CELL ? frame.fixed().get(terminal.name()) : null;
          PortTiming timing =
              cell != null
                  ? PortTiming.of(cell, terminal.port(), family, grade)
                  : terminal.owner() == Frame.Owner.WIRE
                      ? PortTiming.IDLE
                      // As if a flip-flop stood there.
                      : PortTiming.of(
                          PortTiming.Role.PAD,
                          starts
                              ? grade.cell("clockToOut")
                              : grade.wire("lut") + grade.cell("lut"));
          if (timing.role() == PortTiming.Role.IDLE || timing.role() == PortTiming.Role.THROUGH) {
            return new Way(
                -1,
                timing.role() == PortTiming.Role.IDLE
                    ? -1
                    : passages.computeIfAbsent(terminal.name(), any -> passages.size()),
                timing.delay());
          }
          Clocking.Role role =
              timing.role() == PortTiming.Role.CLOCKED
                  ? Clocking.Role.CLOCKED
                  : timing.role() == PortTiming.Role.PAD
                      ? Clocking.Role.PORT
                      : Clocking.Role.ASYNCHRONOUS;
          Primitive.Level clock =
              cell == null
                  ? Primitive.Level.NEVER
                  : new Primitive.Level(cell.signal(timing.clock()), timing.falling());
          IntArrayList own = IntArrayList.of(terminal.signal());
          if (cell != null) {
            cell.connections()
                .forEach(
                    (port, bits) ->
                        own.addAll(
                            cell.direction(port) == Cell.Direction.IN ? IntList.of() : bits));
          }
          return new Way(
              starts ? tree.launch(role, clock, own) : tree.capture(role, clock, own),
              -1,
              timing.delay());
        };
    List<Way> sources = frame.sources().stream().map(source -> way.apply(source, true)).toList();
    List<Way> sinks = frame.sinks().stream().map(sink -> way.apply(sink, false)).toList();
    return new Periphery(
        grade,
        tree.clocking(usualPeriod),
        sources,
        sinks,
        passages.size(),
        family.area(frame.fixed().values()),
        grade.softness());
  }

  Periphery withSoftness(double other) {
    return new Periphery(grade, clocking, sources, sinks, passages, area, other);
  }
}
