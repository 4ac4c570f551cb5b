package dev.canopy.internal.cover;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.targets.PortTimes;

/** Makes a cover meet tighter times while changing as little of it as it can. */
public final class Tightening {
  private Tightening() {}

  /**
   * The old cover's cuts must be in {@code cuts}, whose least depths must allow the times. Under a
   * library the result can still be late, since a smaller cut may have a slower pin.
   */
  public static Cover tighten(CutSet cuts, Cover old, PortTimes times) {
    Aig aig = cuts.aig();
    CutTiming timing = new CutTiming(cuts, cuts.library());
    int[] arrival = old.arrivals(times, cuts.library());
    int[] required = times.deadlines(aig);
    long[] chosen = new long[aig.size()];
    for (int node = aig.size() - 1; node >= aig.firstGate(); node--) {
      if (required[node] == PortTimes.NEVER) {
        continue;
      }
      boolean stays = old.isRoot(node) && arrival[node] <= required[node];
      chosen[node] =
          stays
              ? cuts.cutWithin(node, old.leaves(node))
              : cheapest(cuts, timing, old, arrival, required, node);
      for (long rest = chosen[node]; rest != 0; rest &= rest - 1) {
        int leaf = cuts.leaf(node, rest);
        int delay = timing.delay(node, chosen[node], rest, stays ? arrival : cuts.leastDepth);
        required[leaf] = Math.min(required[leaf], required[node] - delay);
      }
    }
    return cuts.cover(chosen);
  }

  /**
   * A leaf costs if it is no LUT yet, if it must be sped up, and the more the less slack it has. If
   * no cut is in time, the fastest is taken.
   */
  private static long cheapest(
      CutSet cuts, CutTiming timing, Cover old, int[] arrival, int[] required, int node) {
    long best = 0;
    double level = cuts.library().delay(cuts.k(), 0);
    double lowest = Double.POSITIVE_INFINITY;
    int earliest = Integer.MAX_VALUE;
    for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1]; cut++) {
      double cost = 0;
      for (long rest = cuts.masks[cut]; rest != 0; rest &= rest - 1) {
        int leaf = cuts.leaf(node, rest);
        int due = required[node] - timing.delay(node, cuts.masks[cut], rest, cuts.leastDepth);
        double slack = (due - cuts.leastDepth[leaf]) / level;
        if (slack < 0) {
          cost = Double.POSITIVE_INFINITY;
        } else if (cuts.aig().isGate(leaf) && (!old.isRoot(leaf) || arrival[leaf] > due)) {
          cost +=
              (old.isRoot(leaf) || required[leaf] != PortTimes.NEVER ? 0.3 : 1) + 0.7 / (1 + slack);
        }
      }
      int time =
          lowest == Double.POSITIVE_INFINITY
              ? timing.arrival(node, cuts.masks[cut], cuts.leastDepth)
              : earliest;
      if (cost < lowest || time < earliest) {
        lowest = cost;
        earliest = time;
        best = cuts.masks[cut];
      }
    }
    return best;
  }
}
