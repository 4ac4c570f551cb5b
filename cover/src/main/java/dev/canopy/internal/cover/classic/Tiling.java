package dev.canopy.internal.cover.classic;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.LeafSets;
import dev.canopy.internal.logic.Cone;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The two optimal covers without duplication: Keutzer's, which cuts the graph into trees at every
 * fanout point, and Matsunaga's DAG tiling, in which a LUT may hold a fanout point if it holds all
 * of that point's fanouts too.
 *
 * <p>A tile of a gate lies inside the gate's maximum fanout-free cone. Those cones nest, so dynamic
 * programming over them is exact: a cone costs its root's tile plus the cones that are left over.
 */
public final class Tiling {
  /** The most gates that one tile may hold; it bounds the work on long reconvergent chains. */
  private static final int LARGEST_TILE = 64;

  private final Aig aig;
  private final int k;
  private final boolean treesOnly;
  private final int[] fanouts;
  private final int[] inside;

  /** The nearest gate that all paths from a node to the outputs pass; 0 if there is none. */
  private final int[] dominator;

  /** The best cost of each gate's cone, less that of the cones directly nested in it. */
  private final int[] own;

  private final int[][] best;
  private final Cone cone;

  private Tiling(Aig aig, int k, boolean treesOnly) {
    this.aig = aig;
    this.k = k;
    this.treesOnly = treesOnly;
    fanouts = aig.fanoutCounts();
    inside = new int[aig.size()];
    cone = new Cone(aig);
    own = new int[aig.size()];
    best = new int[aig.size()][];
    dominator = new int[aig.size()];
    Arrays.fill(dominator, -1);
    for (int output : aig.outputs()) {
      dominator[Lit.node(output)] = 0;
    }
    for (int node = aig.size() - 1; node >= aig.firstGate(); node--) {
      addFanout(aig.fanin0(node), node);
      addFanout(aig.fanin1(node), node);
    }
  }

  public static Cover trees(Aig aig, int k) {
    return new Tiling(aig, k, true).cover();
  }

  public static Cover duplicationFree(Aig aig, int k) {
    return new Tiling(aig, k, false).cover();
  }

  private void addFanout(int node, int fanout) {
    int a = !aig.isGate(node) ? 0 : dominator[node] < 0 ? fanout : dominator[node];
    int b = fanout;
    while (a != b && a != 0 && b != 0 && !treesOnly) {
      if (a < b) {
        a = dominator[a];
      } else {
        b = dominator[b];
      }
    }
    dominator[node] = a == b ? a : 0;
  }

  private Cover cover() {
    // The cuts that a gate offers to its fanouts, until the last of them has been handled.
    Map<Integer, List<int[]>> offered = new HashMap<>();
    int[] waiting = fanouts.clone();
    for (int root = aig.firstGate(); root < aig.size(); root++) {
      int a = aig.fanin0(root);
      int b = aig.fanin1(root);
      List<int[]> cuts = new ArrayList<>(List.of(new int[] {root}));
      Set<IntList> seen = new HashSet<>();
      own[root] = Integer.MAX_VALUE;
      for (int[] left : offered.getOrDefault(a, List.of(new int[] {a}))) {
        for (int[] right : offered.getOrDefault(b, List.of(new int[] {b}))) {
          int[] leaves = LeafSets.union(left, right, k);
          if (leaves != null && seen.add(IntArrayList.wrap(leaves)) && consider(root, leaves)) {
            cuts.add(leaves);
          }
        }
      }
      if (dominator[root] != 0) {
        offered.put(root, cuts);
      }
      for (int fanin : new int[] {a, b}) {
        if (--waiting[fanin] == 0) {
          offered.remove(fanin);
        }
      }
    }
    return new Cover(aig, node -> best[node]);
  }

  /**
   * Takes the cut as the root's tile if it is one and the best so far; returns whether a larger
   * tile could be built on it. A tile costs 1, less {@code own} of each gate in it below the root:
   * taking a gate in replaces its cone by the cones nested directly in it.
   */
  private boolean consider(int root, int[] leaves) {
    IntList gates = cone.collect(root, leaves);
    for (int leaf : leaves) {
      inside[leaf] = 0;
    }
    for (int i = 0; i < gates.size(); i++) {
      int gate = gates.getInt(i);
      inside[gate] = 0;
      inside[aig.fanin0(gate)]++;
      inside[aig.fanin1(gate)]++;
    }
    if (gates.size() > LARGEST_TILE || Arrays.stream(leaves).anyMatch(leaf -> inside[leaf] == 0)) {
      return false;
    }
    int cost = 1;
    boolean isTile = true;
    for (int i = 0; i < gates.size() - 1; i++) {
      isTile &= inside[gates.getInt(i)] == fanouts[gates.getInt(i)];
      cost -= own[gates.getInt(i)];
    }
    if (isTile && cost < own[root]) {
      own[root] = cost;
      best[root] = leaves;
    }
    return true;
  }
}
