package dev.canopy.internal.rollout;

import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.CutTiming;
import java.util.Arrays;

/**
 * Arrival and required times of one worker's cover, kept up to date from the nodes that change.
 *
 * <p>Between rollouts an arrival time is never too early and a required time never too late, so a
 * cover meets the limit if each changed LUT arrives by its required time: any new path runs through
 * one. Times that only get looser are passed on within a budget, which bounds a rollout's cost;
 * {@link #recompute} makes them exact again. Without a depth limit every LUT arrives at 0.
 */
final class Timing {
  /** The arrival time of a gate that is not a LUT. */
  static final int ABSENT = 1 << 29;

  /** The arrival time of a gate that the current rollout has decided against. */
  static final int BANNED = 1 << 30;

  /** Reader entries that one update may scan for times that only get looser. */
  private static final int LOOSENING_BUDGET = 4096;

  final int[] arrival;
  final int[] required;

  /** The leaves whose times it has read since its owner last counted them. */
  int leavesRead;

  private final Problem problem;
  private final CutSet cuts;
  private final CutTiming timing;
  private final long[] chosen;
  private final int[] references;
  private final NodeQueue upward;
  private final NodeQueue downward;
  private final boolean[] mayLoosen;

  /** Triples of node, old arrival and old required time. */
  private int[] log = new int[3 * 64];

  private int logSize;
  private int budget;

  Timing(Problem problem, long[] chosen, int[] references) {
    this.problem = problem;
    this.chosen = chosen;
    this.references = references;
    cuts = problem.cuts;
    timing = new CutTiming(cuts, cuts.library());
    arrival = problem.times.arrivals(cuts.aig());
    required = new int[chosen.length];
    upward = new NodeQueue(chosen.length, false);
    downward = new NodeQueue(chosen.length, true);
    mayLoosen = new boolean[chosen.length];
    recompute();
  }

  void recompute() {
    for (int node = problem.firstGate; node < chosen.length; node++) {
      arrival[node] = chosen[node] == 0 ? ABSENT : arrivalOf(node, chosen[node]);
    }
    System.arraycopy(problem.deadlines, 0, required, 0, required.length);
    for (int node = chosen.length - 1; node >= problem.firstGate && problem.isTimed(); node--) {
      for (long rest = chosen[node]; rest != 0; rest &= rest - 1) {
        int leaf = cuts.leaf(node, rest);
        required[leaf] =
            Math.min(
                required[leaf], required[node] - timing.delay(node, chosen[node], rest, arrival));
      }
    }
  }

  int arrivalOf(int node, long mask) {
    leavesRead += 8;
    return problem.isTimed() ? timing.arrival(node, mask, arrival) : 0;
  }

  /** The node's candidates that arrive after a time, or not at all. */
  long later(int node, int time) {
    int[] candidates = cuts.candidates;
    long later = 0;
    leavesRead += cuts.firstCandidate[node + 1] - cuts.firstCandidate[node];
    for (int i = cuts.firstCandidate[node + 1] - 1, first = cuts.firstCandidate[node];
        i >= first;
        i--) {
      later = (later << 1) | ((time - arrival[candidates[i]]) >>> 31);
    }
    return later;
  }

  void set(int node, int newArrival, int newRequired) {
    if (logSize == log.length) {
      log = Arrays.copyOf(log, 2 * logSize);
    }
    log[logSize] = node;
    log[logSize + 1] = arrival[node];
    log[logSize + 2] = required[node];
    logSize += 3;
    arrival[node] = newArrival;
    required[node] = newRequired;
  }

  void undo() {
    while (logSize > 0) {
      logSize -= 3;
      arrival[log[logSize]] = log[logSize + 1];
      required[log[logSize]] = log[logSize + 2];
    }
  }

  void keep() {
    logSize = 0;
  }

