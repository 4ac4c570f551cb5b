package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.kind.Kinds;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Costing;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.run.Targets;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.subject.Decomposer;
import dev.canopy.internal.subject.SubjectCovers;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.ice40.Grade;
import dev.canopy.internal.targets.ice40.Ice40;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The usual work on the free LUTs of a placed design, with the mean wires of its device. */
final class Remapping implements Incumbent.Store {
  private Remapping() {}

  /** Proved logic for the design, which is no worse than {@code start} by that estimate. */
  static LutNetwork run(
      Design design, Placement start, Settings settings, Budget budget, Hooks hooks, long seed) {
    Optional<LibrarySpec> library = Optional.of(Ice40.library(start.device().grade, design));
    Settings own = SettingsCheck.checked(settings.with(Keys.K, Grade.K), library, false);
    // A way back from every LUT to a source keeps the logic from beginning to read that.
    LutNetwork given = start.logic();
    List<CellPaths.Passage> passages =
        new ArrayList<>(CellPaths.of(design.shell(), Plans.assumptions(own)).passages());
    passages.add(
        new CellPaths.Passage(
            IntArrayList.toList(
                IntStream.range(0, given.outputCount())
                    .filter(sink -> given.isGate(Lit.node(given.output(sink))))),
            start.fixtures().unreadSources(),
            "",
            List.of()));
    Target target =
        new Target(Grade.K, library, Plans.objective(own), design, new CellPaths(passages));
    Subject subject = Decomposer.subject(design.logic(), own, target, hooks.cancellation());
    RunState run =
        new RunState(new Targets(own, library, Costing.AREA), target, subject, budget, hooks, seed);
    SubjectCovers covers = SubjectCovers.of(run);
    Cover cover = covers.first();
    Incumbent incumbent =
        new Incumbent(run, new Remapping(), cover, Solution.of(cover, target, run.judge()));
    incumbent.offer(LutNetworkBuilder.cleaned(given));
    new Search(run, incumbent, Groundwork.of(List.of(), true), covers)
        .run(Kinds.ofLogic(own), budget);
    return incumbent.best().network();
  }

  @Override
  public boolean isDue() {
    return false;
  }

  /** Logic without a placement is no result. */
  @Override
  public void saveOrWarn(Solution best, Cover cover) {}
}
