package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.run.Budget;

/** Turns a budget into the {@link Pace} of a search that cools as it goes. */
final class Paces {
  private Paces() {}

  /** Without a budget of the user's, the search ends after {@code enough} steps. */
  static Pace of(Settings resolved, Budget budget, double enough) {
    double most =
        resolved.is(Keys.STALL, "auto") || (!resolved.isSet(Keys.TIME) && !budget.countsRollouts())
            ? enough
            : (double) budget.rolloutsLeft();
    double began = budget.elapsed();
    double seconds = budget.workSecondsLeft();
    return steps ->
        budget.isOver() || most == 0
            ? 1
            : Math.max(
                (double) steps / most,
                budget.countsRollouts() ? 0 : (budget.elapsed() - began) / seconds);
  }
}