  /**
   * Brings the times up to date after some changes; returns whether the depth limit holds. Unless
   * {@code trusted}, it gives up at the first sign of a violation, and the caller must undo.
   */
  boolean update(Changes changes, boolean trusted) {
    if (!problem.isTimed()) {
      return true;
    }
    // Which pin a signal gets depends on arrivals, so under a library required times only guide the
    // choice of cuts, and arrivals are followed all the way to the outputs' deadlines.
    boolean met =
        cuts.library().isPlain()
            ? updateRequired(changes, trusted) && updateArrivals(changes, trusted, required)
            : updateArrivals(changes, trusted, problem.deadlines) && updateRequired(changes, true);
    downward.clear();
    upward.clear();
    return met;
  }

  private boolean updateRequired(Changes changes, boolean trusted) {
    budget = LOOSENING_BUDGET * (1 + changes.size() / 4);
    for (int i = 0; i < changes.size(); i++) {
      int node = changes.node(i);
      if (chosen[node] != 0) {
        downward.add(node);
        mayLoosen[node] |= changes.before(i) == 0;
      }
      loosenLeaves(node, changes.before(i) & ~chosen[node], required[node]);
    }
    while (!downward.isEmpty()) {
      int node = downward.remove();
      if (mayLoosen[node]) {
        mayLoosen[node] = false;
        int old = required[node];
        int exact = requiredOf(node);
        // It may also be earlier: a replayed patch can drop and restore a LUT that has gained
        // readers.
        set(node, arrival[node], exact);
        if (exact > old) {
          loosenLeaves(node, chosen[node], old);
        }
      }
      if (!trusted && required[node] < cuts.leastDepth[node]) {
        return false;
      }
      for (long rest = chosen[node]; rest != 0; rest &= rest - 1) {
        int leaf = cuts.leaf(node, rest);
        int due = required[node] - timing.delay(node, chosen[node], rest, arrival);
        if (leaf >= problem.firstGate && required[leaf] > due) {
          set(leaf, arrival[leaf], due);
          downward.add(leaf);
        }
      }
    }
    return true;
  }

  /** Queues the leaves whose required time may have come from this node's old one. */
  private void loosenLeaves(int node, long mask, int oldRequired) {
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      int leaf = cuts.leaf(node, rest);
      if (chosen[leaf] != 0 && required[leaf] >= oldRequired - problem.slowestPin && spend(leaf)) {
        mayLoosen[leaf] = true;
        downward.add(leaf);
      }
    }
  }

  private boolean spend(int node) {
    int cost = problem.firstReader[node + 1] - problem.firstReader[node];
    if (cost > budget) {
      return false;
    }
    budget -= cost;
    return true;
  }

  private int requiredOf(int node) {
    int time = problem.deadlines[node];
    int left = references[node];
    for (int i = problem.firstReader[node]; left > 0 && i < problem.firstReader[node + 1]; i++) {
      int entry = problem.readers[i];
      if ((chosen[entry >>> 6] >>> entry & 1) != 0) {
        long mask = chosen[entry >>> 6];
        time =
            Math.min(
                time,
                required[entry >>> 6]
                    - timing.delay(entry >>> 6, mask, mask & (-1L << entry), arrival));
        left--;
      }
    }
    return time;
  }

  private boolean updateArrivals(Changes changes, boolean trusted, int[] latest) {
    budget = LOOSENING_BUDGET * (1 + changes.size() / 4);
    // The rollout has already written provisional times for these, so their readers always follow.
    for (int i = 0; i < changes.size(); i++) {
      if (chosen[changes.node(i)] != 0) {
        upward.add(changes.node(i));
        queueUsers(changes.node(i));
      }
    }
    while (!upward.isEmpty()) {
      int node = upward.remove();
      int time = arrivalOf(node, chosen[node]);
      if (!trusted && time > latest[node]) {
        return false;
      }
      if (time > arrival[node] || (time < arrival[node] && spend(node))) {
        queueUsers(node);
      }
      if (time != arrival[node]) {
        set(node, time, required[node]);
      }
    }
    return true;
  }

  private void queueUsers(int node) {
    int left = references[node];
    for (int i = problem.firstReader[node]; left > 0 && i < problem.firstReader[node + 1]; i++) {
      int entry = problem.readers[i];
      if ((chosen[entry >>> 6] >>> entry & 1) != 0) {
        upward.add(entry >>> 6);
        left--;
      }
    }
  }
}
