package dev.canopy.internal.kind;

import dev.canopy.internal.logic.tables.MultiplexerTree;
import dev.canopy.internal.logic.tables.TruthTables;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.targets.Cost;
import dev.canopy.internal.targets.Target;
import java.util.Optional;

/**
 * At a high price of delay, builds a design on few inputs as a {@link MultiplexerTree}. No other
 * work could go on from that, so it ends the run.
 */
final class Tabulating implements Kind.Closing {
  private static final int MOST_LUTS = 1_500_000;

  /**
   * The seconds for 64 patterns: of a gate, and of an output with the LUTs that it may take, their
   * proof and their file.
   */
  private static final double WORK_PER_GATE = 3e-9;

  private static final double WORK_PER_OUTPUT = 2e-6;

  private static final double MOST_SHARE = 0.6;

  /** A cycle is the last if it has this part of what is left. */
  private static final double LAST_CYCLE = 0.8;

  @Override
  public String name() {
    return "tables";
  }

  @Override
  public double share(Search search, Budget cycle) {
    RunState run = search.run();
    Aig logic = run.subject().aig();
    int k = run.target().library().smallSize();
    double share =
        Math.scalb(
                WORK_PER_GATE * logic.gateCount() + WORK_PER_OUTPUT * logic.outputCount(),
                logic.inputs())
            / Long.SIZE
            / cycle.timeLeft();
    return run.uses(Technique.TABLES)
            && run.target().prizesDelay()
            && run.target().objective().period() == 0
            && run.target().cost().equals(Cost.AREA)
            && run.target().wantsLessDelay(search.result().best().price())
            && k > 2
            && TruthTables.fit(logic)
            && MultiplexerTree.depth(logic.inputs(), k) < search.result().best().network().depth()
            && share < MOST_SHARE
            && cycle.timeLeft() >= LAST_CYCLE * run.budget().timeLeft()
        ? Math.max(share, Double.MIN_NORMAL)
        : 0;
  }

  @Override
  public void run(Search search, Budget part) {
    RunState run = search.run();
    Target target = run.target();
    Aig logic = run.subject().aig();
    Solution best = search.result().best();
    int k = target.library().smallSize();
    double levels = (double) best.network().depth() / MultiplexerTree.depth(logic.inputs(), k);
    // Beyond this, the price would not pay for it.
    double most =
        Math.min(
            MOST_LUTS,
            logic.firstGate()
                + best.luts() * StrictMath.pow(levels, target.objective().delayPrice()));
    Optional.of(logic)
        .filter(any -> levels > 1)
        .flatMap(own -> MultiplexerTree.of(own, k, (int) most, run.budget()::mustEnd))
        .filter(
            tree ->
                target.isBetter(target.price(tree), best.price())
                    && run.judge().admitsTree(name(), logic, tree, target.rule()))
        .ifPresent(search.result()::offer);
  }
}
