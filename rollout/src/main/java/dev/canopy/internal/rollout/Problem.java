package dev.canopy.internal.rollout;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.Arrays;

/**
 * What all workers share and none changes: the cuts, the depth limit, and for each gate its
 * <em>readers</em>, the nodes that have it as a candidate leaf. A reader entry is the node shifted
 * left by 6, plus the gate's bit in that node's cut masks.
 */
public final class Problem {
  final CutSet cuts;
  final PortTimes times;

  /** When each node is due as an output; the latest of all such times for the others. */
  final int[] deadlines;

  final int firstGate;
  final int[] firstReader;
  final int[] readers;
  final boolean[] isOutput;
  final int fastestPin;
  final int slowestPin;

  /** How many LUTs a node's cut becomes: two if outputs need it in both polarities. */
  final byte[] copies;

  private final boolean timed;

  public Problem(CutSet cuts, PortTimes times) {
    this.cuts = cuts;
    this.times = times;
    deadlines =
        Arrays.stream(times.deadlines(cuts.aig()))
            .map(time -> Math.min(time, times.latest()))
            .toArray();
    timed = times.isTimed();
    Aig aig = cuts.aig();
    if (aig.size() > 1 << 26) {
      throw new BadInput("the search takes at most 67,108,864 gates; use --rollouts 0");
    }
    firstGate = aig.firstGate();
    Step.FLOW_CUT.spend(cuts.candidates.length);
    isOutput = new boolean[aig.size()];
    fastestPin = cuts.library().fastestPin();
    slowestPin = cuts.library().slowestPin();
    copies = new byte[aig.size()];
    Arrays.fill(copies, (byte) 1);
    IntOpenHashSet outputs = new IntOpenHashSet(aig.outputs());
    for (int output : aig.outputs()) {
      isOutput[Lit.node(output)] = true;
      copies[Lit.node(output)] = (byte) (outputs.contains(Lit.not(output)) ? 2 : 1);
    }
    firstReader = new int[aig.size() + 1];
    for (int leaf : cuts.candidates) {
      firstReader[leaf + 1] += leaf >= firstGate ? 1 : 0;
    }
    for (int node = 0; node < aig.size(); node++) {
      firstReader[node + 1] += firstReader[node];
    }
    readers = new int[firstReader[aig.size()]];
    int[] next = firstReader.clone();
    for (int node = firstGate; node < aig.size(); node++) {
      for (int i = cuts.firstCandidate[node]; i < cuts.firstCandidate[node + 1]; i++) {
        if (cuts.candidates[i] >= firstGate) {
          readers[next[cuts.candidates[i]]++] = (node << 6) | (i - cuts.firstCandidate[node]);
        }
      }
    }
  }

  public CutSet cuts() {
    return cuts;
  }

  public PortTimes times() {
    return times;
  }

  public boolean isTimed() {
    return timed;
  }

  /** The gates that can be LUT roots, in an order that keeps neighbours close. */
  public int[] decisionPoints() {
    Aig aig = cuts.aig();
    IntArrayList order = new IntArrayList();
    IntArrayList path = new IntArrayList();
    byte[] visits = new byte[aig.size()];
    for (int output : aig.outputs()) {
      path.push(Lit.node(output));
      while (!path.isEmpty()) {
        int node = path.topInt();
        if (aig.isGate(node) && visits[node] == 0) {
          visits[node] = 1;
          path.push(Lit.node(aig.nextChoice(node)));
          path.push(aig.fanin1(node));
          path.push(aig.fanin0(node));
          continue;
        }
        path.popInt();
        if (visits[node] == 1) {
          visits[node] = 2;
          if (cuts.hasCuts(node)) {
            order.add(node);
          }
        }
      }
    }
    return order.toIntArray();
  }

  /** Each root's cut mask, and 0 for other nodes. */
  public long[] masksOf(Cover cover) {
    long[] masks = new long[isOutput.length];
    Arrays.setAll(masks, node -> cover.isRoot(node) ? cuts.cutWithin(node, cover.leaves(node)) : 0);
    // A kept cut may be smaller than the cover's, and leave some roots unused.
    Cover used = cuts.cover(masks);
    Arrays.setAll(masks, node -> used.isRoot(node) ? masks[node] : 0);
    return masks;
  }
}
