package dev.canopy.internal.kind;

import dev.canopy.internal.restructure.arithmetic.NewArithmetic;
import dev.canopy.internal.restructure.arithmetic.NewRows;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;

/** Builds the design's dividers and roots anew, by {@link NewRows}. */
final class Dividing implements Kind.Whole {
  private static final double PRIOR = 9.7;

  /** That of looking. */
  private static final double WORK_PER_GATE = 2e-6;

  @Override
  public String name() {
    return NewArithmetic.NAME;
  }

  @Override
  public double prior(Situation now) {
    return Drafts.canBeMade(now) ? PRIOR : 0;
  }

  @Override
  public double cost(Situation now) {
    return WORK_PER_GATE * now.gates();
  }

  @Override
  public StopReason run(Assignment job) {
    Budget allowance = job.allowance(Drafts.DRAFT_REACHES);
    Groundwork.Rewritten made = job.groundwork().rewritten.orElseThrow();
    new NewRows(made.opening(), made.graphs().swept())
        .draft(job.now().best().network(), allowance.size(), allowance.limit())
        .ifPresent(job.groundwork().drafts::add);
    Drafts.proveIfFarAhead(job);
    return StopReason.FINISHED;
  }
}
