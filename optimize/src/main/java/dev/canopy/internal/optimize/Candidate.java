package dev.canopy.internal.optimize;

import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Timing;

/**
 * A circuit with its figures. Immutable.
 *
 * @param cells what nextpnr will report
 * @param area that, with the prices of its flip-flops and control sets
 * @param score the logarithm of its area, and the cost of its times; lower is better
 */
public record Candidate(Packed packed, int cells, double area, double score) {
  public Circuit circuit() {
    return packed.circuit();
  }

  public Timing timing() {
    return packed.timing();
  }
}
