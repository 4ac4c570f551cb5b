package dev.canopy.internal.kind;

import dev.canopy.internal.restructure.arithmetic.NewArithmetic;
import dev.canopy.internal.restructure.arithmetic.NewRows;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Price;
import java.util.Optional;

/** Builds the design's dividers and roots anew, by {@link NewRows}. */
final class Dividing implements Kind.Whole {
  private static final double PRIOR = 9.7;

  /**
   * Other work makes an array up to so many times faster than its first cover, in fewer LUTs than
   * stages take.
   */
  private static final int SEARCHED_SPEED_UP = 3;

  /** That of looking. */
  private static final double WORK_PER_GATE = 2e-6;

  @Override
  public String name() {
    return NewArithmetic.NAME;
  }

  @Override
  public double prior(Situation now) {
    return Drafts.canBeMade(now) && (isSlow(now) || !now.target().wantsLeastDelay()) ? PRIOR : 0;
  }

  @Override
  public double cost(Situation now) {
    return WORK_PER_GATE * now.gates();
  }

  @Override
  public StopReason run(Assignment job) {
    Groundwork.Rewritten made = job.groundwork().rewritten.orElseThrow();
    NewRows rows = new NewRows(made.opening(), made.graphs().swept());
    boolean fast =
        isSlow(job.now())
            && SEARCHED_SPEED_UP * (long) job.run().target().delayLimit(0)
                < job.now().best().price().delay();
    job.groundwork().rows = Optional.of(rows).filter(any -> !fast && !rows.isEmpty());
    draft(job, rows, fast);
    Drafts.proveIfFarAhead(job);
    return StopReason.FINISHED;
  }

  /** Whether the netlist must become faster at almost any cost. */
  private static boolean isSlow(Situation now) {
    Price price = now.best().price();
    return !price.isAllowed() || (now.target().prizesDelay() && now.target().wantsLessDelay(price));
  }

  private static void draft(Assignment job, NewRows rows, boolean fast) {
    Budget allowance = job.allowance(Drafts.DRAFT_REACHES);
    rows.draft(job.now().best().network(), fast, allowance.size(), allowance.limit())
        .ifPresent(job.groundwork().drafts::add);
  }

  /** Builds stages after all, where {@link DepthOptimisation} has not met a limit or a period. */
  static final class Late implements Kind.Whole {
    private static final double LATE_PRIOR = 4.5;

    @Override
    public String name() {
      return NewArithmetic.NAME;
    }

    @Override
    public double prior(Situation now) {
      return now.track().groundwork().rows.isPresent() && isSlow(now) ? LATE_PRIOR : 0;
    }

    @Override
    public StopReason run(Assignment job) {
      job.groundwork().rows.ifPresent(rows -> draft(job, rows, true));
      job.groundwork().rows = Optional.empty();
      Drafts.prove(job);
      return StopReason.FINISHED;
    }
  }
}
