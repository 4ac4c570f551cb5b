package dev.canopy.internal.kind;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.schedule.Kind;
import java.util.ArrayList;
import java.util.List;

/**
 * The list of all kinds of work. Among those that a run has not tried, the highest prior goes
 * first.
 */
public final class Kinds {
  private Kinds() {}

  /** Those that change the logic under a target by area. */
  public static List<Kind> ofLogic(Settings settings) {
    if (!SettingsCheck.takesBudget(settings)) {
      return List.of();
    }
    if (!settings.flag(Keys.RESTRUCTURE)) {
      return List.of(
          settings.is(Keys.ALGORITHM, "exact") ? new ExactSearch() : new BoundarySearch());
    }
    return List.of(
        new OpeningTactics(),
        new Rewriting(),
        new Dividing(),
        new Rebuilds(),
        new Summing(),
        new BoundarySearch(),
        new Choosing(),
        new Drafts(),
        new EditedLogic(),
        new DepthOptimisation(),
        new Dividing.Late(),
        new Descents(),
        new Excursions(),
        new ConeWork(),
        new AllLogic(),
        new RegionWork(0),
        new RegionWork(1),
        new RegionWork(2),
        new RegionWork(3),
        new RegionWork(4));
  }

  /** The same for logic within another run, which keeps no record of an algebraic step. */
  public static List<Kind> ofPart(Settings settings) {
    return ofLogic(settings).stream()
        .filter(kind -> !(kind instanceof Rebuilds || kind instanceof Dividing))
        .toList();
  }

  /** All those for one objective of a run. */
  static List<Kind> ofObjective(RunState run) {
    List<Kind> kinds = new ArrayList<>(ofLogic(run.settings()));
    if (run.settings().flag(Keys.RETIME)) {
      kinds.addAll(List.of(new Retiming(), new Retiming.Last()));
    }
    kinds.addAll(run.targets().costing().kinds());
    return kinds;
  }

  /** All those of a run that keeps no front. */
  public static List<Kind> of(RunState run) {
    List<Kind> kinds = ofObjective(run);
    if (run.settings().flag(Keys.SELL_LEVELS) && run.settings().flag(Keys.RESTRUCTURE)) {
      kinds.add(new Relaxing());
    }
    if (run.settings().flag(Keys.RESTRUCTURE) && !run.settings().flag(Keys.RETIME)) {
      kinds.add(new Tabulating());
    }
    return kinds;
  }
}
