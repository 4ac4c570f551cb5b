package dev.canopy.internal.search;

import java.util.Locale;

/** Why a run ended. */
public enum StopReason {
  TIME,
  EFFORT,
  ROLLOUTS,
  STALL,
  TARGET,
  OPTIMAL,
  CANCELLED,
  FINISHED,

  /** A step of Canopy's own was disproved. */
  FAULT;

  /** The word used in reports. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
