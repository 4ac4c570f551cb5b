package dev.canopy.internal.kind;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.depth.Levels;
import dev.canopy.internal.restructure.depth.Shortening;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Optional;
import java.util.SplittableRandom;

/** Buys {@link Levels} for as long as they are worth their price, or are needed to meet a limit. */
final class DepthOptimisation implements Kind.Whole {
  private static final double PRIOR = 5;

  /** The reaches of the first job, and of a later one, which makes a single step. */
  private static final double FIRST_REACHES = 0.75;

  private static final double LATER_REACHES = 0.25;

  /** At the usual price the first job makes shortcuts only if they take this little of it. */
  private static final double CHEAP_SHORTCUTS = 0.02;

  private static final int SPECULATIONS = 3;
  private static final int FAILURES_BEFORE_GIVING_UP = 2;

  @Override
  public String name() {
    return "levels";
  }

  @Override
  public double prior(Situation now) {
    Price price = now.best().price();
    return !price.isAllowed() || (!now.hasKeptLuts() && now.target().wantsLessDelay(price))
        ? PRIOR
        : 0;
  }

  @Override
  public Recurrence recurrence() {
    return Recurrence.SPACED;
  }

  @Override
  public StopReason run(Assignment job) {
    Target target = job.run().target();
    Solution best = job.incumbent().best();
    if (job.earlier() > 0) {
      step(job, best.network());
      return StopReason.FINISHED;
    }
    lower(
        job,
        job.groundwork()
            .smaller
            .filter(other -> target.price(other).cost() < best.price().cost())
            .orElse(best.network()));
    if (isLastResort(job)) {
      lower(job, job.incumbent().best().network());
    }
    return StopReason.FINISHED;
  }

  /** Whether a limit is unmet, and no stages of a divider wait for their turn at it. */
  private static boolean isLastResort(Assignment job) {
    return !job.incumbent().best().price().isAllowed() && job.groundwork().rows.isEmpty();
  }

  private static Levels levels(Assignment job) {
    Toolkit tools = job.run().nextTools();
    return new Levels(
        job.run().target(),
        tools,
        job.budget().limit(),
        new SplittableRandom(tools.search().seed()),
        tools.search().threads());
  }

  private static void step(Assignment job, LutNetwork best) {
    Levels levels = levels(job);
    double work = Math.min(job.allowance(1).size(), LATER_REACHES * job.now().affordable());
    Optional<LutNetwork> shorter =
        Shortening.work(best) <= work
            ? new Shortening(levels.target(), best, levels.limit())
                .run(levels.tools(), levels.target().delay(best))
            : Optional.empty();
    shorter.or(() -> levels.step(best, work)).ifPresent(job.incumbent()::offer);
  }

  private static void lower(Assignment job, LutNetwork start) {
    Target target = job.run().target();
    Incumbent incumbent = job.incumbent();
    Budget allowance = job.allowance(FIRST_REACHES);
    Limit share = (isLastResort(job) ? job.budget() : allowance).limit();
    Levels levels = levels(job);
    LutNetwork network = fastestStart(job, levels, start, share, allowance.size());
    incumbent.offer(network);
    Price price = target.price(network);
    for (int failures = 0; failures < FAILURES_BEFORE_GIVING_UP && !share.isOver(); ) {
      if (price.isAllowed() && (!target.wantsLeastDelay() || network.depth() <= 1)) {
        return;
      }
      Optional<LutNetwork> stepped = levels.step(network, job.allowance(1).size());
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
      Assignment job, Levels levels, LutNetwork start, Limit share, double work) {
    RunState run = job.run();
    Target target = run.target();
    Price price = target.price(start);
    boolean prized = target.prizesDelay() && target.wantsLessDelay(price);
    // Beside an earlier result, only the paths of the edit are long.
    boolean cheap =
        job.groundwork().reuse.isPresent() || Shortening.work(start) <= CHEAP_SHORTCUTS * work;
    LutNetwork best =
        prized || cheap || !price.isAllowed() ? levels.shortened(start, share) : start;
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
