package dev.canopy.internal.rollout;

import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.LutLibrary;

/** Picks cuts by their area and their true delay under a library, with some noise. */
final class LibraryPicker implements Picker {
  private final WorkingCover cover;
  private final CutSet cuts;
  private final LutLibrary library;
  private final int[] arrival;
  private final int[] required;
  private final boolean timed;
  private final int fastestPin;

  /** What a leaf that is no LUT yet is taken to cost. */
  private final double leafArea;

  private final int[] times = new int[LutLibrary.WIDEST];
  private final Rng random;
  private int budget;

  LibraryPicker(WorkingCover cover, Rng random) {
    this.cover = cover;
    this.random = random;
    cuts = cover.problem.cuts;
    library = cuts.library();
    arrival = cover.timing.arrival;
    required = cover.timing.required;
    timed = cover.problem.isTimed();
    fastestPin = library.fastestPin();
    leafArea = Math.max(1, library.area(Math.min(3, library.smallSize())));
  }

  @Override
  public void allow(int leaves) {
    budget = leaves;
  }

  @Override
  public long missing(int node, int deadline) {
    return cover.timing.later(node, deadline - fastestPin);
  }

  @Override
  public long cutWithout(int node, long avoided) {
    return pick(node, required[node], 0, avoided, 0);
  }

  @Override
  public long hasten(int node, long cut, long avoided) {
    return cut;
  }

  @Override
  public boolean cover(int node, int deadline, long unwanted) {
    long missing = missing(node, deadline);
    long banned = cover.timing.later(node, Timing.ABSENT);
    long cut = pick(node, deadline, missing, banned, unwanted);
    if (cut == 0) {
      return false;
    }
    for (long rest = cut & missing; rest != 0; rest &= rest - 1) {
      int leaf = cuts.leaf(node, rest);
      int size = hopedTimes(node, cut, missing);
      int due =
          timed
              ? deadline
                  - library.delay(
                      size, LutLibrary.rank(times, size, Long.bitCount(cut & ((rest & -rest) - 1))))
              : deadline;
      if (arrival[leaf] > due
          && (--budget < 0
              || !cover(leaf, cover.isBoundary(leaf) ? Math.min(due, required[leaf]) : due, 0))) {
        return false;
      }
    }
    cover.choose(node, cut, deadline);
    return true;
  }

  private long pick(int node, int deadline, long missing, long avoided, long unwanted) {
    long best = 0;
    Step.PRICED_CUT.spend(cuts.firstCut[node + 1] - cuts.firstCut[node]);
    double lowest = Double.POSITIVE_INFINITY;
    boolean largeAllowed =
        cover.large() < library.mostLarge() || library.isLarge(Long.bitCount(cover.chosen[node]));
    for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1]; cut++) {
      long mask = cuts.masks[cut];
      int needed = Long.bitCount(mask & missing);
      int size = Long.bitCount(mask);
      double cost = cuts.area(node, mask) + leafArea * needed;
      if (cost >= lowest
          || (mask & avoided) != 0
          || mask == unwanted
          || needed > Math.max(0, budget)
          || (library.isLarge(size) && !largeAllowed)) {
        continue;
      }
      cost += (unwanted == 0 ? 0.9 : 3) * leafArea * random.nextDouble();
      if (cost < lowest
          && (!timed || library.arrival(times, hopedTimes(node, mask, missing)) <= deadline)) {
        lowest = cost;
        best = mask;
      }
    }
    return best;
  }

  /** Fills in the leaves' times, taking a missing one at its earliest; returns their number. */
  private int hopedTimes(int node, long mask, long missing) {
    int size = 0;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      int leaf = cuts.leaf(node, rest);
      times[size++] = (missing & rest & -rest) != 0 ? cuts.leastDepth[leaf] : arrival[leaf];
    }
    return size;
  }
}
