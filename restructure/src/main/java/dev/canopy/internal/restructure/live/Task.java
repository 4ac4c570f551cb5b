package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.NetworkTable;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.targets.Bill;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Logic to improve.
 *
 * @param library the LUTs that it may use, with its share of the large ones
 * @param rule the paths that it must not add, since they could close a loop outside
 * @param cone whether it is all that one LUT alone needs, with a copy of the decoders that this
 *     reads
 * @param shared the cost of those copied LUTs, that stay in the netlist for other readers
 */
public record Task(
    LutNetwork logic,
    LutLibrary library,
    PortTimes times,
    PathRule rule,
    boolean cone,
    long shared) {
  /** The whole of a design's logic, within a delay. */
  public static Task whole(LutNetwork logic, Target target, int delay) {
    return whole(logic, target, target.timesAround(logic, delay));
  }

  public static Task whole(LutNetwork logic, Target target, PortTimes times) {
    return new Task(
        logic,
        target.library().withCarryLuts(target.carryLuts().openIn(logic)),
        times,
        target.rule(),
        false,
        0);
  }

  /**
   * One task for this and another of the same logic. It keeps to the other's times too, if the
   * logic can meet both at once.
   */
  public Task alsoFor(Task other) {
    PathRule both = rule.and(other.rule);
    Task strict =
        new Task(
            logic,
            library,
            !times.isTimed()
                ? times
                : PortTimes.of(
                    IntStream.range(0, logic.inputs())
                        .map(i -> Math.max(times.arrival(i), other.times.arrival(i)))
                        .toArray(),
                    IntStream.range(0, logic.outputCount())
                        .map(o -> Math.min(times.required(o), other.times.required(o)))
                        .toArray()),
            both,
            cone,
            shared);
    return strict.allows(logic) ? strict : new Task(logic, library, times, both, cone, shared);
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

  public void write(ByteWriter out) {
    NetworkTable.writeAlone(logic, out);
    library.write(out);
    times.write(logic, out);
    out.bits(rule.guardedInputs());
    out.bits(rule.watchedOutputs());
    out.flag(cone);
    out.number(shared);
  }

  /** {@code fit} is that of the run's block. */
  public static Task read(ByteReader in, Optional<LutLibrary.Fit> fit) {
    return new Task(
        NetworkTable.readAlone(in),
        LutLibrary.read(in, fit),
        PortTimes.read(in),
        new PathRule(in.bits(), in.bits()),
        in.flag(),
        in.number());
  }
}
