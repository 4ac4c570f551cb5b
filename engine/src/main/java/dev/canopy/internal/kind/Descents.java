package dev.canopy.internal.kind;

import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.restructure.schedule.PlanTree;
import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import java.util.Optional;
import java.util.function.LongSupplier;

/** Moves that wear down the longest paths, at a high price of delay. */
final class Descents implements Kind.Part {
  private volatile double spent;

  @Override
  public double prior(Situation now) {
    return now.target().prizesDelay()
            && now.luts() <= Tactic.LARGEST_WHOLE
            && spent <= now.number(PlanKeys.DESCENT_SHARE) * now.work()
        ? PlanTree.DUE
        : 0;
  }

  @Override
  public Optional<LongSupplier> take(RegionWorker worker, Situation now) {
    return worker
        .descent()
        .map(
            move ->
                () -> {
                  double began = worker.meter();
                  long gain = move.getAsLong();
                  worker.inTurn(() -> add(worker.meter() - began));
                  return gain;
                });
  }

  private synchronized double add(double work) {
    double sum = spent + work;
    spent = sum;
    return sum;
  }
}
