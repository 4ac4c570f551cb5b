package dev.canopy.internal.kind;

import dev.canopy.internal.restructure.schedule.PlanTree;
import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * Tactics on a shaken copy of a small netlist that has stalled. Each worker knows when its own are
 * due.
 */
final class Excursions implements Kind.Part {

  @Override
  public double prior(Situation now) {
    return !now.hasKeptLuts() && now.luts() <= Workbench.SMALLEST_SHARED ? PlanTree.DUE : 0;
  }

  @Override
  public Optional<LongSupplier> take(RegionWorker worker, Situation now) {
    return worker.excursion(RegionWork.sizeFor(now.luts()));
  }
}
