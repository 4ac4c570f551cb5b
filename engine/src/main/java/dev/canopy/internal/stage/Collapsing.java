package dev.canopy.internal.stage;

import dev.canopy.internal.logic.rewrite.Diagram;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.restructure.Opening;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import java.util.Optional;
import java.util.SplittableRandom;

/** Covers the design's {@link Diagram}, if that is far smaller than its graph. */
final class Collapsing implements Stage {
  private static final int LEAST_GATES_PER_INPUT = 20;
  private static final int LEAST_SHRINKING = 4;
  private static final double SHARE = 0.4;

  /** Each try walks the inputs in another order, and a poor one gives many times the nodes. */
  private static final int TRIES = 4;

  private boolean succeeded;

  @Override
  public String name() {
    return "diagram";
  }

  /** Whether it gave the best cover. Then no stage on the design's own graph can keep up. */
  boolean succeeded() {
    return succeeded;
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    Aig subject = run.subject().aig();
    if (run.uses(Technique.COLLAPSE)
        && subject.inputs() <= Diagram.MOST_INPUTS
        && subject.gateCount() >= LEAST_GATES_PER_INPUT * subject.inputs()) {
      Toolkit tools = run.nextTools();
      SplittableRandom random = new SplittableRandom(tools.search().seed());
      Opening opening = new Opening(run.target(), tools, subject, run.budget().limit(), random);
      Limit share = run.budget().share(SHARE);
      succeeded =
          run.searching(
              () ->
                  farSmaller(subject, random, share)
                      .flatMap(aig -> opening.coverAlone(aig, incumbent.best().network()))
                      .filter(incumbent::offer)
                      .isPresent());
    }
    return StopReason.FINISHED;
  }

  private static Optional<Aig> farSmaller(Aig subject, SplittableRandom random, Limit share) {
    for (int tried = 0; tried < TRIES && !share.isOver(); tried++) {
      Optional<Aig> made =
          Diagram.collapse(subject, random, share::isOver)
              .filter(aig -> LEAST_SHRINKING * aig.gateCount() < subject.gateCount());
      if (made.isPresent()) {
        return made;
      }
    }
    return Optional.empty();
  }
}
