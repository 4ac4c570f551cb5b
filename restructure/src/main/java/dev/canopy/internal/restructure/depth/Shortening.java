package dev.canopy.internal.restructure.depth;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.speed.Shortcuts;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/** Buys the {@link Shortcuts} that are worth their price. For one thread. */
public final class Shortening {
  /** At first only the LUTs whose slack is under this part of the delay get a shortcut. */
  private static final double FIRST_REACH = 0.25;

  /** Shortcuts of up to this many LUTs often give most of the speed by themselves. */
  private static final int CHEAP_LUTS = 3;

  /** The gains that are tried, as parts of the most. */
  private static final double[] TRIED_GAINS = {0.1, 0.25, 0.5, 1};

  /**
   * Tighter times also cost much of what the search for area would have found later, so a shortcut
   * must be worth its LUTs at this part of the price.
   */
  private static final double PART_OF_PRICE = 0.45;

  /** A gain of this part of the delay takes little from that search, and gets the full price. */
  private static final double SMALL_GAIN = 0.1;

  private static final double WORK_PER_LUT = 1e-4;

  /** Of what a path through a timed cell must gain, the part asked of the logic before it. */
  private static final double SHARE_BEFORE_CELLS = 0.5;

  private final Target target;
  private final LutNetwork network;
  private final Limit limit;
  private final int delay;
  private final Trail trail = new Trail();
  private LutNetwork best;
  private Price bestPrice;

  public Shortening(Target target, LutNetwork network, Limit limit) {
    this.target = target;
    this.network = network;
    this.limit = limit;
    best = network;
    bestPrice = target.price(network);
    delay = bestPrice.delay();
  }

  /** The counted work that it is expected to take. */
  public static double work(LutNetwork network) {
    return WORK_PER_LUT * network.gateCount();
  }

  /**
   * A proved netlist that is faster and better, if there is one.
   *
   * @param first the delay before any shortcuts of this series
   */
  public Optional<LutNetwork> run(Toolkit tools, int first) {
    if (!tools.uses(Technique.SHORTCUTS)
        || (bestPrice.isAllowed() && !target.wantsLessDelay(bestPrice))) {
      return Optional.empty();
    }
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
    int least = target.price(shortcuts.choose(times(0), node -> true).network()).delay();
    if (least >= delay && start.isAllowed()) {
      return Optional.empty();
    }
    int[] arrivals = target.timing().arrivals(network);
    // Long paths converge, so the few shortcuts near their ends often do the work of many below.
    List<IntPredicate> filters =
        List.of(
            node -> shortcuts.size(node) <= CHEAP_LUTS,
            node -> true,
            node -> arrivals[node] > delay / 3,
            node -> arrivals[node] > delay / 2);
    // From the slowest on, since a slower netlist is never the better one.
    for (int aim : aims(least)) {
      for (int i = 0; i < filters.size() && !limit.isOver(); i++) {
        Shortcuts.Choice choice = shortcuts.choose(times(aim), filters.get(i));
        Price price = target.price(choice.network());
        boolean faster = price.delay() < delay || price.lateness() < start.lateness();
        boolean small =
            first - price.delay() <= Math.max(target.library().slowestPin(), SMALL_GAIN * first);
        if (faster && target.isBetter(price, bestPrice, small ? 1 : PART_OF_PRICE)) {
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
        .filter(faster -> tools.judge().admits("shortcuts", network, faster, trail, target.rule()));
  }

  private int[] aims(int least) {
    if (!target.wantsLeastDelay()) {
      return new int[] {PortTimes.NEVER};
    }
    return Arrays.stream(TRIED_GAINS)
        .mapToInt(part -> delay - (int) Math.ceil(part * (delay - least)))
        .distinct()
        .toArray();
  }

  private PortTimes times(int aim) {
    int end = target.delayLimit(aim);
    return target.timesAround(network, end, end, SHARE_BEFORE_CELLS);
  }
}
