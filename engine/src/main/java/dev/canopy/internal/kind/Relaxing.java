package dev.canopy.internal.kind;

import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Front;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.Target;
import java.util.List;

/**
 * Gives delay back for area, at its price. In a small design the fastest cover can have twice the
 * area of one that is a little slower; in a large one few paths decide the delay, so it is cheap.
 * Delay that has been sold is hard to buy back, so this comes last.
 */
final class Relaxing implements Kind.Closing {
  private static final int MOST_GATES = 400;
  private static final int GAPS = 2;

  @Override
  public String name() {
    return "relax";
  }

  @Override
  public double share(Search search, Budget cycle) {
    RunState run = search.run();
    return run.target().trades()
            && !run.target().prizesDelay()
            && run.subject().aig().gateCount() <= MOST_GATES
            && search.result().best().luts() > 1
        ? run.settings().real(PlanKeys.CLOSING_SHARE)
        : 0;
  }

  @Override
  public void run(Search search, Budget part) {
    Target target = search.run().target();
    Objective own = target.objective();
    Front front = new Front(target);
    Trades trades = new Trades(search, front, part, () -> {});
    trades.run(2 + GAPS, () -> search.afresh(own.unlimited(), List.of()));
    if (!front.points().isEmpty()) {
      // At the full price the first step would pass over the netlists that lie between.
      Solution smallest = front.points().get(front.points().size() - 1);
      trades.run(1 + GAPS, () -> search.from(smallest, own.atPrice(own.delayPrice() / 2)));
    }
    trades.fillGaps(GAPS);
    front.points().forEach(point -> search.result().offerAtItsPrice(point.under(target)));
  }
}
