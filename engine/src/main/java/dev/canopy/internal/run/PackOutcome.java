package dev.canopy.internal.run;

import dev.canopy.internal.clusters.ClusterShape;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Packing;
import java.util.stream.IntStream;

/**
 * All that packing into clusters leaves behind.
 *
 * @param given the elements that the design takes if none stands twice
 */
public record PackOutcome(
    String circuit,
    MappedDesign packed,
    ClusterShape shape,
    String method,
    int given,
    int leastDepth,
    long steps,
    long seed,
    double seconds) {
  private Packing packing() {
    return packed.packing().orElseThrow();
  }

  public int clusters() {
    return packing().groups().size();
  }

  /** The most clusters that a path enters. */
  public int depth() {
    return packing().delay(packed.shell(), 1, 0);
  }

  /** For each cluster, the elements in use. */
  public IntStream sizes() {
    return packing().groups().stream()
        .mapToInt(group -> group.luts().size() + group.wires().size());
  }

  /** The part of the clusters' elements that is in use. */
  public double utilisation() {
    return sizes().average().orElse(0) / shape.size();
  }
}
