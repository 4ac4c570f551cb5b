package dev.canopy.internal.logic.mapped;

/** How far a search has come. */
public interface Pace {
  /** The part of its budget that has gone after so many steps; it ends at 1. */
  double done(long steps);
}
