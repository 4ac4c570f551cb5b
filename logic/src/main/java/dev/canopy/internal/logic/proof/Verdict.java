package dev.canopy.internal.logic.proof;

import java.util.Locale;

/** The answer to whether two networks compute the same. Only a proof gives the first. */
public enum Verdict {
  EQUIVALENT,
  DIFFERENT,
  UNDECIDED;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
