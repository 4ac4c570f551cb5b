package dev.canopy.internal.kind;

import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import java.util.Optional;
import java.util.function.LongSupplier;

/** Tactics around the LUTs that an earlier result did not have. */
final class EditedLogic implements Kind.Part {
  private static final double PRIOR = 6;
  private static final int SIZE = 400;

  @Override
  public double prior(Situation now) {
    return now.track().groundwork().reuse.isPresent() ? PRIOR : 0;
  }

  @Override
  public Optional<LongSupplier> take(RegionWorker worker, Situation now) {
    return worker.marked(SIZE);
  }
}
