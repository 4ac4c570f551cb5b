package dev.canopy.internal.netlist.circuit;

import dev.canopy.internal.netlist.state.Control;

/**
 * All of a flip-flop that is not a signal on its pins.
 *
 * @param name that of its cell, by which two netlists know it
 * @param origin the cell of the given netlist whose attributes it has
 * @param timing when its reset acts, or would if it had one
 * @param variant what else the family must know to write it; only equal ones can stand for each
 *     other
 * @param paths the classes of the paths that it starts and ends
 */
public record State(
    String name,
    String origin,
    boolean falling,
    Control.Reset timing,
    boolean initial,
    String variant,
    Freedom freedom,
    Paths paths) {
  /** What may happen to a flip-flop. */
  public enum Freedom {
    /** It stays, with the signals on its pins. */
    PINNED,
    /** It stays, but its enable and reset may move into the logic or out of it. */
    HELD,
    FREE,
    /** It is free, but others are defined by it, and so it stays until it is defined itself. */
    NEEDED
  }

  /** The numbers of classes in the design's timing. {@code reset} is for one that acts at once. */
  public record Paths(int launch, int capture, int reset) {}

  public boolean mayMove() {
    return freedom == Freedom.FREE || freedom == Freedom.NEEDED;
  }

  /** A new flip-flop of the same kind. */
  public State like(String newName, boolean newInitial, Freedom newFreedom) {
    return new State(newName, origin, falling, timing, newInitial, variant, newFreedom, paths);
  }

  public State with(Freedom newFreedom, Paths newPaths) {
    return new State(name, origin, falling, timing, initial, variant, newFreedom, newPaths);
  }
}
