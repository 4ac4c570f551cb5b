package dev.canopy.internal.device;

import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Frame;
import java.util.List;
import java.util.OptionalInt;

/**
 * A netlist for a device, as estimated.
 *
 * @param device the family and the grade
 * @param unit what its cells are
 * @param capacity the cells that the device has, if one was named
 */
public record NetlistFigures(
    String device,
    String unit,
    int cells,
    OptionalInt capacity,
    int flipFlops,
    int chains,
    List<ClockFigures> clocks) {
  public static NetlistFigures of(DeviceNetlist netlist) {
    return of(netlist, netlist.frame(), netlist.area());
  }

  /** {@code frame} is that by whose terminals its circuit goes. */
  static NetlistFigures of(DeviceNetlist netlist, Frame frame, int cells) {
    Grade grade = netlist.periphery().grade();
    return new NetlistFigures(
        netlist.family().name() + " " + grade.name(),
        netlist.family().unit(),
        cells,
        grade.capacity(),
        netlist.circuit().registers().size(),
        netlist.circuit().chains().size(),
        ClockFigures.of(netlist, frame));
  }
}
