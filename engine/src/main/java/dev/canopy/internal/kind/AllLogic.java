package dev.canopy.internal.kind;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;

/**
 * Tactics on all of much control logic at once, which then sees every divisor and every pattern
 * that cannot occur. Arithmetic has little of either.
 */
final class AllLogic implements Kind.Whole {
  /** Less than this does not pay for learning the patterns. */
  private static final double WORK_PER_LUT = 4e-4;

  @Override
  public String name() {
    return RegionSearch.STAGE;
  }

  @Override
  public double prior(Situation now) {
    return suits(now) && now.best().price().isAllowed()
        ? now.number(PlanKeys.WHOLE_PRIOR) / (now.onCluster() ? idling(now) : 1)
        : 0;
  }

  @Override
  public Recurrence recurrence() {
    return Recurrence.OFTEN;
  }

  @Override
  public StopReason run(Assignment job) {
    job.live().get().lead(leader -> leader.whole(Integer.MAX_VALUE));
    return StopReason.FINISHED;
  }

  /** The cores of a cluster that it keeps idle, for each that it uses. */
  private static double idling(Situation now) {
    return Math.max(1, (double) now.searchers() / now.number(Keys.THREADS));
  }

  /** Whether the netlist is one that lanes should share rather than compete for. */
  static boolean isShared(Situation now) {
    return !now.hasKeptLuts()
        && !now.arithmetic()
        && now.luts() > Workbench.SMALLEST_SHARED
        && now.luts() <= Tactic.LARGEST_WHOLE;
  }

  static boolean suits(Situation now) {
    return isShared(now)
        && (RegionWork.coversAll(now.luts())
            || (now.run().uses(Technique.WHOLE) && WORK_PER_LUT * now.luts() <= now.affordable()));
  }
}
