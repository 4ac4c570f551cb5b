package dev.canopy.internal.search;

import dev.canopy.internal.rollout.Changes;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.rollout.WorkingCover;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * One worker's copy of the best cover, and the protocol that keeps it in step with the others.
 *
 * <p>The worker keeps rollouts in a private journal. To publish them it first takes in what others
 * have appended. Usually those patches fit on top of its own. If one does not, because it touches
 * the same LUTs or spends the same slack, the worker steps back, takes the others' patches, and
 * re-applies those of its own steps that still fit. So gains add up, and every published cover has
 * been checked against the depth limit as a whole. For one thread only.
 */
final class Replica {
  private final WorkingCover cover;
  private final Changes scratch = new Changes();
  private final int[] seenAt;
  private int stamp;
  private BestSolution.Entry position;

  private Changes journal = new Changes();

  /** Ends of the journal's steps: runs of rollouts that together lose nothing. */
  private final IntArrayList stepEnds = new IntArrayList();

  private int costAtStepEnd;

  Replica(Problem problem, long[] masks, BestSolution.Entry position) {
    cover = new WorkingCover(problem, masks);
    this.position = position;
    seenAt = new int[masks.length];
    costAtStepEnd = cover.cost();
  }

  WorkingCover cover() {
    return cover;
  }

  /** The changes that have been kept and not yet published. */
  Changes journal() {
    return journal;
  }

  /** The LUTs that the kept rollouts have lost and not yet won back. */
  int debt() {
    return cover.cost() - costAtStepEnd;
  }

  /** Keeps the pending changes unless they break the depth limit. */
  boolean keep() {
    if (!cover.keep(journal)) {
      return false;
    }
    if (debt() <= 0) {
      stepEnds.add(journal.size());
      costAtStepEnd = cover.cost();
    }
    return true;
  }

  /** Takes back the rollouts since the cover was last at its best. */
  void cancelDebt() {
    int end = stepEnds.isEmpty() ? 0 : stepEnds.topInt();
    if (end == journal.size()) {
      return;
    }
    scratch.truncate(0);
    for (int i = end; i < journal.size(); i++) {
      scratch.add(journal.node(i), journal.before(i), journal.after(i));
    }
    cover.force(scratch, true);
    journal.truncate(end);
  }

  /** Publishes the journal; returns how many LUTs that took off the best cover. */
  int publish() {
    cancelDebt();
    while (true) {
      takeInOthers();
      Changes patch = netChanges();
      BestSolution.Entry entry =
          patch.size() == 0 ? position : position.append(patch, cover.cost());
      if (entry != null) {
        int gain = position.cost() - entry.cost();
        position = entry;
        journal.truncate(0);
        stepEnds.clear();
        return gain;
      }
    }
  }

  private void takeInOthers() {
    for (BestSolution.Entry next = position.next(); next != null; next = position.next()) {
      if (journal.size() == 0) {
        cover.force(next.changes(), false);
      } else if (!fitsOnTop(next.changes(), next.cost())) {
        rebase(next.changes());
      }
      position = next;
    }
    costAtStepEnd = cover.cost();
  }

  private boolean fitsOnTop(Changes theirs, int theirCost) {
    stamp++;
    for (int i = 0; i < journal.size(); i++) {
      seenAt[journal.node(i)] = stamp;
    }
    for (int i = 0; i < theirs.size(); i++) {
      if (seenAt[theirs.node(i)] == stamp) {
        return false;
      }
    }
    scratch.truncate(0);
    if (!cover.tryApply(theirs, 0, theirs.size())) {
      return false;
    }
    // Where the cost is a maximum, two changes that each lose nothing can lose together.
    if (cover.cost() > theirCost) {
      cover.undo();
      return false;
    }
    if (!cover.keep(scratch)) {
      return false;
    }
    // A LUT whose last two readers left, one in each patch, is swept here; that is our change.
    for (int i = theirs.size(); i < scratch.size(); i++) {
      journal.add(scratch.node(i), scratch.before(i), scratch.after(i));
    }
    return true;
  }

  private void rebase(Changes theirs) {
    Changes mine = journal;
    int[] ends = stepEnds.toIntArray();
    cover.force(mine, true);
    cover.force(theirs, false);
    journal = new Changes();
    stepEnds.clear();
    costAtStepEnd = cover.cost();
    for (int step = 0; step < ends.length; step++) {
      if (cover.tryApply(mine, step == 0 ? 0 : ends[step - 1], ends[step])) {
        if (debt() <= 0) {
          keep();
        } else {
          cover.undo();
        }
      }
    }
  }

  /** The journal with one entry for each node that ends up different. */
  private Changes netChanges() {
    stamp++;
    Changes net = new Changes();
    for (int i = 0; i < journal.size(); i++) {
      int node = journal.node(i);
      if (seenAt[node] != stamp && journal.before(i) != cover.mask(node)) {
        net.add(node, journal.before(i), cover.mask(node));
      }
      seenAt[node] = stamp;
    }
    return net;
  }
}
