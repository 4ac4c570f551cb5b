package dev.canopy.internal.device;

import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.search.StopReason;

/** All that refining a placement leaves behind. */
public record RefineOutcome(
    Placement start, Placement best, long rollouts, long seed, double seconds, StopReason reason) {
  public String circuit() {
    return start.fixtures().pair.given.module().file();
  }
}
