package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.LutNetwork;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The free LUTs, and the tile of everything beside the {@link Fixtures}. Immutable.
 *
 * @param luts whose outputs are the roots, each a plain LUT of its own
 * @param origins for each node, the given one whose function and names it has, or 0
 * @param lutTiles for each node; {@link #NOWHERE} for a LUT that has yet to get one
 */
public record Layout(LutNetwork luts, IntList origins, IntList lutTiles, IntList siteTiles) {
  static final int NOWHERE = -1;

  /** The same without the LUTs that no root needs. */
  Layout pruned() {
    int[] kept = new int[luts.size()];
    LutNetwork fewer = luts.pruned(kept);
    Function<IntList, IntList> filter =
        list ->
            IntArrayList.toList(
                IntStream.range(0, kept.length).filter(node -> kept[node] >= 0).map(list::getInt));
    return new Layout(fewer, filter.apply(origins), filter.apply(lutTiles), siteTiles);
  }
}
