package dev.canopy.internal.netlist.state;

import java.util.Optional;

/**
 * All that decides when a flip-flop changes. Only flip-flops with equal controls can stand for each
 * other.
 *
 * @param clock none for the global clock of a format
 */
public record Control(
    Family family,
    Optional<Signal> clock,
    Optional<Signal> enable,
    Optional<Signal> reset,
    Reset timing) {

  /** How a flip-flop is written. */
  public enum Family {
    LATCH,
    YOSYS,
    ICE40
  }

  /** When a reset acts. */
  public enum Reset {
    NONE,
    AT_ONCE,
    AT_EDGE,
    IF_ENABLED
  }

  /** A net that acts when it is low or falls, or else when it is high or rises. */
  public record Signal(String net, boolean low) {}
}
