package dev.canopy.internal.schedule;

import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.targets.Target;

/**
 * What a {@link Kind} of work knows when it says whether it suits.
 *
 * @param best as it was when the last job on all the logic ended
 * @param foldable whether it has many multiplexers that its LUTs can fold
 * @param hasKeptLuts whether some LUTs are {@linkplain Track#kept kept}, so that no job may take
 *     all the logic
 * @param luts those that it has now
 * @param searchers the workers that can take regions at once
 * @param onCluster whether a cluster's cores are among them
 * @param affordable the most work that one job may be planned for
 * @param work that of the search so far
 */
public record Situation(
    Track track,
    Solution best,
    boolean arithmetic,
    boolean foldable,
    boolean hasKeptLuts,
    int luts,
    int searchers,
    boolean onCluster,
    double affordable,
    double work) {
  public RunState run() {
    return track.run();
  }

  public Target target() {
    return run().target();
  }

  public double number(Key key) {
    return run().settings().real(key);
  }

  public int gates() {
    return run().subject().aig().gateCount();
  }
}
