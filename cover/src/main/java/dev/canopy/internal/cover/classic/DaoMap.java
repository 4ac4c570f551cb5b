package dev.canopy.internal.cover.classic;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.logic.Cone;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;

/**
 * A reimplementation of DAOmap (Chen and Cong, 2004); it is not their program. The structure is the
 * published one. The cost terms and their weights are ours; docs/baselines.md tells them apart.
 *
 * <p>A pass first works out, from the inputs up, the effective area of each gate's best least-depth
 * cut. It then picks cuts from the outputs down, where slack lets a gate take a slower, cheaper
 * cut.
 */
public final class DaoMap {
  /** What a cut pays for each gate in it that some other LUT must cover again. */
  private static final double DUPLICATION = 0.15;

  /** What a cut pays for each level of slack that it uses up. */
  private static final double SLACK = 0.02;

  /** The part of its cost that a leaf keeps if the last pass made it a shared LUT. */
  private static final double SHARED_BEFORE = 0.5;

  private static final double LEAF = 0.01;

  private final CutSet cuts;
  private final Aig aig;
  private final int depthLimit;
  private final int[] fanouts;
  private final double[] expectedFanouts;
  private final double[] discount;
  private final double[] area;
  private final int[] required;
  private final boolean[] selected;
  private final long[] chosen;
  private final byte[] duplicated;

  private DaoMap(CutSet cuts, int depthLimit) {
    this.cuts = cuts;
    this.depthLimit = depthLimit;
    aig = cuts.aig();
    fanouts = aig.fanoutCounts();
    expectedFanouts = Arrays.stream(aig.expectedFanouts()).asDoubleStream().toArray();
    discount = new double[aig.size()];
    Arrays.fill(discount, 1);
    area = new double[aig.size()];
    required = new int[aig.size()];
    selected = new boolean[aig.size()];
    chosen = new long[aig.size()];
    duplicated = countDuplication();
  }

  /** The best cover of all passes. */
  public static Cover cover(CutSet cuts, int depthLimit, int passes) {
    DaoMap mapper = new DaoMap(cuts, depthLimit);
    Cover best = mapper.pass();
    for (int pass = 1; pass < passes; pass++) {
      Cover next = mapper.pass();
      best = next.luts() < best.luts() ? next : best;
    }
    return best;
  }

  /** For each cut, the gates in it, other than the root, that have a fanout outside it. */
  private byte[] countDuplication() {
    byte[] counts = new byte[cuts.masks.length];
    Cone cone = new Cone(aig);
    int[] inside = new int[aig.size()];
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1]; cut++) {
        IntList gates = cone.collect(node, cuts.leaves(node, cuts.masks[cut]));
        int count = 0;
        for (int i = 0; i < gates.size(); i++) {
          int gate = gates.getInt(i);
          inside[gate] = 0;
          inside[aig.fanin0(gate)]++;
          inside[aig.fanin1(gate)]++;
        }
        for (int i = 0; i < gates.size() - 1; i++) {
          count += inside[gates.getInt(i)] < fanouts[gates.getInt(i)] ? 1 : 0;
        }
        counts[cut] = (byte) Math.min(Byte.MAX_VALUE, count);
      }
    }
    return counts;
  }

  private Cover pass() {
    Arrays.fill(selected, false);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      area[node] = choose(node, depthLimit == Cover.NO_LIMIT ? depthLimit : cuts.leastDepth[node]);
    }
    Arrays.fill(required, depthLimit);
    for (int output : aig.outputs()) {
      selected[Lit.node(output)] = true;
    }
    for (int node = aig.size() - 1; node >= aig.firstGate(); node--) {
      if (selected[node]) {
        choose(node, required[node]);
        for (int leaf : cuts.leaves(node, chosen[node])) {
          selected[leaf] = true;
          required[leaf] = Math.min(required[leaf], required[node] - 1);
        }
      }
    }
    Cover cover = cuts.cover(chosen);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      expectedFanouts[node] = Math.max(1, (expectedFanouts[node] + cover.references(node)) / 2);
      discount[node] = cover.references(node) > 1 ? SHARED_BEFORE : 1;
    }
    return cover;
  }

  /** Picks the cheapest cut that meets the deadline; a leaf that is already a LUT is free. */
  private double choose(int node, int deadline) {
    double best = Double.POSITIVE_INFINITY;
    for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1]; cut++) {
      double cost = 1 + DUPLICATION * duplicated[cut];
      int depth = 0;
      for (long rest = cuts.masks[cut]; rest != 0; rest &= rest - 1) {
        int leaf = cuts.leaf(node, rest);
        cost += LEAF + (selected[leaf] ? 0 : discount[leaf] * area[leaf] / expectedFanouts[leaf]);
        depth = Math.max(depth, cuts.leastDepth[leaf] + 1);
      }
      cost += depthLimit == Cover.NO_LIMIT ? 0 : SLACK * (depth - cuts.leastDepth[node]);
      if (depth <= deadline && cost < best) {
        best = cost;
        chosen[node] = cuts.masks[cut];
      }
    }
    return Math.min(1e30, best);
  }
}
