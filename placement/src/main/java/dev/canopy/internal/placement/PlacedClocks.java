package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.ClockTree;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.PortTiming;
import dev.canopy.internal.targets.family.Primitive;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.TimingGraph;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntSupplier;

/** Times the cells of a placement by the clocks of its netlist. For one thread. */
final class PlacedClocks {
  private static final State.Paths UNTIMED = new State.Paths(-1, -1, -1);

  private final Correspondence pair;
  private final Grade grade;
  private final ClockTree tree;
  private final double usualPeriod;

  PlacedClocks(Correspondence pair, DeviceNetlist.Options options) {
    this.pair = pair;
    grade = pair.fabric.device().grade;
    // The netlist's reader has given the warnings.
    tree =
        new ClockTree(
            pair.given.module(),
            pair.given.family(),
            pair.given.names(),
            options.constraints(),
            warning -> {});
    usualPeriod = options.usualPeriod();
  }

  /** Those of the flip-flop or the memory in a logic cell. */
  State.Paths paths(RawCell cell) {
    return pair.flipFlop(cell)
        .map(own -> tree.paths((Primitive.Flop) pair.parts(own).get(0)))
        .or(
            () ->
                pair.block(cell)
                    .map(
                        own -> {
                          PortTiming timing = pair.fabric.clocking(own);
                          int capture = tree.event(false, timing, Optional.of(own), RawModule.NONE);
                          return new State.Paths(
                              tree.event(true, timing, Optional.of(own), RawModule.NONE),
                              capture,
                              capture);
                        }))
        .orElse(UNTIMED);
  }

  /** {@code fresh} numbers a signal within a block. */
  TimedCell timed(RawCell cell, IntSupplier fresh) {
    return pair.fabric
        .arcs(cell)
        .map(arcs -> TimedCell.of(cell, arcs, pair.fabric, () -> paths(cell)))
        .orElseGet(() -> block(cell, fresh.getAsInt()));
  }

  /** The family's times for a block hold its mean wires, which the real ones replace here. */
  private TimedCell block(RawCell cell, int passage) {
    Optional<RawCell> own = pair.block(cell);
    List<TimedCell.Way> ways = new ArrayList<>();
    List<TimingGraph.Start> starts = new ArrayList<>();
    cell.signals()
        .forEach(
            (pin, signal) -> {
              if (signal < 0 || cell.direction(pin) == Cell.Direction.EITHER) {
                return;
              }
              boolean out = cell.direction(pin) == Cell.Direction.OUT;
              // What the netlist does not have is a pad that nextpnr has made.
              PortTiming timing =
                  own.map(
                          block ->
                              pair.fabric
                                  .port(pin, block.connections()::containsKey)
                                  .map(
                                      port ->
                                          PortTiming.of(block, port, pair.given.family(), grade))
                                  .orElse(PortTiming.IDLE))
                      .orElse(PortTiming.of(PortTiming.Role.PAD, 0));
              int delay =
                  Math.max(
                      0,
                      timing.delay()
                          - (out
                              ? grade.wire("fromBlock") - grade.wire("lut")
                              : grade.wire("toBlock")));
              int event = tree.event(out, timing, own, pair.signal(signal));
              if (timing.role() == PortTiming.Role.THROUGH) {
                ways.add(
                    out
                        ? new TimedCell.Way("", passage, signal, delay)
                        : new TimedCell.Way(pin, signal, passage, delay));
              } else if (event >= 0 && out) {
                starts.add(new TimingGraph.Start(signal, event, delay));
              } else if (event >= 0) {
                ways.add(new TimedCell.Way(pin, signal, TimingGraph.end(event), delay));
              }
            });
    return new TimedCell(cell, Optional.empty(), ways, starts);
  }

  /** Once all cells are timed. */
  Clocking clocking() {
    return tree.clocking(usualPeriod);
  }
}
