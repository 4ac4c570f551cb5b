package dev.canopy.internal.schedule;

import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.subject.SubjectCovers;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.Target;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The search for one target. The kinds of work improve a {@link Track} under an estimate of that
 * target, and all that they find is offered to the result at its true price. For the thread that
 * called the mapper.
 */
public final class Search {
  private final RunState run;
  private final Incumbent result;
  private final boolean fresh;
  private Track track;
  private @Nullable Solution published;

  /** {@code covers} are {@link SubjectCovers#of} the run. */
  public Search(RunState run, Incumbent result, Groundwork groundwork, SubjectCovers covers) {
    this(run, result, run.targets().estimate(run.target()), groundwork, covers);
  }

  private Search(
      RunState run,
      Incumbent result,
      Target estimate,
      Groundwork groundwork,
      @Nullable SubjectCovers covers) {
    this.run = run;
    this.result = result;
    fresh = groundwork.graphCompetes;
    Solution best = result.best();
    if (estimate.equals(run.target())) {
      track = new Track(run, result, Optional.empty(), groundwork, covers);
    } else if (best.retimed().isPresent()) {
      track = retimedTrack(best.retimed().get(), best.network());
    } else {
      RunState own = run.under(estimate, run.subject(), relay(Optional.empty()));
      Solution start =
          best.network().widest() <= estimate.library().k()
              ? best.under(estimate)
              : Solution.of(narrowCover(own), estimate, run.judge());
      track =
          new Track(
              own,
              new Incumbent(own, relay(Optional.empty()), result.cover(), start),
              Optional.empty(),
              groundwork,
              covers);
    }
  }

  private static Cover narrowCover(RunState own) {
    return new SubjectCovers(own, own.target()).first();
  }

  private Relay relay(Optional<Retimed> retimed) {
    return new Relay(result, found -> lifted(found, retimed));
  }

  private Solution lifted(Solution found, Optional<Retimed> retimed) {
    return retimed
        .map(own -> own.solution(found.network()))
        .orElseGet(() -> found.under(run.target()));
  }

  private Track retimedTrack(Retimed retimed, LutNetwork network) {
    Relay relay = relay(Optional.of(retimed));
    Target estimate = run.targets().estimate(retimed.target());
    RunState own =
        run.under(
            estimate, Splitter.split(retimed.design().logic(), Splitter.Rule.BALANCED, 2), relay);
    SubjectCovers covers = new SubjectCovers(own, estimate);
    Cover cover = covers.first();
    Solution start = Solution.of(cover, estimate, run.judge());
    if (network.widest() <= estimate.library().k()) {
      Solution given = Solution.of(network, estimate);
      start = estimate.precedes(start.price(), given.price()) ? start : given;
    }
    return new Track(
        own,
        new Incumbent(own, relay, cover, start),
        Optional.of(retimed),
        Groundwork.done(),
        covers);
  }

  public RunState run() {
    return run;
  }

  public Incumbent result() {
    return result;
  }

  public Track track() {
    return track;
  }

  /** Whether it began with a first cover. */
  public boolean isFresh() {
    return fresh;
  }

  /** The true target of the track's design. */
  public Target trueTarget() {
    return track.retimed().map(Retimed::target).orElse(run.target());
  }

  /** The result's netlist, if that is one of the track's design. */
  public Optional<LutNetwork> resultOnTrack() {
    return Optional.of(result.best())
        .filter(best -> best.retimed().equals(track.retimed()))
        .map(Solution::network);
  }

  /** Takes a proved netlist of the track's design, if it is better than the result. */
  public void offer(Solution found) {
    result.offer(lifted(found, track.retimed()));
  }

  /** Goes on from a proved netlist of a retimed design. */
  public void moveTo(Retimed retimed, LutNetwork network) {
    publish();
    track = retimedTrack(retimed, network);
  }

