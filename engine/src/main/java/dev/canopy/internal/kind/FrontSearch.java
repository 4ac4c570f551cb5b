package dev.canopy.internal.kind;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Front;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Objective;
import java.util.List;

/**
 * Gives a quarter of the budget each to the smallest netlist, the usual trade, the fastest, and the
 * gaps between them.
 */
public final class FrontSearch implements Kind.Whole {
  /** A search in a gap should have this much counted work, and this much more for each LUT. */
  private static final double GAP_WORK = 1;

  private static final double GAP_WORK_PER_LUT = 1e-3;
  private static final int LEAST_GAPS = 3;
  private static final int MOST_GAPS = 24;

  private final Front front;
  private final Runnable save;

  /** {@code save} is called after each search. */
  public FrontSearch(Front front, Runnable save) {
    this.front = front;
    this.save = save;
  }

  @Override
  public String name() {
    return "front";
  }

  @Override
  public double prior(Situation now) {
    return 1;
  }

  @Override
  public StopReason run(Assignment job) {
    Search search = job.search();
    Budget budget = job.budget();
    // The last search's netlist is written besides the result.
    budget.reserve(2 * budget.reserve());
    Objective own = search.run().target().objective();
    List<Aig> variants = job.groundwork().variants;
    Trades trades = new Trades(search, front, budget, save);
    trades.run(4, () -> search.afresh(own.unlimited(), variants));
    trades.run(3, () -> search.afresh(own.atPrice(job.now().number(Keys.LEVEL_PRICE)), variants));
    if (!front.points().isEmpty()) {
      trades.run(2, () -> search.from(front.points().get(0), own.atPrice(Keys.LEVEL_PRICE.most())));
      double work = GAP_WORK + GAP_WORK_PER_LUT * front.points().get(0).luts();
      trades.fillGaps((int) Math.max(LEAST_GAPS, Math.min(MOST_GAPS, budget.workLeft() / work)));
    }
    return StopReason.FINISHED;
  }
}
