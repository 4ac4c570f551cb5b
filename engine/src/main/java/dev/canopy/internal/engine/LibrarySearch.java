package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutEnumerator;
import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.LutLibrary;
import dev.canopy.internal.library.LibraryGoal;
import dev.canopy.internal.library.LibraryStart;
import dev.canopy.internal.logic.PortTimes;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.search.LocalSearch;
import dev.canopy.internal.search.SearchLimits;
import dev.canopy.internal.search.SearchListener;
import dev.canopy.internal.search.SearchResult;
import dev.canopy.internal.search.StopReason;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Mapping under a LUT library: its cuts, its starting cover, and the local search from there. */
final class LibrarySearch {
  /** The start is sized for at least this budget, since the least delay needs many cuts. */
  private static final double LEAST_CORE_SECONDS = 20;

  private final LibraryGoal goal;
  private final CutSet cuts;
  private final Cover start;

  /** A resumed run passes its cover. */
  LibrarySearch(LibraryGoal goal, Aig aig, RunContext run, @Nullable Cover resumed) {
    this.goal = goal;
    LutLibrary library = goal.fabric().library();
    Settings settings = run.settings();
    goal.fabric().checkFits(aig);
    // Labelling every cut with its true delay costs about twice what a plain one does.
    int limit =
        Plans.richCutLimit(
            settings.with(Keys.K, Math.min(8, library.k())),
            aig,
            Math.max(LEAST_CORE_SECONDS, run.budget().coreSeconds()) / 2);
    CutOptions options =
        new CutOptions(
            limit,
            settings.real(Keys.FAST_SHARE),
            settings.real(Keys.LEAF_CHARGE),
            settings.integer(Keys.THREADS));
    cuts = CutEnumerator.enumerate(aig, library, goal.times(PortTimes.NEVER), options, resumed);
    start = resumed != null ? resumed : LibraryStart.of(goal, cuts, run.budget()::isOver);
  }

  Cover start() {
    return start;
  }

  StopReason run(RunContext run, Incumbent incumbent) {
    Budget budget = run.budget();
    Aig aig = cuts.aig();
    // A cover is never faster than its netlist, and where it is slower it keeps its own times.
    int delay =
        run.goal().wantsLeastDepth()
            ? goal.price(incumbent.best().network()).delay()
            : PortTimes.NEVER;
    PortTimes times =
        goal.times(delay).dueAt(aig, start.arrivals(goal.times(delay), cuts.library()));
    LocalSearch search = new LocalSearch(new Problem(cuts, times), run.searchOptions());
    SearchLimits limits =
        new SearchLimits(budget.rolloutsLeft(), budget.stall(), 0, budget::interrupt);
    incumbent.enter("search");
    SearchResult result =
        run.search(
            listener -> search.run(start, run.searchOptions(), limits, listener),
            earlier ->
                new SearchListener() {
                  @Override
                  public void tick(long rollouts, Supplier<Cover> best) {
                    incumbent.tick(earlier + rollouts, () -> incumbent.preview(best.get()));
                  }
                });
    incumbent.offer(result.cover());
    // The only target here is a cost of 0.
    return result.reason() == StopReason.TARGET ? StopReason.OPTIMAL : result.reason();
  }
}
