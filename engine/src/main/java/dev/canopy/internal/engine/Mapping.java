package dev.canopy.internal.engine;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Judge;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * A LUT network for the design's logic.
 *
 * @param literals for each node of the subject graph, the equal literal of the network or a
 *     negative number; empty if the network has another structure
 */
public record Mapping(LutNetwork network, IntList literals, int luts, int depth, int edges) {
  public Mapping(LutNetwork network, IntList literals) {
    this(network, literals, network.luts(), network.depth(), network.edges());
  }

  /** The proved network of a cover of the subject graph. */
  public static Mapping of(Cover cover, Judge judge) {
    int[] literals = new int[cover.aig().size()];
    return new Mapping(judge.networkOf(cover, literals), IntArrayList.wrap(literals));
  }
}