  /** Works until the budget is over or nothing is left to do. A failure loses no result. */
  public StopReason run(List<Kind> kinds, Budget budget) {
    List<Kind.Closing> closings =
        kinds.stream()
            .filter(Kind.Closing.class::isInstance)
            .map(Kind.Closing.class::cast)
            .filter(closing -> closing.share(this, budget) > 0)
            .toList();
    if (closings.isEmpty()) {
      return new Scheduler(this, kinds, budget, budget).run();
    }
    return Cycles.run(
        budget,
        result,
        run.settings().real(PlanKeys.FIRST_CYCLE),
        cycle -> cycle(kinds, closings, cycle));
  }

  private StopReason cycle(List<Kind> kinds, List<Kind.Closing> closings, Budget cycle) {
    double[] shares =
        closings.stream().mapToDouble(closing -> closing.share(this, cycle)).toArray();
    double kept = Math.min(1, Arrays.stream(shares).sum());
    // First jobs may run into the closings' part, but leave half of it if there is enough to
    // divide.
    Budget most = cycle.part(1 - kept / 2);
    Budget before = most.limit().isOver() ? cycle : most;
    StopReason reason =
        new Scheduler(this, kinds, before, before.part((1 - kept) / (1 - kept / 2))).run();
    track.endGroundwork();
    for (int i = 0; i < shares.length && !cycle.mustEnd() && reason != StopReason.TARGET; i++) {
      Kind.Closing closing = closings.get(i);
      if (shares[i] > 0) {
        Budget part = cycle.part(shares[i] / Arrays.stream(shares, i, shares.length).sum());
        booking(
            closing.name(),
            () -> {
              closing.run(this, part);
              return StopReason.FINISHED;
            });
      }
    }
    return reason;
  }

  /** Runs one job, or several side by side, and books what the result gained. */
  public StopReason booking(String name, Supplier<StopReason> work) {
    long cost = result.best().price().cost();
    double began = run.budget().elapsed();
    result.enter(name);
    try {
      return run.searching(work);
    } finally {
      run.link(track::network, !name.equals(RegionSearch.STAGE));
      publish();
      run.ledger()
          .book(name, name, cost - result.best().price().cost(), run.budget().elapsed() - began);
      result.tick(() -> {});
    }
  }

  private void publish() {
    Solution best = track.incumbent().best();
    if (!track.incumbent().equals(result)
        && (published == null || !published.network().equals(best.network()))) {
      published = best;
      offer(best);
    }
  }

  /** Why there is nothing more to search for, or null. */
  public @Nullable StopReason settled(Budget budget) {
    StopReason exhausted = budget.limit().reason();
    if (exhausted != null) {
      return exhausted;
    }
    if (track.incumbent().cover().luts() <= track.incumbent().graphBound()) {
      return StopReason.OPTIMAL;
    }
    return run.isEnough(result.best()) ? StopReason.TARGET : null;
  }

  /**
   * A search for another objective, from a first cover of its own. Its saves go to this one's
   * result.
   */
  public Search afresh(Objective objective, List<Aig> variants) {
    RunState own = run.under(run.target().with(objective), run.subject(), outward());
    SubjectCovers covers = SubjectCovers.of(own);
    Cover cover = covers.first();
    Incumbent best =
        new Incumbent(own, outward(), cover, Solution.of(cover, own.target(), own.judge()));
    return new Search(own, best, Groundwork.of(variants, true), covers);
  }

  /** The same from a solution. */
  public Search from(Solution start, Objective objective) {
    RunState own = run.under(run.target().with(objective), run.subject(), outward());
    Incumbent best = new Incumbent(own, outward(), result.cover(), start.under(own.target()));
    return new Search(own, best, own.targets().estimate(own.target()), Groundwork.done(), null);
  }

  private Relay outward() {
    return new Relay(result, found -> found.under(run.target()));
  }

  /** A search on the track's design under another estimate. */
  public Search aside(Target estimate, Cover cover, Solution start) {
    Relay relay = relay(track.retimed());
    RunState own = run.under(estimate, track.run().subject(), relay);
    return new Search(
        own, new Incumbent(own, relay, cover, start), estimate, Groundwork.done(), null);
  }
}
