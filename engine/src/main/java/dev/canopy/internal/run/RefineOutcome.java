package dev.canopy.internal.run;

import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.search.StopReason;

/** All that refining a placement leaves behind. */
public record RefineOutcome(
    String circuit,
    Placement start,
    Placement best,
    long rollouts,
    long seed,
    double seconds,
    StopReason reason) {}
