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
  /** A netlist has shrunk once it has this part of its size. */
  private static final double SHRUNK = 0.9;

  /** Much control logic has settled once the work has grown by this factor since it last shrank. */
  private static final double SETTLED = 1.15;

  /** The search's work when it was last asked, and the work that descents are still owed. */
  private double seen = Double.POSITIVE_INFINITY;

  private double credit;

  /** The size at which the netlist was last seen to have shrunk, and the search's work then. */
  private double size = Double.POSITIVE_INFINITY;

  private double shrankAt;

  @Override
  public double prior(Situation now) {
    return !now.hasKeptLuts() && now.target().prizesDelay() && now.luts() <= Tactic.LARGEST_WHOLE
        ? PlanTree.DUE
        : 0;
  }

  @Override
  public synchronized Optional<LongSupplier> take(RegionWorker worker, Situation now) {
    if (now.luts() < SHRUNK * size) {
      size = now.luts();
      shrankAt = now.work();
    }
    // A move costs by the size, and makes each later gain in area harder.
    if (AllLogic.isShared(now) && now.work() < SETTLED * shrankAt) {
      seen = now.work();
      return Optional.empty();
    }
    credit += now.number(PlanKeys.DESCENT_SHARE) * Math.max(0, now.work() - seen);
    seen = now.work();
    return (credit >= 0 ? worker.descent() : Optional.<LongSupplier>empty())
        .map(
            move ->
                () -> {
                  double began = worker.meter();
                  long gain = move.getAsLong();
                  worker.inTurn(() -> spend(worker.meter() - began));
                  return gain;
                });
  }

  private synchronized double spend(double work) {
    credit -= work;
    return credit;
  }
}
