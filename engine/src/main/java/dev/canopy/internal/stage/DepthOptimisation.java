package dev.canopy.internal.stage;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.depth.Levels;
import dev.canopy.internal.restructure.depth.Shortening;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * Buys {@link Levels} for as long as they are worth their price, or are needed to meet a limit.
 *
 * @param smaller a netlist that may be smaller and slower than the best, and so a better start
 */
record DepthOptimisation(Supplier<Optional<LutNetwork>> smaller) implements Stage {
  private static final double SHARE = 0.3;
  private static final double MOST_OF_REST = 0.4;
  private static final double SHORTENING_SHARE = 0.04;

  /** What the first shortcuts take in a JVM that has not compiled their code yet. */
  private static final double WARM_UP_SECONDS = 1;

  private static final int SPECULATIONS = 3;
  private static final int FAILURES_BEFORE_GIVING_UP = 2;

  @Override
  public String name() {
    return "levels";
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    Target target = run.target();
    return run.searching(
        () -> {
          Solution best = incumbent.best();
          lower(
              run,
              incumbent,
              smaller
                  .get()
                  .filter(other -> target.price(other).cost() < best.price().cost())
                  .orElse(best.network()));
          if (!incumbent.best().price().isAllowed()) {
            lower(run, incumbent, incumbent.best().network());
          }
          return StopReason.FINISHED;
        });
  }

  private static void lower(RunState run, Incumbent incumbent, LutNetwork start) {
    Target target = run.target();
    Budget budget = run.budget();
    Limit share = incumbent.best().price().isAllowed() ? budget.share(SHARE) : budget.limit();
    Toolkit tools = run.nextTools();
    Levels levels =
        new Levels(
            target,
            tools,
            budget.limit(),
            new SplittableRandom(tools.search().seed()),
            tools.search().threads());
    LutNetwork network = fastestStart(run, levels, start, share);
    incumbent.offer(network);
    Price price = target.price(network);
    for (int failures = 0; failures < FAILURES_BEFORE_GIVING_UP && !share.isOver(); ) {
      if (price.isAllowed() && (!target.wantsLeastDelay() || network.depth() <= 1)) {
        return;
      }
      Optional<LutNetwork> stepped =
          levels.step(
              network,
              Math.min(SHARE * budget.coreSeconds(), MOST_OF_REST * budget.coreSecondsLeft()));
      if (stepped.isEmpty() && price.isAllowed()) {
        return;
      }
      network = stepped.orElse(network);
      Price next = target.price(network);

      failures += next.delay() < price.delay() || next.lateness() < price.lateness() ? 0 : 1;
      price = next;
      incumbent.offer(network);
      incumbent.tick(() -> {});
    }
  }

  private static LutNetwork fastestStart(
      RunState run, Levels levels, LutNetwork start, Limit share) {
    Target target = run.target();
    Price price = target.price(start);
    boolean prized = target.prizesDelay() && target.wantsLessDelay(price);
    boolean affordable =
        WARM_UP_SECONDS + Shortening.seconds(start)
            <= SHORTENING_SHARE * run.budget().coreSeconds();
    LutNetwork best =
        prized || affordable || !price.isAllowed() ? levels.shortened(start, share) : start;
    for (int i = 0;
        prized && run.uses(Technique.SPECULATION) && i < SPECULATIONS && !share.isOver();
        i++) {
      LutNetwork other =
          levels
              .speculated(run.subject().aig(), start)
              .map(luts -> levels.shortened(luts, share))
              .orElse(best);
      best = target.isBetter(target.price(other), target.price(best)) ? other : best;
    }
    return best;
  }
}
