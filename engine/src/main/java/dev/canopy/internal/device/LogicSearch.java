package dev.canopy.internal.device;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.kind.Kinds;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Costing;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.run.Targets;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.subject.SubjectCovers;
import dev.canopy.internal.targets.Target;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The usual work on some logic, within another run. Its results are that run's to check and save.
 */
public final class LogicSearch implements Incumbent.Store {
  private LogicSearch() {}

  /**
   * Proved logic that is no worse for the target than {@code start}.
   *
   * @param fresh whether the logic has not been searched before, so that new structures for all of
   *     it may pay
   */
  public static LutNetwork run(
      LutNetwork start,
      Target target,
      boolean fresh,
      Settings settings,
      Budget budget,
      Hooks hooks,
      long seed) {
    Settings own =
        SettingsCheck.checked(
            settings.with(Keys.K, target.library().k()).with(Keys.RETIME, false),
            target.spec(),
            false);
    Decomposition gates =
        Decomposition.of(start, new Structures(), new SplittableRandom(seed), new Trail());
    RunState run =
        new RunState(
            new Targets(own, target.spec(), Costing.AREA),
            target,
            new Subject(gates.aig(), IntList.of()),
            budget,
            hooks,
            seed);
    Incumbent incumbent =
        new Incumbent(
            run, new LogicSearch(), requireNonNull(gates.cover()), Solution.of(start, target));
    new Search(run, incumbent, Groundwork.of(List.of(), fresh), SubjectCovers.of(run))
        .run(Kinds.ofPart(own), budget);
    return incumbent.best().network();
  }

  @Override
  public boolean isDue() {
    return false;
  }

  @Override
  public void saveOrWarn(Solution best, Cover cover) {}
}
