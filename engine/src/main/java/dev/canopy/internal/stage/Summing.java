package dev.canopy.internal.stage;

import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;

/**
 * Functional cuts on the first variant that {@link Choosing} has made. They make long chains, and
 * so are for area alone.
 */
final class Summing implements Stage {
  /** The most of what is left that they are planned for, and what they take. */
  private static final double SHARE = 0.5;

  private static final double SECONDS_PER_GATE = 5e-4;

  private final Choosing choices;
  private boolean succeeded;

  Summing(Choosing choices) {
    this.choices = choices;
  }

  @Override
  public String name() {
    return "sums";
  }

  /** Whether it gave the best cover. */
  boolean succeeded() {
    return succeeded;
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    Budget budget = run.budget();
    // It is one thread's work, so more than two cores do not help.
    double seconds =
        Math.min(
            budget.coreSecondsLeft() / 2,
            budget.isReproducible() ? Double.POSITIVE_INFINITY : budget.workSecondsLeft());
    Limit share = budget.share(SHARE);
    succeeded =
        choices
            .prepared()
            .filter(ready -> run.uses(Technique.SUMS) && !run.target().isTimed())
            .filter(
                ready ->
                    ready.rewritten().variants().get(0).gateCount() * SECONDS_PER_GATE
                        <= SHARE * seconds)
            .flatMap(
                ready ->
                    run.searching(
                        () ->
                            ready
                                .opening()
                                .coverSums(incumbent.best().network(), ready.rewritten(), share)))
            .filter(incumbent::offer)
            .isPresent();
    return StopReason.FINISHED;
  }
}
