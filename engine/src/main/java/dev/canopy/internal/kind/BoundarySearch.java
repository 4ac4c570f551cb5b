package dev.canopy.internal.kind;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.CutTable;
import dev.canopy.internal.cover.SimpleBounds;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.schedule.Track;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.LocalSearch;
import dev.canopy.internal.search.PaperSearch;
import dev.canopy.internal.search.SearchListener;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.search.SearchResult;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.subject.SubjectCovers;
import java.util.function.Supplier;

/**
 * Searches the covers of the subject graph as it is. Where the logic may change, that is a prelude,
 * which ends at a short stall.
 */
final class BoundarySearch implements Kind.Whole {
  private static final double PRIOR = 8;

  /** Without restructuring it takes all the rest, so any other kind must come first. */
  private static final double LAST_PRIOR = 1;

  /** The paper's bounds are worked out for cut sets up to this size. */
  private static final int MOST_CUTS_FOR_BOUNDS = 150_000;

  /** The part of a budget, at its end, in which ties may not add edges. */
  private static final double POLISH_SHARE = 0.03;

  private static final int POLISH_ROLLOUTS_PER_GATE = 5;
  private static final int PRELUDE_STALL_PER_GATE = 8;

  @Override
  public String name() {
    return "search";
  }

  @Override
  public double prior(Situation now) {
    if (!now.run().settings().flag(Keys.RESTRUCTURE)) {
      return LAST_PRIOR;
    }
    return now.track().groundwork().graphCompetes && share(now) > 0 ? PRIOR : 0;
  }

  private static double share(Situation now) {
    return now.number(Keys.STRUCTURAL_SHARE)
        * (now.arithmetic() ? 1 : now.number(PlanKeys.CONTROL_REACH));
  }

  @Override
  public StopReason run(Assignment job) {
    if (!job.run().settings().flag(Keys.RESTRUCTURE)) {
      return search(job.now().track(), job.rest(), 1);
    }
    search(job.now().track(), job.budget(), share(job.now()));
    return StopReason.FINISHED;
  }

  /** With a {@code share} below 1 it is a prelude. */
  static StopReason search(Track track, Budget budget, double share) {
    RunState run = track.run();
    Incumbent incumbent = track.incumbent();
    SubjectCovers covers = track.covers();
    Limit limit = budget.part(share).limit();
    incumbent.enter("cuts");
    Problem problem =
        covers.problem(incumbent, Math.min(1, 2 * share) * budget.size()).orElse(null);
    if (problem == null) {
      return requireNonNull(run.budget().interrupt());
    }
    CutSet cuts = problem.cuts();
    boolean paper = run.settings().is(Keys.METHOD, "paper");
    boolean bounded = cuts.isComplete() && incumbent.lowerBound().isPresent();
    int bound =
        paper || (bounded && cuts.masks.length <= MOST_CUTS_FOR_BOUNDS)
            ? SimpleBounds.ofPaper(CutTable.of(cuts))
            : 0;
    if (bounded) {
      incumbent.bound(bound);
    }
    incumbent.enter("search");
    Walk walk = new Walk(run, incumbent, problem, budget);
    StopReason reason =
        paper
            ? walk.paper(covers.depthLimit(), bound, limit)
            : share < 1 ? walk.prelude(limit) : walk.toTheEnd();
    // Under a library the only target is a cost of 0.
    boolean optimal =
        run.target().spec().isPresent() || incumbent.cover().luts() <= incumbent.graphBound();
    return reason == StopReason.TARGET && optimal ? StopReason.OPTIMAL : reason;
  }

  /** The searches on one problem, which share a tree. */
  private static final class Walk implements SearchListener {
    private final RunState run;
    private final Incumbent incumbent;
    private final Budget budget;
    private final Problem problem;
    private boolean improved;

