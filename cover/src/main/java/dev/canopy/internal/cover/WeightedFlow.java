package dev.canopy.internal.cover;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.PortTimes;
import java.util.Arrays;

/**
 * DAG covering as in Matsunaga's MCTS paper: a gate costs 1 plus the weighted costs of the leaves
 * of its cheapest cut. With every weight at 1 / fanout this is plain area flow. For one thread.
 *
 * <p>The paper knows no depth limit. Under one, cuts must meet the required times of a least-depth
 * cover.
 */
public final class WeightedFlow {
  private final CutSet cuts;
  private final Aig aig;
  private final boolean timed;
  private final float[] plainWeights;
  private final float[] cost;
  private final int[] arrival;
  private final int[] required;
  private final long[] chosen;
  private final boolean[] needed;
  private final float[] costOfSlot = new float[64];

  public WeightedFlow(CutSet cuts, int depthLimit) {
    this.cuts = cuts;
    aig = cuts.aig();
    timed = depthLimit != Cover.NO_LIMIT;
    plainWeights = new float[aig.size()];
    int[] fanouts = aig.expectedFanouts();
    for (int node = 0; node < fanouts.length; node++) {
      plainWeights[node] = 1f / fanouts[node];
    }
    cost = new float[aig.size()];
    arrival = new int[aig.size()];
    chosen = new long[aig.size()];
    needed = new boolean[aig.size()];
    required =
        timed
            ? AreaRecovery.cover(cuts, PortTimes.within(depthLimit), 0, 0).requiredTimes(depthLimit)
            : new int[0];
  }

  /** Plain area flow, the paper's baseline. */
  public static Cover plain(CutSet cuts, int depthLimit) {
    WeightedFlow flow = new WeightedFlow(cuts, depthLimit);
    flow.evaluate(flow.plainWeights);
    return flow.cover();
  }

  /** Sets every weight to 1 / fanout. */
  public void resetWeights(float[] weights) {
    System.arraycopy(plainWeights, 0, weights, 0, plainWeights.length);
  }

  /** Covers the whole graph; returns the number of LUTs. */
  public int evaluate(float[] weights) {
    Step.FLOW_CUT.spend(cuts.masks.length);
    for (int node = aig.firstGate(); node < chosen.length; node++) {
      int first = cuts.firstCandidate[node];
      long late = 0;
      for (int i = first; i < cuts.firstCandidate[node + 1]; i++) {
        int leaf = cuts.candidates[i];
        costOfSlot[i - first] = cost[leaf];
        late |= timed && arrival[leaf] >= required[node] ? 1L << (i - first) : 0;
      }
      float best = Float.POSITIVE_INFINITY;
      for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1]; cut++) {
        long mask = cuts.masks[cut];
        float sum = 1;
        for (long rest = mask; rest != 0 && sum < best; rest &= rest - 1) {
          sum += costOfSlot[Long.numberOfTrailingZeros(rest)];
        }
        if (sum < best && (mask & late) == 0) {
          best = sum;
          chosen[node] = mask;
        }
      }
      cost[node] = Math.min(1e30f, best) * weights[node];
      arrival[node] = 0;
      for (long rest = timed ? chosen[node] : 0; rest != 0; rest &= rest - 1) {
        arrival[node] = Math.max(arrival[node], arrival[cuts.leaf(node, rest)] + 1);
      }
    }
    return count();
  }

  private int count() {
    Arrays.fill(needed, false);
    for (int i = 0; i < aig.outputCount(); i++) {
      needed[Lit.node(aig.output(i))] = true;
    }
    int luts = 0;
    for (int node = chosen.length - 1; node >= aig.firstGate(); node--) {
      if (needed[node]) {
        luts++;
        for (long rest = chosen[node]; rest != 0; rest &= rest - 1) {
          needed[cuts.leaf(node, rest)] = true;
        }
      }
    }
    return luts;
  }

  /** The cover of the last evaluation. */
  public Cover cover() {
    return cuts.cover(chosen);
  }
}
