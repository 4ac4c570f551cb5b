package dev.canopy.internal.cover;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * The starting cover: passes of area flow with re-estimated fanouts, then passes of exact area.
 *
 * <p>Every gate holds a cut, needed or not. Each pass goes from the inputs up and gives each gate
 * its cheapest cut that meets its required time under the last pass's cover. Ties go to the cut
 * with fewer leaves.
 */
public final class AreaRecovery {
  /** Exact area looks at no more LUTs than this, which keeps a pass linear on long chains. */
  private static final int HORIZON = 24;

  /** A gate that nothing needs is only ever taken up if it brings few LUTs with it. */
  private static final int SPARE_HORIZON = 4;

  private static final double LEAF_CHARGE = 1.0 / 1024;

  private static final int STOP_PERIOD = 256;

  private final CutSet cuts;
  private final Aig aig;
  private final LutLibrary library;
  private final CutTiming timing;
  private final int fastestPin;
  private final boolean timed;
  private final int[] deadlines;
  private final long[] chosen;
  private final int[] arrival;
  private final int[] required;
  private final int[] references;
  private final double[] flow;
  private final double[] expectedReferences;
  private final double[] costOfSlot = new double[64];
  private final IntArrayList trial = new IntArrayList();
  private final IntArrayList freed = new IntArrayList();
  private final IntArrayList stack = new IntArrayList();

  private final BooleanSupplier stop;

  private AreaRecovery(CutSet cuts, PortTimes times, BooleanSupplier stop) {
    this.stop = stop;
    this.cuts = cuts;
    aig = cuts.aig();
    library = cuts.library();
    timing = new CutTiming(cuts, library);
    fastestPin = library.fastestPin();
    timed = times.isTimed();
    deadlines = times.deadlines(aig);
    chosen = new long[aig.size()];
    arrival = times.arrivals(aig);
    required = new int[aig.size()];
    references = new int[aig.size()];
    flow = new double[aig.size()];
    expectedReferences = Arrays.stream(aig.expectedFanouts()).asDoubleStream().toArray();
  }

  /** A cover that meets the times, which {@link CutSet#leastDepth} must allow. */
  public static Cover cover(CutSet cuts, PortTimes times, int flowPasses, int exactPasses) {
    return cover(cuts, times, flowPasses, exactPasses, () -> false);
  }

  /** The same, with the passes of exact area cut short when {@code stop} says so. */
  public static Cover cover(
      CutSet cuts, PortTimes times, int flowPasses, int exactPasses, BooleanSupplier stop) {
    AreaRecovery state = new AreaRecovery(cuts, times, stop);
    if (!times.isTimed()) {
      Arrays.fill(state.required, Cover.NO_LIMIT);
    } else {
      System.arraycopy(cuts.leastDepth, 0, state.required, 0, state.required.length);
    }
    for (int pass = 0; pass <= flowPasses; pass++) {
      state.flowPass();
    }
    return state.finish(exactPasses);
  }

  /** Passes of exact area from a cover whose cuts, or smaller ones, are in {@code cuts}. */
  public static Cover improve(
      CutSet cuts, Cover start, PortTimes times, int exactPasses, BooleanSupplier stop) {
    AreaRecovery state = new AreaRecovery(cuts, times, stop);
    Arrays.setAll(
        state.chosen, node -> start.isRoot(node) ? cuts.cutWithin(node, start.leaves(node)) : 0);
    state.recount();
    Cover improved = state.finish(exactPasses);
    return improved.bill(cuts.library()).cost() <= start.bill(cuts.library()).cost()
        ? improved
        : start;
  }

  private Cover finish(int exactPasses) {
    for (int pass = 0; pass < exactPasses; pass++) {
      exactPass();
    }
    return cuts.cover(chosen);
  }

