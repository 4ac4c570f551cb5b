package dev.canopy.internal.rollout;

import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Plays out boundary decisions on a worker's cover. Its work follows the nodes that change.
 *
 * <p>A flip makes a gate a boundary, or takes a boundary away and re-covers the LUTs that read it.
 * Each new LUT then wakes its readers: any other LUT that they can now do without is a suspect, and
 * is removed if all of its readers can do without it. For one thread only.
 */
public final class Evaluator {

  /** How often taking a boundary away may borrow a level from the LUTs above. */
  private static final int BORROW_ONE_IN = 3;

  /**
   * A control net can have a hundred thousand readers. A flip looks at a run of at most this many,
   * and leaves a boundary with more LUTs above it alone; that keeps its cost apart from the
   * circuit's size.
   */
  private static final int MOST_READERS = 384;

  private static final int MOST_REFERENCES = 96;

  private final WorkingCover cover;
  private final Problem problem;
  private final CutSet cuts;
  private final long[] chosen;
  private final Timing timing;
  private final Picker picker;
  private final boolean plain;
  private final Rng random;

  private final IntArrayList suspects = new IntArrayList();
  private final int[] suspectedAt;
  private final Changes replacements = new Changes();
  private final int reach;
  private final int meanCuts;
  private int stamp;
  private int held;

  /** The cuts and readers that the last flip looked at, roughly. */
  private long looked;

  /** A flip may create or speed up at most {@code reach} LUTs. */
  public Evaluator(WorkingCover cover, Rng random, int reach) {
    this.reach = reach;
    this.cover = cover;
    this.random = random;

    problem = cover.problem;
    cuts = problem.cuts;
    chosen = cover.chosen;
    meanCuts = cuts.masks.length / chosen.length;
    timing = cover.timing;
    plain = cuts.library().isPlain();
    picker = plain ? new PlainPicker(cover, random) : new LibraryPicker(cover, random);
    suspectedAt = new int[chosen.length];
  }

  /** Returns whether the cover changed; the changes are pending. */
  public boolean flip(int gate) {
    held = chosen[gate] == 0 ? gate : 0;
    Step.ROLLOUT.spend(1);
    Step.ROLLOUT_CUT.spend(looked);
    looked = 0;
    Step.LEAF_TIME.spend(timing.leavesRead);
    timing.leavesRead = 0;
    picker.allow(reach);
    boolean done;
    if (held != 0) {
      done = pin(gate);
    } else if (problem.isOutput[gate] || (!plain && random.below(2) == 0)) {
      // An output is always a boundary, so its flip is to another cut. Under a library that can pay
      // anywhere.
      done = picker.cover(gate, timing.required[gate], chosen[gate]);
    } else {
      done = isMovable(gate) && absorb(gate);
    }
    looked += (1L + cover.pending().size()) * meanCuts;
    if (done) {
      settle();
    }
    if (!done || (held != 0 && cover.references[held] == 0)) {
      cover.undo();
      return false;
    }
    if (chosen[gate] == 0) {
      timing.set(gate, Timing.ABSENT, timing.required[gate]);
    }
    return true;
  }

  private int runOfReaders(int gate) {
    int spare = problem.firstReader[gate + 1] - problem.firstReader[gate] - MOST_READERS;
    return problem.firstReader[gate] + (spare > 0 ? random.below(spare + 1) : 0);
  }

  private int endOfRun(int gate, int first) {
    return Math.min(problem.firstReader[gate + 1], first + MOST_READERS);
  }

  private boolean isMovable(int gate) {
    return cover.references[gate] <= MOST_REFERENCES;
  }

  private boolean pin(int gate) {
    int deadline = 0;
    for (int i = runOfReaders(gate), end = endOfRun(gate, i); i < end; i++) {
      int reader = problem.readers[i] >>> 6;
      deadline = chosen[reader] != 0 ? Math.max(deadline, timing.required[reader]) : deadline;
    }

    return deadline > 1
        && picker.cover(gate, problem.isTimed() ? deadline - problem.fastestPin : deadline, 0);
  }

