package dev.canopy.internal.kind;

import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import java.util.Optional;
import java.util.function.LongSupplier;

/** Tactics on the logic that one LUT alone needs. */
final class ConeWork implements Kind.Part {

  @Override
  public double prior(Situation now) {
    return now.number(PlanKeys.CONE_PRIOR);
  }

  @Override
  public Optional<LongSupplier> take(RegionWorker worker, Situation now) {
    return worker.cone();
  }
}
