package dev.canopy.internal.kind;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;
import java.util.List;

/**
 * Functional cuts on the first variant that {@link Rewriting} has made. They make long chains, and
 * so are for area alone.
 */
final class Summing implements Kind.Whole {
  private static final double PRIOR = 9;
  private static final double WORK_PER_GATE = 3e-4;

  @Override
  public String name() {
    return "sums";
  }

  @Override
  public double prior(Situation now) {
    return now.track().groundwork().rewritten.isPresent()
            && now.run().uses(Technique.SUMS)
            && !now.target().isTimed()
        ? PRIOR
        : 0;
  }

  /** It is one lane's work, and keeps another idle. */
  @Override
  public double cost(Situation now) {
    return 2
        * WORK_PER_GATE
        * now.track().groundwork().rewritten.orElseThrow().graphs().variants().get(0).gateCount();
  }

  @Override
  public StopReason run(Assignment job) {
    Groundwork.Rewritten made = job.groundwork().rewritten.orElseThrow();
    job.groundwork().graphCompetes &=
        made.opening()
            .coverSums(
                job.now().best().network(),
                made.graphs(),
                job.allowance(1).limit(),
                bridge -> job.run().lineage().add(new Rebuilding(bridge, List.of())))
            .filter(job.incumbent()::offer)
            .isEmpty();
    return StopReason.FINISHED;
  }
}
