package dev.canopy.internal.blocks;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Cone;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The cover of PLAmap (Chen, Cong, Ercegovac and Huang), as Cong and Pan's survey describes it. A
 * gate joins all below it that have the highest label, if one function of the block holds them.
 */
public final class PlaMap {
  private final Aig aig;
  private final LutLibrary library;
  private final Cone cone;
  private final int[] labels;
  private final int[][] cuts;

  private PlaMap(Aig aig, LutLibrary library) {
    this.aig = aig;
    this.library = library;
    cone = new Cone(aig);
    labels = new int[aig.size()];
    cuts = new int[aig.size()][];
  }

  /** {@code library} is the block's. */
  public static Cover cover(Aig aig, LutLibrary library) {
    return coverInTime(aig, library, () -> false).orElseThrow();
  }

  /** Nothing on a stop. */
  public static Optional<Cover> coverInTime(Aig aig, LutLibrary library, BooleanSupplier stop) {
    PlaMap map = new PlaMap(aig, library);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      if (stop.getAsBoolean()) {
        return Optional.empty();
      }
      map.label(node);
    }
    map.shareWithinSlack();
    return Optional.of(new Cover(aig, node -> map.cuts[node]));
  }

  private void label(int node) {
    int[] fanins = {aig.fanin0(node), aig.fanin1(node)};
    int highest = Math.max(1, Math.max(labels[fanins[0]], labels[fanins[1]]));
    int[] joined =
        Arrays.stream(fanins)
            .flatMap(
                fanin ->
                    labels[fanin] == highest ? Arrays.stream(cuts[fanin]) : IntStream.of(fanin))
            .distinct()
            .sorted()
            .toArray();
    boolean fits = fits(node, joined);
    labels[node] = fits ? highest : highest + 1;
    cuts[node] = fits ? joined : fanins;
  }

  private boolean fits(int node, int[] leaves) {
    if (leaves.length > library.k()) {
      return false;
    }
    cone.collect(node, leaves);
    return library.admits(cone.table(leaves), leaves.length);
  }

  /** A cluster with time to spare reads the gates that are built anyway, and does not copy them. */
  private void shareWithinSlack() {
    int[] required = new int[aig.size()];
    Arrays.fill(required, PortTimes.NEVER);
    int[] drivers = Arrays.stream(aig.outputs()).map(Lit::node).toArray();
    int depth = Arrays.stream(drivers).map(node -> labels[node]).max().orElse(0);
    Arrays.stream(drivers).forEach(node -> required[node] = depth);
    for (int node = aig.size() - 1; node >= aig.firstGate(); node--) {
      if (required[node] != PortTimes.NEVER) {
        if (required[node] > labels[node]) {
          share(node, gate -> required[gate] != PortTimes.NEVER);
        }
        for (int leaf : cuts[node]) {
          required[leaf] = Math.min(required[leaf], required[node] - 1);
        }
      }
    }
  }

  private void share(int root, IntPredicate isBuilt) {
    IntStream built =
        cone.collect(root, cuts[root]).intStream().filter(isBuilt).filter(gate -> gate != root);
    int[] all = IntStream.concat(Arrays.stream(cuts[root]), built).sorted().toArray();
    int[] leaves = cone.reachedLeaves(root, all);
    cuts[root] = fits(root, leaves) ? leaves : cuts[root];
  }
}
