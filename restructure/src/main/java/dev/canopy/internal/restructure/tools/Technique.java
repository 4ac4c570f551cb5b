package dev.canopy.internal.restructure.tools;

import java.util.Locale;

/** The moves that a run can do without, which shows what each is worth. */
public enum Technique {
  /** Resubstitution over all of a netlist that is larger than any region. */
  WHOLE,
  /** Steps of resubstitution that add a LUT. */
  HELPERS,
  /** Resubstitution in the persistent manner. */
  PERSIST,
  SUMS,
  /** Building sums and products anew. */
  ARITHMETIC,
  /** Functional cuts on an array of adders that lacks its sums as gates. */
  ARRAYS,
  COLLAPSE,
  /** A tree of multiplexers for the whole truth table. */
  TABLES,
  SHORTCUTS,
  SPECULATION,
  /** All regard for logic blocks before the result is packed. */
  BLOCKS,
  /** Mapping and retiming together; flip-flops then only move between the finished LUTs. */
  TOGETHER;

  /** Its name in a configuration. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
