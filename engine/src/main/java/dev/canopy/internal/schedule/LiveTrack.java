package dev.canopy.internal.schedule;

import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SlurmKeys;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.schedule.PlanTree;
import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/** A track's netlist while workers improve it in place. For the thread that called the mapper. */
public final class LiveTrack {
  final RegionSearch regions;
  private final RunState run;
  private final Incumbent incumbent;

  /** The track's netlist when this last offered its own. */
  private LutNetwork known;

  private long offered;
  private long previewed;
  private long lowest;

  LiveTrack(Track track, Budget budget, PlanTree tree) {
    run = track.run();
    incumbent = track.incumbent();
    known = track.network();
    Settings settings = run.settings();
    RegionSearch.Options options =
        new RegionSearch.Options(
            run.hooks().tactics(),
            settings.real(PlanKeys.REACH),
            settings.real(PlanKeys.WHOLE_REACH),
            settings.real(PlanKeys.STAYING_RATE),
            settings.real(PlanKeys.EXCURSION_SHARE),
            settings.real(PlanKeys.FIRST_JOB),
            budget::left,
            budget::untilDeadline,
            settings.isSet(SlurmKeys.PLAN_FOR) ? settings.integer(SlurmKeys.PLAN_FOR) : 0,
            run.hooks().cluster(),
            track.kept());
    regions =
        new RegionSearch(
            known, run.target(), run.nextTools(), options, budget.limit(), tree, run.ledger());
    track.groundwork().reuse.ifPresent(reuse -> regions.live().mark(known, reuse.newIn(known)));
    offered = regions.live().version();
    previewed = offered;
    lowest = regions.live().cost();
  }

  /** Whether no other job has changed the track since. */
  boolean isCurrent() {
    return known.equals(incumbent.best().network());
  }

  /** Runs a job of the worker that has all lanes, and returns its gain. */
  public long lead(Function<RegionWorker, LongSupplier> job) {
    LongSupplier taken = job.apply(regions.leader());
    AtomicLong gain = new AtomicLong();
    offering(() -> Lanes.free(1).run(lane -> gain.set(taken.getAsLong()), this::tick));
    return gain.get();
  }

  /** As {@link RegionSearch#run}. */
  void run(Predicate<RegionWorker> step) {
    offering(() -> regions.run(step, this::tick));
  }

  private void offering(Runnable work) {
    try {
      work.run();
    } finally {
      // Whatever went wrong, all that is in the live netlist has been proved.
      if (offered != regions.live().version()) {
        offered = regions.live().version();
        incumbent.offer(regions.live().snapshot());
      }
      known = incumbent.best().network();
      account();
    }
  }

  private void tick() {
    LiveNetlist live = regions.live();
    if (live.cost() < lowest) {
      lowest = live.cost();
      incumbent.reached(live.luts());
    }
    run.link(live::snapshot, false);
    account();
    incumbent.tick(
        () -> {
          if (previewed != live.version()) {
            previewed = live.version();
            incumbent.preview(live.snapshot());
          }
        });
  }

  /**
   * Tells a cluster's account what the run has saved since the last call, so that it knows the
   * workers' share.
   */
  private void account() {
    run.hooks()
        .cluster()
        .ifPresent(
            cluster ->
                cluster
                    .account()
                    .gained(run.target().readout().inUsersUnits(run.ledger().newlySaved())));
  }
}
