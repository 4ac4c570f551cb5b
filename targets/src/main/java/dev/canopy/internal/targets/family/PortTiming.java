package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.CellFamily;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.targets.Grade;
import java.util.Optional;

/**
 * What one port of a cell that stays is to the paths.
 *
 * @param clock the port whose edge it goes by, if it is clocked
 * @param delay of an input, with its wire; of an output, beyond that of the usual wire
 */
public record PortTiming(Role role, String clock, boolean falling, int delay) {
  /** No path starts or ends there. */
  public static final PortTiming IDLE = new PortTiming(Role.IDLE, "", false, 0);

  /** The kinds of port. */
  public enum Role {
    CLOCKED,
    /** All such inputs of a cell reach all such outputs. */
    THROUGH,
    PAD,
    UNKNOWN,
    IDLE
  }

  public static PortTiming of(Role role, int delay) {
    return new PortTiming(role, "", false, delay);
  }

  public static PortTiming clocked(String clock, boolean falling, int delay) {
    return new PortTiming(Role.CLOCKED, clock, falling, delay);
  }

  /**
   * As the family says, or else as the cell's name does. A port whose clock stands still is of
   * unknown timing.
   */
  public static PortTiming of(RawModule.RawCell cell, String port, Family family, Grade grade) {
    int wire = cell.direction(port) == Cell.Direction.OUT ? 0 : grade.wire("lut");
    Optional<PortTiming> own = family.timing(cell, port, grade);
    if (own.isPresent()) {
      return own.get().role == Role.CLOCKED && cell.signal(own.get().clock) < 0
          ? of(Role.UNKNOWN, own.get().delay)
          : own.get();
    }
    return CellFamily.of(cell.type())
        .map(
            known -> {
              if (known.kind() == CellFamily.Kind.PAD) {
                return of(Role.PAD, wire);
              }
              boolean logic = cell.connections().keySet().stream().allMatch(known::passes);
              return logic
                  ? of(Role.THROUGH, wire == 0 ? grade.cell("lut") : wire)
                  : cell.type().startsWith("$") ? IDLE : of(Role.UNKNOWN, wire);
            })
        .orElse(of(Role.UNKNOWN, wire));
  }
}
