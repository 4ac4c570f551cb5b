package dev.canopy.internal.restructure;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.speed.Shortcuts;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Optional;
import java.util.stream.IntStream;

/** Buys the {@link Shortcuts} that are worth their price. For one thread. */
final class Shortening {
  /** At first only the LUTs whose slack is under this part of the delay get a shortcut. */
  private static final double FIRST_REACH = 0.25;

  /** Cheap shortcuts alone often give most of the speed. These are the limits that are tried. */
  private static final int[] MOST_LUTS = {2, 3, Integer.MAX_VALUE};

  private static final int TRIED_DELAYS = 4;

  /** Of what a path through a timed cell must gain, the part asked of the logic before it. */
  private static final double SHARE_BEFORE_CELLS = 0.5;

  private final Target target;
  private final LutNetwork network;
  private final Limit limit;
  private final int delay;
  private final Trail trail = new Trail();
  private LutNetwork best;
  private Price bestPrice;

  Shortening(Target target, LutNetwork network, Limit limit) {
    this.target = target;
    this.network = network;
    this.limit = limit;
    best = network;
    bestPrice = target.price(network);
    delay = bestPrice.delay();
  }

  /** A proved netlist that is faster and better, if there is one. */
  Optional<LutNetwork> run(Judge judge) {
    int[] slacks = target.slacks(network);
    int reach = Math.max(target.library().slowestPin(), (int) (FIRST_REACH * delay));
    Shortcuts shortcuts =
        new Shortcuts(
            network,
            target.library(),
            times(delay - reach),
            node -> slacks[node] < (target.wantsLeastDelay() ? reach : 0),
            limit::isOver);
    Shortcuts.Choice chosen = null;
    Price start = bestPrice;
    int least = target.price(shortcuts.choose(times(0), Integer.MAX_VALUE).network()).delay();
    // From the slowest on, since a slower netlist is never the better one.
    for (int aim : aims(least)) {
      for (int i = 0; i < MOST_LUTS.length && !limit.isOver(); i++) {
        Shortcuts.Choice choice = shortcuts.choose(times(aim), MOST_LUTS[i]);
        Price price = target.price(choice.network());
        boolean faster = price.delay() < delay || price.lateness() < start.lateness();
        if (faster && target.isBetter(price, bestPrice)) {
          chosen = choice;
          best = choice.network();
          bestPrice = price;
        }
      }
    }
    if (chosen == null) {
      return Optional.empty();
    }
    shortcuts.explain(chosen, trail);
    return Optional.of(best)
        .filter(faster -> judge.admits("shortcuts", network, faster, trail, target.rule()));
  }

  private int[] aims(int least) {
    if (!target.wantsLeastDelay()) {
      return new int[] {PortTimes.NEVER};
    }
    return IntStream.rangeClosed(1, TRIED_DELAYS)
        .map(i -> delay - (int) Math.ceil((double) (delay - least) * i / TRIED_DELAYS))
        .distinct()
        .toArray();
  }

  private PortTimes times(int aim) {
    int end = target.delayLimit(aim);
    return target.timesAround(network, end, end, SHARE_BEFORE_CELLS);
  }
}
