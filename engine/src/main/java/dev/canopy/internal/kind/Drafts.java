package dev.canopy.internal.kind;

import dev.canopy.internal.restructure.arithmetic.NewArithmetic;
import dev.canopy.internal.restructure.arithmetic.UnprovedCover;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;

/**
 * Proves the covers with new arithmetic that are still the best when the design's own graph has
 * been covered.
 */
final class Drafts implements Kind.Whole {
  static final double DRAFT_REACHES = 2;
  private static final double PROOF_REACHES = 3;
  private static final double PRIOR = 6.5;

  /**
   * No cover of the design's own graph catches up with a netlist that has shrunk to this part of
   * the first.
   */
  private static final double OUTDOING = 0.65;

  @Override
  public String name() {
    return NewArithmetic.NAME;
  }

  @Override
  public double prior(Situation now) {
    return now.track().groundwork().drafts.isEmpty() ? 0 : PRIOR;
  }

  @Override
  public StopReason run(Assignment job) {
    prove(job);
    return StopReason.FINISHED;
  }

  static boolean canBeMade(Situation now) {
    return now.track().groundwork().rewritten.isPresent() && now.run().uses(Technique.ARITHMETIC);
  }

  /** For the job that has made some. The design's own graph may then need no cover. */
  static void proveIfFarAhead(Assignment job) {
    Groundwork groundwork = job.groundwork();
    Target target = job.run().target();
    Price first = job.now().best().price();
    if (groundwork.drafts.stream().anyMatch(draft -> outdoes(draft.price(), first, target))) {
      prove(job);
    }
    if (outdoes(job.incumbent().best().price(), first, target)) {
      groundwork.outdone();
      groundwork.rewritten = groundwork.rewritten.filter(any -> !groundwork.variants.isEmpty());
    }
  }

  private static boolean outdoes(Price price, Price first, Target target) {
    return (double) price.cost() < OUTDOING * (double) first.cost()
        || (target.wantsLeastDelay() && price.delay() < OUTDOING * first.delay());
  }

  static void prove(Assignment job) {
    for (UnprovedCover draft : job.groundwork().drafts) {
      if (job.run().target().isBetter(draft.price(), job.incumbent().best().price())) {
        draft
            .proof()
            .apply(job.allowance(PROOF_REACHES).limit())
            .ifPresent(
                made -> {
                  job.run().lineage().add(made.step());
                  job.incumbent().offer(made.network());
                });
      }
    }
    job.groundwork().drafts.clear();
  }
}
