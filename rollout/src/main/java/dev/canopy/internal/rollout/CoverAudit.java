package dev.canopy.internal.rollout;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.targets.LutLibrary;
import java.util.stream.IntStream;

/** The checking mode: compares a worker's incremental state with a fresh computation. */
public final class CoverAudit {
  private CoverAudit() {}

  /** Throws if they differ. No change may be pending. */
  public static void check(WorkingCover state) {
    Problem problem = state.problem;
    Cover fresh = state.toCover();
    LutLibrary library = problem.cuts.library();
    expect(state.pending().size() == 0, "pending changes", 0);
    expect(fresh.luts() == state.luts() && fresh.edges() == state.edges(), "the cost", 0);
    expect(
        problem.times.areMet(fresh.aig(), fresh.arrivals(problem.times, library))
            || !problem.isTimed(),
        "the depth",
        0);
    long area =
        IntStream.range(0, state.chosen.length)
            .mapToLong(
                node -> (long) problem.copies[node] * problem.cuts.area(node, state.mask(node)))
            .sum();
    expect(library.isPlain() || area == state.area(), "the area", 0);
    int[] references = new int[state.chosen.length];
    Timing timing = state.timing;
    for (int node = references.length - 1; node >= problem.firstGate; node--) {
      expect(fresh.isRoot(node) == state.isBoundary(node), "the set of LUTs", node);
      expect(references[node] == state.references[node], "the reference count", node);
      expect(
          fresh.isRoot(node)
              ? timing.arrival[node] < Timing.ABSENT
              : timing.arrival[node] == Timing.ABSENT,
          "the presence mark",
          node);
      expect(
          !fresh.isRoot(node) || timing.required[node] <= problem.deadlines[node],
          "the required time",
          node);
      for (int leaf : fresh.leaves(node)) {
        references[leaf]++;
        if (problem.isTimed()) {
          expect(timing.arrival[leaf] < timing.arrival[node], "the arrival time", node);
          expect(
              leaf < problem.firstGate
                  || !library.isPlain()
                  || timing.required[leaf] < timing.required[node],
              "the required time",
              leaf);
        }
      }
    }
  }

  private static void expect(boolean holds, String what, int node) {
    if (!holds) {
      throw new IllegalStateException(
          "the incremental state is wrong in " + what + " at node " + node);
    }
  }
}