  private void flowPass() {
    Step.FLOW_CUT.spend(cuts.masks.length);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      long late = 0;
      int first = cuts.firstCandidate[node];
      for (int i = first; i < cuts.firstCandidate[node + 1]; i++) {
        int leaf = cuts.candidates[i];
        costOfSlot[i - first] = flow[leaf] + LEAF_CHARGE;
        late |= arrival[leaf] + fastestPin > required[node] ? 1L << (i - first) : 0;
      }
      double best = Double.POSITIVE_INFINITY;
      for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1]; cut++) {
        long mask = cuts.masks[cut];
        if ((mask & late) == 0) {
          double cost = cuts.area(node, mask);
          for (long rest = mask; rest != 0; rest &= rest - 1) {
            cost += costOfSlot[Long.numberOfTrailingZeros(rest)];
          }
          if (cost < best && isInTime(node, mask)) {
            best = cost;
            chosen[node] = mask;
          }
        }
      }
      flow[node] = Math.min(1e30, best / expectedReferences[node]);
      arrival[node] = arrivalOf(node, chosen[node]);
    }
    recount();
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      expectedReferences[node] =
          Math.max(1, (expectedReferences[node] + 2.0 * references[node]) / 3);
    }
  }

  private void exactPass() {
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      if (node % STOP_PERIOD == 0 && stop.getAsBoolean()) {
        break;
      }
      long old = chosen[node];
      boolean needed = references[node] > 0;
      if (needed) {
        probe(node, old, -1, HORIZON, Long.MAX_VALUE, freed);
      }
      chosen[node] = cheapestExact(node);
      if (needed) {
        revert(freed, -1);
        if (chosen[node] != old) {
          reference(node, chosen[node], 1);
          reference(node, old, -1);
        }
      }
      arrival[node] = arrivalOf(node, chosen[node]);
    }
    recount();
  }

  private long cheapestExact(int node) {
    Step.EXACT_CUT.spend(cuts.firstCut[node + 1] - cuts.firstCut[node]);
    long late = 0;
    long missing = 0;
    int first = cuts.firstCandidate[node];
    for (int i = first; i < cuts.firstCandidate[node + 1]; i++) {
      int leaf = cuts.candidates[i];
      late |= arrival[leaf] + fastestPin > required[node] ? 1L << (i - first) : 0;
      missing |= references[leaf] == 0 && aig.isGate(leaf) ? 1L << (i - first) : 0;
    }
    long best = chosen[node];
    long bestArea = Long.MAX_VALUE;
    long bestTie = Long.MAX_VALUE;
    boolean hurried = timed && references[node] == 0;
    long smallest = library.carryLuts().isEmpty() ? library.area(2) : 0;
    int horizon = references[node] == 0 ? SPARE_HORIZON : 2 * HORIZON;
    for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1]; cut++) {
      long mask = cuts.masks[cut];
      int own = cuts.area(node, mask);
      if ((mask & late) != 0
          || own + smallest * Long.bitCount(mask & missing) > bestArea
          || !isInTime(node, mask)) {
        continue;
      }
      long area = own + probe(node, mask & missing, 1, horizon, bestArea - own, trial);
      revert(trial, 1);
      if (area <= bestArea) {
        // A gate that nothing needs yet is the more use to others the earlier it arrives.
        long tie = (hurried ? 16L * arrivalOf(node, mask) : 0) + Long.bitCount(mask);
        if (area < bestArea || tie < bestTie) {
          best = mask;
          bestArea = area;
          bestTie = tie;
        }
      }
    }
    return best;
  }

  /** For a cut with no leaf that is too late even for the fastest pin. */
  private boolean isInTime(int node, long mask) {
    return library.isPlain() || !timed || arrivalOf(node, mask) <= required[node];
  }

  /**
   * Adds {@code step} to the references of a cut's leaves, and goes on through the LUTs that this
   * creates or frees, until their number or their area passes a limit. Returns their area.
   */
  private long probe(int root, long mask, int step, int mostLuts, long mostArea, IntArrayList log) {
    int luts = 0;
    long area = 0;
    stack.clear();
    int node = root;
    long leaves = mask;
    while (true) {
      for (long rest = leaves; rest != 0; rest &= rest - 1) {
        int leaf = cuts.leaf(node, rest);
        if (aig.isGate(leaf)) {
          log.add(leaf);
          references[leaf] += step;
          if (references[leaf] == Math.max(0, step)) {
            luts++;
            area += cuts.area(leaf, chosen[leaf]);
            stack.push(leaf);
          }
        }
      }
      if (stack.isEmpty() || luts > mostLuts || area > mostArea) {
        return area;
      }
      node = stack.popInt();
      leaves = chosen[node];
    }
  }

  private void reference(int root, long mask, int step) {
    probe(root, mask, step, Integer.MAX_VALUE, Long.MAX_VALUE, trial);
    trial.clear();
  }

  private void revert(IntArrayList log, int step) {
    for (int i = 0; i < log.size(); i++) {
      references[log.getInt(i)] -= step;
    }
    log.clear();
  }

  private int arrivalOf(int node, long mask) {
    // A gate that nothing needs may take any cut, however slow, and must not overflow.
    return Math.min(PortTimes.NEVER / 2, timing.arrival(node, mask, arrival));
  }

  private void recount() {
    Arrays.fill(references, 0);
    System.arraycopy(deadlines, 0, required, 0, required.length);
    for (int i = 0; i < aig.outputCount(); i++) {
      references[Lit.node(aig.output(i))]++;
    }
    for (int node = aig.size() - 1; node >= aig.firstGate(); node--) {
      for (long rest = references[node] > 0 ? chosen[node] : 0; rest != 0; rest &= rest - 1) {
        int leaf = cuts.leaf(node, rest);
        references[leaf]++;
        required[leaf] =
            Math.min(
                required[leaf], required[node] - timing.delay(node, chosen[node], rest, arrival));
      }
    }
  }
}
