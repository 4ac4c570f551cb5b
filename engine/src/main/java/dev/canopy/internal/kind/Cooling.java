package dev.canopy.internal.kind;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.restructure.tools.Annealing;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Target;
import java.util.SplittableRandom;

/**
 * The {@link Annealing}, in rounds that cool down. Each is proved and offered.
 *
 * @param target has the library and the times to keep to
 */
public record Cooling(Target target, Annealing.Goal goal) {
  private static final double LONGEST_ROUND_SECONDS = 10;

  /** The part of a round that is left for its proof. */
  private static final double PROOF_SHARE = 0.1;

  /** The same for an only round, which loses all if its proof is late. */
  private static final double ONLY_PROOF_SHARE = 0.2;

  public void run(Search search, Budget budget, LutNetwork start) {
    RunState own =
        search.run().under(target, search.track().run().subject(), search.run().hooks().listener());
    int delay = target.delayToKeep(start);
    int rounds =
        budget.countsRollouts()
            ? goal.rounds()
            : (int) Math.max(goal.rounds(), budget.timeLeft() / LONGEST_ROUND_SECONDS);
    double proving = rounds == 1 ? ONLY_PROOF_SHARE : PROOF_SHARE;
    LutNetwork[] network = {start};
    for (int left = rounds; left > 0 && !budget.limit().isOver(); left--) {
      Toolkit tools = own.nextTools();
      Annealing annealing =
          new Annealing(target, goal, tools, new SplittableRandom(tools.search().seed()));
      Limit limit =
          budget
              .part((budget.countsRollouts() ? 1 : 1 - proving) / left)
              .lasting(budget.workOf(budget.stall()) / budget.cores())
              .limit();
      double heat = (left - 1.0) / Math.max(1, rounds - 1);
      Lanes.free(1)
          .run(
              lane -> network[0] = annealing.run(network[0], delay, heat, limit).orElse(network[0]),
              search.result()::reportProgress);
      search.offer(Solution.of(network[0], target));
      search.result().tick(() -> {});
    }
  }
}
