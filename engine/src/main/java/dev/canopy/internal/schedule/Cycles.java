package dev.canopy.internal.schedule;

import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Repeats a recipe that divides its budget, each time for twice as long, so that a long run has a
 * result early.
 */
public final class Cycles {
  /** A recipe leaves up to this part of its budget unused, as a margin for its last steps. */
  private static final double MARGIN = 0.1;

  private Cycles() {}

  /** Runs cycles until the budget is over, or the recipe says that another is of no use. */
  public static void repeat(Budget budget, double firstSeconds, Predicate<Budget> recipe) {
    for (double seconds = firstSeconds; ; seconds *= 2) {
      boolean last = budget.countsRollouts() || budget.timeLeft() < 2 * seconds;
      if (!recipe.test(last ? budget : budget.lasting(seconds))
          || last
          || budget.limit().isOver()) {
        return;
      }
    }
  }

  static StopReason run(
      Budget budget,
      Incumbent incumbent,
      double firstSeconds,
      Function<Budget, StopReason> recipe) {
    List<StopReason> reasons = new ArrayList<>();
    repeat(
        budget,
        firstSeconds,
        cycle -> {
          Solution before = incumbent.best();
          StopReason reason = recipe.apply(cycle);
          reasons.add(0, reason);
          return reason != StopReason.TARGET
              && (!incumbent.best().equals(before)
                  || (budget.stall() == Limit.NONE && cycle.used() >= 1));
        });
    boolean early = reasons.get(0) == StopReason.STALL || reasons.get(0) == StopReason.TARGET;
    return Objects.requireNonNullElse(
        budget.limit().reason(),
        budget.timeLeft() < MARGIN * budget.used()
            ? StopReason.TIME
            : early ? reasons.get(0) : StopReason.FINISHED);
  }
}
