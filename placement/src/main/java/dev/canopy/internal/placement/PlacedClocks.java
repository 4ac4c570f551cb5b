package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.ClockTree;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.NetNames;
import dev.canopy.internal.targets.family.PortTiming;
import dev.canopy.internal.targets.family.Primitive;
import dev.canopy.internal.targets.ice40.Ice40;
import dev.canopy.internal.targets.timing.Clocking;
import java.util.Optional;
import java.util.function.Consumer;

/** Sorts the pins of a placed design into the classes of its netlist's clocks. */
final class PlacedClocks {
  private static final Family FAMILY = new Ice40();

  private final Correspondence pair;
  private final Grade grade;
  private final ClockTree tree;
  private final double usualPeriod;

  PlacedClocks(
      Correspondence pair, Grade grade, DeviceNetlist.Options options, Consumer<String> warn) {
    this.pair = pair;
    this.grade = grade;
    tree =
        new ClockTree(
            pair.netlist, FAMILY, new NetNames(pair.netlist), options.constraints(), warn);
    usualPeriod = options.usualPeriod();
  }

  /** Those of the flip-flop in a logic cell. */
  State.Paths paths(RawCell cell) {
    RawCell flipFlop = pair.flipFlops.get(cell.name());
    if (flipFlop == null) {
      // The user has drawn this logic cell.
      RawCell own = requireNonNull(pair.netlist.cells().get(cell.name()));
      PortTiming timing = PortTiming.clocked("CLK", own.isSet("NEG_CLK"), 0);
      int capture = tree.event(false, timing, Optional.of(own), RawModule.NONE);
      return new State.Paths(
          tree.event(true, timing, Optional.of(own), RawModule.NONE), capture, capture);
    }
    return tree.paths(
        (Primitive.Flop) FAMILY.primitives(flipFlop, () -> RawModule.FLOATING).get(0));
  }

  /** The class of the paths that start or end at a pin of any other cell, or -1. */
  int event(RawCell cell, String pin) {
    boolean starts = cell.outputs().contains(pin);
    RawCell own =
        pair.netlist
            .cells()
            .getOrDefault(
                cell.name(),
                pair.netlist.cells().get(cell.name().replaceFirst("_(RAM|DSP|PLL|OSC)$", "")));
    if (own == null) {
      // nextpnr has made a pad for a port.
      return tree.event(
          starts, PortTiming.of(PortTiming.Role.PAD, 0), Optional.empty(), RawModule.NONE);
    }
    // nextpnr gives each bit a pin of its own.
    String port = own.connections().containsKey(pin) ? pin : pin.replaceFirst("_\\d+$", "");
    return own.connections().containsKey(port)
        ? tree.event(
            starts, PortTiming.of(own, port, FAMILY, grade), Optional.of(own), RawModule.NONE)
        : -1;
  }

  /** Once all pins have their classes. */
  Clocking clocking() {
    return tree.clocking(usualPeriod);
  }
}
