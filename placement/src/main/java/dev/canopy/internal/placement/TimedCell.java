package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.timing.TimingGraph;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A packed cell with the paths through it.
 *
 * @param needs absent outside of the logic tiles
 * @param starts whose signals are the placement's
 */
record TimedCell(
    RawCell cell,
    Optional<Fabric.Needs> needs,
    List<TimedCell.Way> ways,
    List<TimingGraph.Start> starts) {
  /**
   * From a signal on a pin, or on none within the cell. It leads {@code to} a signal or to a {@link
   * TimingGraph#end}.
   */
  record Way(String pin, int signal, int to, int delay) {}

  /** A logic cell or a buffer. {@code paths} is asked only if it has a clock. */
  static TimedCell of(
      RawCell cell, List<Fabric.Arc> arcs, Fabric fabric, Supplier<State.Paths> paths) {
    List<Way> ways = new ArrayList<>();
    List<TimingGraph.Start> starts = new ArrayList<>();
    for (Fabric.Arc arc : arcs) {
      int from = cell.signal(arc.from());
      int to = cell.signal(arc.to());
      if (arc.from().equals(Fabric.CLOCK) && to >= 0 && paths.get().launch() >= 0) {
        starts.add(new TimingGraph.Start(to, paths.get().launch(), arc.delay()));
      } else if (from >= 0 && to >= 0) {
        ways.add(new Way(arc.from(), from, to, arc.delay()));
      } else if (from >= 0 && (arc.to().equals(Fabric.CLOCK) || arc.to().equals(Fabric.RESET))) {
        ways.add(
            new Way(
                arc.from(),
                from,
                end(arc.to().equals(Fabric.CLOCK) ? paths.get().capture() : paths.get().reset()),
                arc.delay()));
      }
    }
    return new TimedCell(
        cell, Optional.of(cell).filter(fabric::isLogic).map(fabric::needs), ways, starts);
  }

  /** For a class of captures that may be negative. */
  static int end(int capture) {
    return capture < 0 ? TimingGraph.NOWHERE : TimingGraph.end(capture);
  }
}
