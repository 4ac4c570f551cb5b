package dev.canopy.internal.device;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.placement.Layout;
import dev.canopy.internal.placement.PlacedLogic;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Paces;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.save.FileKeeper;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One cycle of {@code refine}. Each lane anneals a layout of its own, and the best goes on. For one
 * thread.
 */
public final class PlacementSearch {

  // Parts of what is left of a cycle.
  private static final double EARLY_SHARE = 0.06;
  private static final double REMAPPING_SHARE = 0.5;
  private static final double PLACING_SHARE = 0.7;

  private static final int ROUNDS = 5;

  /** The heat from which a reworked placement is annealed. */
  private static final double REWORK_HEAT = 0.3;

  /**
   * What to do.
   *
   * @param remaps whether to run the usual search on all the logic first
   * @param heat between 0 and 1, from which the cells are first annealed
   */
  public record Plan(boolean remaps, double heat, int mostCells) {
    /** The most cells of a result, over those of the given design. */
    private static final double GROWTH = 1.02;

    public static Plan of(boolean remaps, double heat, int cells) {
      return new Plan(remaps, heat, (int) (GROWTH * cells));
    }
  }

  private final Plan plan;
  private final Settings settings;
  private final Hooks hooks;
  private final FileKeeper<Placement> keeper;
  private final Judge judge;
  private final SplittableRandom random;

  PlacementSearch(
      Plan plan,
      Settings settings,
      Hooks hooks,
      FileKeeper<Placement> keeper,
      Judge judge,
      SplittableRandom random) {
    this.plan = plan;
    this.settings = settings;
    this.hooks = hooks.withListener(keeper);
    this.keeper = keeper;
    this.judge = judge;
    this.random = random;
  }

  void run(Budget cycle) {
    boolean changes = settings.flag(Keys.RESTRUCTURE);
    Layout given = keeper.best().layout();
    if (changes && plan.remaps()) {
      annealed("move", dice -> Optional.of(given), plan.heat(), cycle.part(EARLY_SHARE));
    }
    Layout first =
        changes && plan.remaps() && !cycle.limit().isOver()
            ? remapped(cycle.part(REMAPPING_SHARE))
            : given;
    annealed("place", dice -> Optional.of(first), plan.heat(), cycle.part(PLACING_SHARE));
    for (int left = ROUNDS; left > 0 && !cycle.limit().isOver(); left--) {
      Placement from = keeper.best();
      annealed(
          changes ? "rework" : "move",
          dice ->
              changes
                  ? from.reworked(plan.mostCells(), settings.flag(Keys.RETIME), judge, dice)
                  : Optional.of(from.layout()),
          REWORK_HEAT,
          cycle.part(1.0 / left));
    }
  }

  private Layout remapped(Budget part) {
    keeper.enter("remap");
    PlacedLogic problem = keeper.best().logic();
    LutNetwork logic = problem.logic();
    return logic.gateCount() == 0
        ? keeper.best().layout()
        : problem.with(
            LogicSearch.run(
                logic,
                problem.target(Plans.objective(settings)),
                true,
                settings,
                part,
                hooks,
                random.nextLong()));
  }

  private void annealed(
      String phase,
      Function<SplittableRandom, Optional<Layout>> layouts,
      double heat,
      Budget part) {
    int threads = Work.processor().width();
    keeper.enter(phase);
    Step.JOB.spend(1);
    Thread caller = Thread.currentThread();
    Supplier<Pace> shown =
        () -> {
          Pace pace = Paces.of(part, 0, Step.PLACEMENT, threads);
          return steps -> {
            if (Thread.currentThread().equals(caller)) {
              keeper.reportProgress();
            }
            return pace.done(steps);
          };
        };
    Placement from = keeper.best();
    List<Optional<Placement>> results =
        Lanes.map(
            Stream.generate(random::split).limit(threads).toList(),
            threads,
            dice ->
                layouts
                    .apply(dice)
                    .flatMap(layout -> from.annealed(layout, heat, shown.get(), dice)));
    for (Placement found : results.stream().flatMap(Optional::stream).toList()) {
      part.limit().claim(found.steps());
      keeper.offer(found);
    }
    keeper.tick(() -> {});
  }
}
