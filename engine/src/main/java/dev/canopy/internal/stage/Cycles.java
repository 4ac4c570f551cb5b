package dev.canopy.internal.stage;

import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Repeats a recipe that divides its budget, each time for twice as long, so that a long run has a
 * result early.
 */
public final class Cycles {
  private static final double FIRST_SECONDS = 60;

  /** A recipe leaves up to this part of its budget unused, as a margin for its last steps. */
  private static final double MARGIN = 0.1;

  private Cycles() {}

  /** Runs cycles until the budget is over, or the recipe says that another is of no use. */
  public static void repeat(Budget budget, double firstSeconds, Predicate<Budget> recipe) {
    for (double seconds = firstSeconds; ; seconds *= 2) {
      boolean last = budget.countsRollouts() || budget.workSecondsLeft() < 2 * seconds;
      if (!recipe.test(last ? budget : budget.lasting(seconds))
          || last
          || budget.limit().isOver()) {
        return;
      }
    }
  }

  static StopReason run(Budget budget, Incumbent incumbent, Consumer<Budget> recipe) {
    repeat(
        budget,
        FIRST_SECONDS,
        cycle -> {
          Solution before = incumbent.best();
          recipe.accept(cycle);
          return !incumbent.best().equals(before)
              || (budget.stall() == Limit.NONE && cycle.elapsed() >= 1);
        });
    return Objects.requireNonNullElse(
        budget.limit().reason(),
        budget.workSecondsLeft() < MARGIN * budget.elapsed()
            ? StopReason.TIME
            : StopReason.FINISHED);
  }
}
