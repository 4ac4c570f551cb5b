package dev.canopy.internal.schedule;

import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import java.util.function.Supplier;

/**
 * One job of a {@link Kind.Whole}.
 *
 * @param budget beyond which nothing may go on
 * @param rest all that is left before the cycle's closing
 * @param earlier the jobs of its kind on this track
 */
public record Assignment(
    Search search,
    Situation now,
    Budget budget,
    Budget rest,
    int earlier,
    Supplier<LiveTrack> live) {
  public RunState run() {
    return now.run();
  }

  public Incumbent incumbent() {
    return now.track().incumbent();
  }

  public Groundwork groundwork() {
    return now.track().groundwork();
  }

  /** So many times the part of the budget that one job may take. */
  public Budget allowance(double reaches) {
    return budget.part(Math.min(1, reaches * now.number(PlanKeys.REACH)));
  }
}
