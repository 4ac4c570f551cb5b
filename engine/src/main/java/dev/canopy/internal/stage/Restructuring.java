package dev.canopy.internal.stage;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SlurmKeys;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import java.util.concurrent.atomic.AtomicLong;

/** The {@link RegionSearch}, for the rest of the budget. */
final class Restructuring implements Stage {
  @Override
  public String name() {
    return RegionSearch.STAGE;
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    Solution start = incumbent.best();
    if (!start.price().isAllowed()) {
      return StopReason.FINISHED;
    }
    Settings settings = run.settings();
    Budget budget = run.budget();
    // One LUT is the fewest that any logic needs, but in a library two small ones may cost less.
    long fewest = run.target().spec().isEmpty() ? 1 : 0;
    RegionSearch.Options options =
        new RegionSearch.Options(
            run.hooks().tactics(),
            !budget.countsRollouts(),
            settings.real(Keys.TACTIC_EXPLORATION),
            budget.stall(),
            Math.max(fewest, settings.isSet(Keys.TARGET) ? settings.number(Keys.TARGET) : 0),
            budget.coreSeconds(),
            budget::workSecondsLeft,
            settings.isSet(SlurmKeys.PLAN_FOR) ? settings.integer(SlurmKeys.PLAN_FOR) : 0);
    LiveNetlist live = new LiveNetlist(start.network(), run.target());
    AtomicLong lowest = new AtomicLong(live.cost());
    AtomicLong saved = new AtomicLong(live.version());
    Runnable refresh =
        () -> {
          if (saved.getAndSet(live.version()) != live.version()) {
            incumbent.preview(live.snapshot());
          }
        };
    Runnable account = accounting(run);
    RegionSearch search =
        new RegionSearch(
            live, run.target(), run.nextTools(), options, budget.limit(), run.ledger());
    StopReason reason;
    try {
      reason =
          run.searching(
              () ->
                  search.run(
                      run.hooks().cluster(),
                      () -> {
                        if (live.cost() < lowest.getAndSet(live.cost())) {
                          incumbent.reached(live.luts());
                        }
                        account.run();
                        incumbent.tick(refresh);
                      }));
    } finally {
      // Whatever went wrong, all that is in the live netlist has been proved.
      incumbent.offer(live.snapshot());
      account.run();
    }
    return reason == StopReason.TARGET && !run.isEnough(incumbent.best())
        ? StopReason.OPTIMAL
        : reason;
  }

  /**
   * Tells a cluster's account what the run has saved since the last call, so that it knows the
   * workers' share.
   */
  private static Runnable accounting(RunState run) {
    AtomicLong told = new AtomicLong();
    return () ->
        run.hooks()
            .cluster()
            .ifPresent(
                cluster -> {
                  long saved = run.ledger().saved();
                  cluster
                      .account()
                      .gained(run.target().readout().inUsersUnits(saved - told.getAndSet(saved)));
                });
  }
}
