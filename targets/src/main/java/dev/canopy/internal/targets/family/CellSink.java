package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.format.json.RawModule;
import java.util.Map;

/** Where a family writes the cells of a circuit. Signals are those of a {@link RawModule}. */
public interface CellSink {
  /** Whether the user has a name for a literal. */
  boolean isNamed(int literal);

  /** The signal of a literal, which some cell must drive if it is no constant or source. */
  int signal(int literal);

  /** A new signal, named after a node. */
  int spare(int near);

  /**
   * Adds a cell, by its ports. It takes its name and attributes from a node: a flip-flop's own, if
   * the cell drives that.
   */
  void add(
      int node,
      String type,
      Map<String, String> parameters,
      Map<String, Integer> inputs,
      Map<String, Integer> outputs);
}
