package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Cone;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * One structure for some logic.
 *
 * @param cover a cover of it to go on from, if there is one
 */
public record Decomposition(Aig aig, @Nullable Cover cover) {
  /** A network's LUTs decomposed into gates, with the cover that gives those LUTs back. */
  public static Decomposition of(
      LutNetwork network, Structures structures, SplittableRandom random, Trail trail) {
    AigBuilder builder = new AigBuilder(network.inputs(), 6 * network.gateCount());
    int[] literals = structures.decompose(network, builder, random);
    int[] kept = new int[builder.size()];
    Aig aig = builder.build(Lit.map(literals, network.outputs()), kept);
    trail.add(network, new Subject(aig, IntArrayList.wrap(Lit.map(kept, literals))));
    int[][] cuts = new int[aig.size()][];
    for (int lut = network.firstGate(); lut < network.size(); lut++) {
      int root = Lit.map(kept, literals[lut]) >> 1;
      int[] leaves =
          Arrays.stream(network.fanins(lut))
              .map(fanin -> Lit.map(kept, literals[fanin]) >> 1)
              .filter(leaf -> leaf > 0)
              .distinct()
              .toArray();
      // Hashing can make two LUTs one gate, or a LUT one of its own leaves.
      if (aig.isGate(root)
          && cuts[root] == null
          && Arrays.stream(leaves).noneMatch(leaf -> leaf == root)) {
        cuts[root] = leaves;
      }
    }
    Cone cone = new Cone(aig);
    return new Decomposition(
        aig,
        new Cover(
            aig,
            root ->
                cuts[root] == null
                    ? new int[] {aig.fanin0(root), aig.fanin1(root)}
                    : cone.reachedLeaves(root, cuts[root])));
  }
}
