package dev.canopy.internal.kind;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.cover.CutTable;
import dev.canopy.internal.cover.LagrangianBound;
import dev.canopy.internal.exact.ExactCover;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.schedule.Track;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.subject.Bounds;
import dev.canopy.internal.subject.SubjectCovers;
import java.util.Objects;
import java.util.function.BooleanSupplier;

/**
 * The algorithm {@code exact}: a search for a good start, a Lagrangian bound, and then the solver.
 */
final class ExactSearch implements Kind.Whole {
  private static final double SEARCH_SHARE = 0.2;
  private static final double BOUND_SHARE = 0.15;
  private static final int MOST_BOUND_STEPS = 3000;

  /** The solver's model takes kilobytes for each cut, outside the heap. */
  private static final int MOST_CUTS = 1_000_000;

  @Override
  public String name() {
    return "exact";
  }

  @Override
  public double prior(Situation now) {
    return 1;
  }

  @Override
  public StopReason run(Assignment job) {
    RunState run = job.run();
    Incumbent incumbent = job.incumbent();
    Track track = job.now().track();
    SubjectCovers covers = track.covers();
    DepthLabels labels = covers.labels();
    Budget budget = job.rest();
    boolean tmap = run.settings().is(Keys.EXACT_RULE, "tmap");
    if (!tmap) {
      BoundarySearch.search(track, budget, SEARCH_SHARE);
    }
    incumbent.enter("bound");
    CutTable table = Bounds.allCuts(incumbent.cover().aig(), labels, budget::isOver).orElse(null);
    if (table == null || table.cuts() > MOST_CUTS) {
      if (!budget.isOver()) {
        incumbent.warn(
            "the graph has too many cuts for the solver, so the result is not proved optimal; try a smaller K");
      }
      return tmap || budget.isOver()
          ? Objects.requireNonNullElse(budget.interrupt(), StopReason.FINISHED)
          : BoundarySearch.search(track, budget, 1);
    }
    LagrangianBound relaxation = new LagrangianBound(table);
    Budget bounding = budget.part(BOUND_SHARE);
    BooleanSupplier enough =
        () ->
            bounding.isOver()
                || relaxation.steps() >= MOST_BOUND_STEPS
                || relaxation.luts() >= incumbent.cover().luts();
    Bounds.improve(
        relaxation, () -> enough.getAsBoolean() ? StopReason.FINISHED : budget.interrupt(), true);
    incumbent.bound(relaxation.luts());
    if (incumbent.cover().luts() > incumbent.graphBound() && !budget.isOver()) {
      incumbent.enter("solver");
      SearchOptions search = run.nextSearch();
      ExactCover.Options options =
          new ExactCover.Options(
              covers.depthLimit(),
              tmap,
              search.threads(),
              search.seed(),
              budget.isCounted() ? budget.timeLeft() : Double.POSITIVE_INFINITY,
              budget::isOver,
              () -> incumbent.tick(() -> {}));
      ExactCover.Answer solution = ExactCover.solve(table, labels, incumbent.cover(), options);
      incumbent.offer(solution.cover());
      incumbent.bound(solution.lowerBound());
      // The solver ends without a proof only when its own count of work is used up.
      boolean spent =
          budget.isCounted()
              && Double.isFinite(budget.timeLeft())
              && incumbent.cover().luts() > incumbent.graphBound();
      Work.add(spent ? budget.timeLeft() + 1e-6 : 0);
    }
    return incumbent.cover().luts() <= incumbent.graphBound()
        ? StopReason.OPTIMAL
        : Objects.requireNonNullElse(budget.interrupt(), StopReason.FINISHED);
  }
}