  private boolean absorb(int gate) {
    timing.set(gate, Timing.BANNED, timing.required[gate]);
    boolean borrowing = problem.isTimed() && random.below(BORROW_ONE_IN) == 0;

    for (int i = problem.firstReader[gate]; cover.references[gate] > 0; i++) {
      int entry = problem.readers[i];
      int reader = entry >>> 6;
      if ((chosen[reader] >>> entry & 1) != 0
          && !(borrowing ? coverLate(reader) : picker.cover(reader, timing.required[reader], 0))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Lets a LUT come one level after its required time, and re-covers the LUTs that this makes late.
   * Without such moves a critical path could only ever shift its boundaries towards the inputs.
   */
  private boolean coverLate(int node) {
    int due = timing.required[node];
    if (!picker.cover(node, Math.min(due + problem.slowestPin, problem.deadlines[node]), 0)) {
      return false;
    }
    if (timing.arrival[node] <= due) {
      timing.set(node, timing.arrival[node], due);
      return true;
    }
    for (int i = problem.firstReader[node]; i < problem.firstReader[node + 1]; i++) {
      int entry = problem.readers[i];
      int reader = entry >>> 6;
      if ((chosen[reader] >>> entry & 1) != 0
          && timing.required[reader] <= due + problem.slowestPin
          && !picker.cover(reader, timing.required[reader], 0)) {
        return false;
      }
    }
    return true;
  }

  /** Removes every LUT that the pending changes have made dispensable. */
  private void settle() {
    Changes pending = cover.pending();
    cover.sweepChanges(0, held);
    stamp++;
    suspects.clear();
    int tested = 0;
    for (int next = 0; next < pending.size(); ) {
      for (; next < pending.size(); next++) {
        int node = pending.node(next);
        suspect(node, pending.before(next) & ~chosen[node]);
        if (pending.before(next) == 0 && chosen[node] != 0) {
          wakeReaders(node);
        }
      }
      for (; tested < suspects.size(); tested++) {
        removeIfDispensable(suspects.getInt(tested));
      }
    }
  }

  private void wakeReaders(int gate) {
    long[] masks = cuts.masks;
    for (int i = runOfReaders(gate), last = endOfRun(gate, i); i < last; i++) {
      int entry = problem.readers[i];
      int reader = entry >>> 6;
      looked++;
      if (chosen[reader] == 0) {
        continue;
      }
      looked += cuts.firstCut[reader + 1] - cuts.firstCut[reader];
      long bit = 1L << entry;
      long relevant = picker.missing(reader, timing.required[reader]) | bit;
      long kept = -1L;
      for (int cut = cuts.firstCut[reader], end = cuts.firstCut[reader + 1]; cut < end; cut++) {
        kept &= (masks[cut] & relevant) == bit ? masks[cut] : -1L;
      }
      suspect(reader, chosen[reader] & ~kept);
    }
  }

  private void suspect(int node, long leaves) {
    for (long rest = leaves; rest != 0; rest &= rest - 1) {
      int leaf = cuts.leaf(node, rest);
      if (chosen[leaf] != 0
          && suspectedAt[leaf] != stamp
          && leaf != held
          && !problem.isOutput[leaf]) {
        suspectedAt[leaf] = stamp;
        suspects.add(leaf);
      }
    }
  }

  private void removeIfDispensable(int gate) {
    if (chosen[gate] == 0 || !isMovable(gate)) {
      return;
    }
    replacements.truncate(0);
    for (int i = problem.firstReader[gate]; replacements.size() < cover.references[gate]; i++) {
      int entry = problem.readers[i];
      int reader = entry >>> 6;
      if ((chosen[reader] >>> entry & 1) != 0) {
        long avoided = picker.missing(reader, timing.required[reader]) | (1L << entry);
        long cut = picker.cutWithout(reader, avoided);
        if (cut == 0) {
          return;
        }
        replacements.add(reader, avoided, cut);
      }
    }
    int first = cover.pending().size();
    for (int i = 0; i < replacements.size(); i++) {
      int reader = replacements.node(i);
      cover.choose(
          reader,
          picker.hasten(reader, replacements.after(i), replacements.before(i)),
          timing.required[reader]);
    }
    cover.sweepChanges(first, held);
  }
}
