package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.device.LogicSearch;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.ice40.Ice40;
import dev.canopy.internal.targets.ice40.Ice40Library;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The usual work on the free LUTs of a placed design, with the mean wires of its device. */
final class Remapping {
  private Remapping() {}

  /** Proved logic for the design, which is no worse than {@code start} by that estimate. */
  static LutNetwork run(
      Design design, Placement start, Settings settings, Budget budget, Hooks hooks, long seed) {
    Optional<LibrarySpec> library = Optional.of(Ice40Library.library(start.device().grade, design));
    Settings own = SettingsCheck.checked(settings.with(Keys.K, Ice40.K), library, false);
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
        new Target(Ice40.K, library, Plans.objective(own), design, new CellPaths(passages));
    return LogicSearch.run(
        LutNetworkBuilder.cleaned(given), target, true, own, budget, hooks, seed);
  }
}
