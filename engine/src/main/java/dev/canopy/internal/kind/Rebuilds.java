package dev.canopy.internal.kind;

import dev.canopy.internal.restructure.arithmetic.NewArithmetic;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.util.List;

/** Builds the design's sums and products anew, by {@link NewArithmetic}. */
final class Rebuilds implements Kind.Whole {
  private static final double PRIOR = 9.5;
  private static final double WORK_PER_GATE = 4e-5;

  /** That of one lane, from the gates of XORs to a proved netlist, with a third to spare. */
  private static final double WORK_PER_XOR_GATE = 4.5e-4;

  @Override
  public String name() {
    return NewArithmetic.NAME;
  }

  @Override
  public double prior(Situation now) {
    return Drafts.canBeMade(now) ? PRIOR : 0;
  }

  /** That of looking. Where there is much to rebuild, it is worth far more. */
  @Override
  public double cost(Situation now) {
    return WORK_PER_GATE * now.gates();
  }

  @Override
  public StopReason run(Assignment job) {
    Groundwork groundwork = job.groundwork();
    Groundwork.Rewritten made = groundwork.rewritten.orElseThrow();
    NewArithmetic arithmetic = new NewArithmetic(made.opening(), made.graphs().swept());
    if (!mayPay(arithmetic.share(), job)) {
      return StopReason.FINISHED;
    }
    Target target = job.run().target();
    Solution first = job.now().best();
    for (boolean fast :
        target.wantsLeastDelay()
            ? List.of(true)
            : target.isTimed() ? List.of(false, true) : List.of(false)) {
      arithmetic
          .draft(first.network(), fast, job.allowance(Drafts.DRAFT_REACHES).limit())
          .ifPresent(groundwork.drafts::add);
    }
    Drafts.proveIfFarAhead(job);
    return StopReason.FINISHED;
  }

  /** Whether so many XORs are worth the looking, and the budget would see their proof through. */
  private boolean mayPay(double share, Assignment job) {
    double left = job.budget().workLeft();
    return share * left >= cost(job.now())
        && WORK_PER_XOR_GATE * share * job.now().gates() * job.budget().cores() <= left;
  }
}
