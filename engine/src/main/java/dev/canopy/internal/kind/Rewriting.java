package dev.canopy.internal.kind;

import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.restructure.Opening;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Makes variants of the design's graph, for {@link Summing} and {@link Choosing}. A design for
 * which that is too dear is rewritten region by region.
 */
final class Rewriting implements Kind.Whole {
  private static final double PRIOR = 10;

  /** With that of covering the variants. */
  private static final double WORK_PER_GATE = 6e-5;

  @Override
  public String name() {
    return "choices";
  }

  @Override
  public double prior(Situation now) {
    Groundwork groundwork = now.track().groundwork();
    return groundwork.variantsCompete || !groundwork.variants.isEmpty() ? PRIOR : 0;
  }

  @Override
  public double cost(Situation now) {
    boolean dataPath = now.arithmetic() || now.foldable();
    return now.track().groundwork().variants.isEmpty()
        ? WORK_PER_GATE * now.gates() / (dataPath ? 1 : now.number(PlanKeys.CONTROL_REACH))
        : 0;
  }

  @Override
  public StopReason run(Assignment job) {
    RunState run = job.run();
    Toolkit tools = run.nextTools();
    Opening opening =
        new Opening(
            run.target(),
            tools,
            run.subject().aig(),
            job.budget().limit(),
            new SplittableRandom(tools.search().seed()));
    Opening.Rewritten graphs =
        opening.rewrite(job.now().best().network(), job.allowance(0.5).limit());
    job.groundwork().rewritten = Optional.of(new Groundwork.Rewritten(opening, graphs));
    job.groundwork().graphCompetes &= !opening.hasShrunkFar(graphs);
    return StopReason.FINISHED;
  }
}
