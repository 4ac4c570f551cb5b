package dev.canopy.internal.stage;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Annealing;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Target;
import java.util.SplittableRandom;

/**
 * The {@link Annealing}, in rounds that cool down. Each is proved and offered.
 *
 * @param own a run under the library and the times to keep to
 */
record Cooling(RunState own, Annealing.Goal goal) {
  private static final double LONGEST_ROUND_SECONDS = 10;

  /** The part of a round that is left for its proof. */
  private static final double PROOF_SHARE = 0.1;

  /** The same for an only round, which loses all if its proof is late. */
  private static final double ONLY_PROOF_SHARE = 0.2;

  void run(RunState whole, Incumbent incumbent, LutNetwork start) {
    Budget budget = own.budget();
    Target target = own.target();
    int delay = target.delayToKeep(start);
    int rounds =
        budget.countsRollouts()
            ? goal.rounds()
            : (int) Math.max(goal.rounds(), budget.workSecondsLeft() / LONGEST_ROUND_SECONDS);
    double proving = rounds == 1 ? ONLY_PROOF_SHARE : PROOF_SHARE;
    LutNetwork network = start;
    for (int left = rounds; left > 0 && !budget.limit().isOver(); left--) {
      Toolkit tools = own.nextTools();
      Annealing search =
          new Annealing(target, goal, tools, new SplittableRandom(tools.search().seed()));
      double share = (budget.countsRollouts() ? 1 : 1 - proving) / left;
      Limit limit = budget.share(share).atMost(budget.stall());
      double heat = (left - 1.0) / Math.max(1, rounds - 1);
      LutNetwork before = network;
      network =
          whole
              .searching(() -> search.run(before, delay, heat, limit, incumbent::reportProgress))
              .orElse(before);
      incumbent.offer(network);
      incumbent.tick(() -> {});
    }
  }
}
