package dev.canopy.internal.run;

import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.search.Limit;

/** Turns a budget into the {@link Pace} of a search that cools as it goes. */
public final class Paces {
  private Paces() {}

  /**
   * For one lane, whose steps it counts as work. Without a budget of the user's, the search ends
   * after {@code enough} of them.
   */
  public static Pace of(Budget budget, double enough, Step step) {
    return of(budget, enough, step, 1);
  }

  /** The same for one of so many lanes that share the rollouts. */
  public static Pace of(Budget budget, double enough, Step step, int lanes) {
    boolean endless = Double.isInfinite(budget.left());
    double most =
        budget.stall() != Limit.NONE || endless ? enough : (double) budget.rolloutsLeft() / lanes;
    Budget own = budget.part(1);
    double seconds = own.timeLeft();
    long[] counted = {0};
    return steps -> {
      step.spend(steps - counted[0]);
      counted[0] = steps;
      return own.isOver() || most == 0 ? 1 : Math.max((double) steps / most, own.used() / seconds);
    };
  }
}
