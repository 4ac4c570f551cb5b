package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Timing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
          return new Way(
              tree.event(starts, timing, Optional.ofNullable(cell), terminal.signal()),
              timing.role() == PortTiming.Role.THROUGH
                  ? passages.computeIfAbsent(terminal.name(), any -> passages.size())
                  : -1,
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