    Walk(RunState run, Incumbent incumbent, Problem problem, Budget budget) {
      this.run = run;
      this.incumbent = incumbent;
      this.problem = problem;
      this.budget = budget;
    }

    private SearchResult book(Supplier<SearchResult> search) {
      SearchResult result = search.get();
      run.latency().add(result.latency());
      return result;
    }

    StopReason paper(int depthLimit, int bound, Limit limit) {
      Limit watched = limit.watching(budget.stall(), coverTarget());
      SearchResult result =
          book(
              () ->
                  PaperSearch.run(
                      problem.cuts(),
                      depthLimit,
                      incumbent.cover(),
                      bound,
                      run.nextSearch(),
                      watched,
                      this));
      incumbent.offer(result.cover());
      return result.reason();
    }

    StopReason prelude(Limit limit) {
      SearchOptions options = run.nextSearch();
      LocalSearch search = new LocalSearch(problem, options);
      Limit watched =
          limit.watching((long) PRELUDE_STALL_PER_GATE * search.points(), coverTarget());
      SearchResult result = book(() -> search.run(incumbent.cover(), options, watched, this));
      incumbent.offer(result.cover());
      return result.reason();
    }

    StopReason toTheEnd() {
      LocalSearch search = new LocalSearch(problem, run.nextSearch());
      long polish = (long) POLISH_ROLLOUTS_PER_GATE * search.points();
      long held =
          budget.countsRollouts()
              ? Math.min(polish, (long) (POLISH_SHARE * (double) budget.rolloutsLeft()))
              : 0;
      double heldSeconds = Math.min(POLISH_SHARE * budget.timeLeft(), budget.workOf(polish));
      Limit main =
          budget
              .limit()
              .atMost(budget.rolloutsLeft() - held)
              .until(() -> budget.timeLeft() <= heldSeconds);
      SearchResult result;
      Cover cover = incumbent.cover();
      do {
        Cover start = cover;
        result =
            book(
                () ->
                    search.run(
                        start,
                        run.nextSearch(),
                        main.watching(budget.stall(), coverTarget()),
                        this));
        cover = result.cover();
        // The target was a guess at the netlist's count; go on if the real one misses it.
      } while (result.reason() == StopReason.TARGET && missesTarget(cover));
      if (result.reason() != StopReason.CANCELLED && result.reason() != StopReason.TARGET) {
        Cover start = cover;
        Limit rest =
            budget.limit().atMost(result.reason() == StopReason.STALL ? polish : Limit.NONE);
        cover = book(() -> search.run(start, run.nextSearch().forFewerEdges(), rest, this)).cover();
      }
      boolean cancelled = budget.interrupt() == StopReason.CANCELLED;
      boolean plain = run.target().spec().isEmpty();
      incumbent.offer(
          cancelled || !plain
              ? cover
              : AreaRecovery.improve(problem.cuts(), cover, problem.times(), 1, budget::isOverdue));
      return cancelled ? StopReason.CANCELLED : result.reason();
    }

    private boolean missesTarget(Cover cover) {
      incumbent.offer(cover);
      return run.target().spec().isEmpty()
          && cover.luts() > incumbent.graphBound()
          && !run.isEnough(incumbent.best())
          && coverTarget() < cover.luts();
    }

    private int coverTarget() {
      Settings settings = run.settings();
      int wanted =
          settings.isSet(Keys.TARGET)
              ? settings.integer(Keys.TARGET) - incumbent.coverSurplus()
              : 0;
      return Math.max(wanted, incumbent.graphBound());
    }

    @Override
    public void improved(int cost, long rollouts) {
      improved = true;
      if (run.target().spec().isEmpty()) {
        incumbent.reached(cost + incumbent.coverSurplus());
      }
    }

    @Override
    public void tick(long rollouts, Supplier<Cover> best) {
      incumbent.tick(
          () -> {
            if (improved) {
              improved = false;
              incumbent.preview(best.get());
            }
          });
    }
  }
}
