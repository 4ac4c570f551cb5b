package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.targets.Bill;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;

/**
 * Logic to improve.
 *
 * @param library the LUTs that it may use, with its share of the large ones
 * @param rule the paths that it must not add, since they could close a loop outside
 */
public record Task(LutNetwork logic, LutLibrary library, PortTimes times, PathRule rule) {
  /** The whole of a design's logic, within a delay. */
  public static Task whole(LutNetwork logic, Target target, int delay) {
    return new Task(logic, target.library(), target.timesAround(logic, delay), target.rule());
  }

  public Task with(LutNetwork other) {
    return new Task(other, library, times, rule);
  }

  public long cost(LutNetwork candidate) {
    return Bill.ofGates(library, candidate).cost();
  }

  /** Whether a candidate has only LUTs of the library, and meets the times. */
  public boolean allows(LutNetwork candidate) {
    return candidate.widest() <= library.k()
        && Bill.ofGates(library, candidate).excess() == 0
        && (!times.isTimed() || times.areMet(candidate, library.arrivals(candidate, times)));
  }
}
