package dev.canopy.internal.kind;

import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;

/** One go at all the logic by the tactics that may replace its structure, such as collapsing. */
final class OpeningTactics implements Kind.Whole {
  private static final double PRIOR = 11;

  /** No cover of the design's graph catches up with a netlist that has shrunk by this factor. */
  private static final int OUTDOING = 2;

  @Override
  public String name() {
    return RegionSearch.STAGE;
  }

  @Override
  public double prior(Situation now) {
    return now.track().groundwork().variantsCompete
            && now.best().price().isAllowed()
            && now.run().hooks().tactics().stream()
                .anyMatch(tactic -> tactic.opens(now.best().network()))
        ? PRIOR
        : 0;
  }

  @Override
  public StopReason run(Assignment job) {
    long cost = job.now().best().price().cost();
    if (OUTDOING * (cost - job.live().get().lead(RegionWorker::opening)) < cost) {
      job.groundwork().outdone();
    }
    return StopReason.FINISHED;
  }
}
