package dev.canopy.internal.targets.timing;

import java.util.Arrays;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What the times of a design's netlists cost, in the logarithm of their area. Clocks with a
 * constraint are to meet it, and are worth nothing far beyond. No other clock, and no path that
 * sets no rate, may get slower than in the given netlist; those others may be worth more speed.
 * Immutable.
 */
public final class Goal {
  /**
   * The per cent of area that one per cent beyond a limit costs: that of the given netlist, and
   * that of a constraint.
   */
  private static final double PRICE_OF_LOSS = 8;

  private static final double PRICE_OF_MISS = 5;

  /**
   * The estimate errs, so speed is worth its usual price until a constraint is met by this part.
   */
  private static final double MARGIN = 0.1;

  /** The part of a period within which a price sets in. */
  private static final double ONSET = 0.01;

  /** The part by which a clock may seem slower and still count as no slower. */
  private static final double TOLERANCE = 0.005;

  /**
   * What the user wants.
   *
   * @param price the per cent of area that one per cent of speed is worth
   * @param portsCount whether the ports may be those of a core, which others will clock, and so
   *     should keep pace with their clocks
   * @param realism a routed period over the soft one, by the number of ends that a clock's paths
   *     have
   */
  public record Wish(double price, boolean portsCount, LongToDoubleFunction realism) {}

  private final Clocking clocking;
  private final Wish wish;
  private final double softness;
  private final double[] given;

  /** For each clock without a constraint, its part of the price of speed. */
  private final double[] shares;

  /** For each clock, the soft period that meets its constraint, or 0. */
  private final double[] wanted;

  public Goal(Timing given, Wish wish) {
    clocking = given.graph.clocking;
    this.wish = wish;
    softness = given.softness;
    this.given = given.softPeriods();
    wanted =
        clocks()
            .mapToDouble(
                clock ->
                    clocking.clocks().get(clock).period()
                        / wish.realism().applyAsDouble(given.endPeriods(rated(clock)).count()))
            .toArray();
    boolean constrained = isConstrained();
    double[] ends =
        IntStream.rangeClosed(0, clocking.clocks().size())
            .mapToDouble(
                clock ->
                    (double)
                        (given.endPeriods(rated(clock)).count()
                            + (wish.portsCount() ? given.endPeriods(ports(clock)).count() : 0)))
            .toArray();
    double all = Math.max(1, Arrays.stream(ends).sum());
    shares = Arrays.stream(ends).map(own -> constrained ? 0 : own / all).toArray();
  }

  private Goal(Goal other, Wish wish) {
    clocking = other.clocking;
    this.wish = wish;
    softness = other.softness;
    given = other.given;
    shares = other.shares;
    wanted = other.wanted;
  }

  /** The same, with speed worth so many times as much. */
  public Goal keener(double factor) {
    return new Goal(this, new Wish(factor * wish.price(), wish.portsCount(), wish.realism()));
  }

  /** That of the timings which it judges. */
  public double softness() {
    return softness;
  }

  private IntStream clocks() {
    return IntStream.range(0, clocking.clocks().size());
  }

  private static int rated(int clock) {
    return Clocking.group(clock, Clocking.Kind.RATED);
  }

  private static int ports(int clock) {
    return Clocking.group(clock, Clocking.Kind.PORT);
  }

  private double wanted(int clock) {
    return clock < wanted.length ? wanted[clock] : 0;
  }

  /** The per cent of area that one per cent of speed is worth; 0 if there are constraints. */
  public double freePrice() {
    return isConstrained() ? 0 : wish.price();
  }

  /** Whether some clock that has paths has a constraint. */
  public boolean isConstrained() {
    return clocks().anyMatch(clock -> wanted(clock) > 0 && given[rated(clock)] > 0);
  }

  /** The soft period up to which a clock may give its slack away, or 0. */
  private double granted(int clock) {
    return wanted(clock) > 0 && !clocking.clocks().get(clock).mayBeFaster() ? wanted(clock) : 0;
  }

  /** The soft period below which a clock's speed is worth nothing. */
  public double enough(int clock) {
    return (1 - MARGIN) * wanted(clock);
  }

  /**
   * For each group, the soft period at which it would be as critical as the paths that set a
   * clock's rate are in a netlist; infinite for other clocks.
   */
  public double[] targets(int clock, Timing timing) {
    double[] targets = new double[given.length];
    Arrays.fill(targets, Double.POSITIVE_INFINITY);
    double period =
        Math.max(
            timing.softPeriod(rated(clock)),
            wanted(clock) > 0 ? 0 : pace(clock) * timing.softPeriod(ports(clock)));
    targets[rated(clock)] = period;
    targets[ports(clock)] = wanted(clock) > 0 ? Double.POSITIVE_INFINITY : period / pace(clock);
    return targets;
  }

  /**
   * For each clock, and last for the paths without one, the per cent of area that one per cent more
   * speed is now worth.
   */
  public double[] speedPrices(Timing timing) {
    double[] gradient = gradient(timing);
    return IntStream.range(0, shares.length)
        .mapToDouble(
            clock ->
                IntStream.of(rated(clock), ports(clock))
                    .mapToDouble(group -> gradient[group] * timing.softPeriod(group))
                    .sum())
        .toArray();
  }

  /** For each group, the soft period that it should not pass. */
  public double[] limits() {
    double[] limits = new double[given.length];
    for (int clock = 0; clock < shares.length; clock++) {
      double own = Math.max(given[rated(clock)], (1 - MARGIN) * granted(clock));
      for (Clocking.Kind kind : Clocking.Kind.values()) {
        int group = Clocking.group(clock, kind);
        limits[group] = Math.max(given[group], own);
      }
    }
    return Arrays.stream(limits)
        .map(limit -> limit == 0 ? Double.POSITIVE_INFINITY : limit)
        .toArray();
  }

  public double cost(Timing timing) {
    double[] periods = timing.softPeriods();
    double[] limits = limits();
    return IntStream.range(0, shares.length)
        .mapToDouble(clock -> cost(clock, periods, limits))
        .sum();
  }

  private double cost(int clock, double[] periods, double[] limits) {
    double cost = 0;
    for (Clocking.Kind kind : Clocking.Kind.values()) {
      int group = Clocking.group(clock, kind);
      double ratio = periods[group] / limits[group];
      // A soft corner at a rate's limit would spend area on a margin that nobody has asked for.
      cost +=
          PRICE_OF_LOSS
              * (kind == Clocking.Kind.RATED
                  ? beyond(ratio / (1 + TOLERANCE / 2), TOLERANCE / 2)
                  : beyond(ratio / (1 + 4 * ONSET)));
    }
    double period = periods[rated(clock)];
    if (wanted(clock) > 0) {
      return cost
          + PRICE_OF_MISS * beyond(period / wanted(clock))
          + Math.max(1, wish.price()) * beyond(period / ((1 - MARGIN) * wanted(clock)));
    }
    double paced = Timing.softMaximum(period, pace(clock) * periods[ports(clock)], softness);
    return shares[clock] == 0
        ? cost
        : cost + wish.price() * shares[clock] * StrictMath.log(Math.max(softness, paced));
  }

  /**
   * What the paths at a clock's ports count for beside its own. Those that were longer than its
   * period need only shrink with it.
   */
  private double pace(int clock) {
    return !wish.portsCount()
        ? 0
        : given[rated(clock)] == 0 || given[ports(clock)] == 0
            ? 1
            : Math.min(1, given[rated(clock)] / given[ports(clock)]);
  }

  /** The logarithm of a ratio above 1, and 0 below, with the corner rounded. */
  public static double beyond(double ratio) {
    return beyond(ratio, ONSET);
  }

  private static double beyond(double ratio, double onset) {
    double excess = StrictMath.log(Math.max(1e-9, ratio));
    return Math.max(0, excess)
        + onset * StrictMath.log1p(StrictMath.exp(-Math.abs(excess) / onset));
  }

  /** Whether speed is worth nothing, and the given netlist has no constraint to meet. */
  public boolean wantsOnlyArea() {
    return wish.price() == 0
        && clocks().allMatch(clock -> wanted(clock) == 0 || given[rated(clock)] <= wanted(clock));
  }

  /** Whether no clock is slower than it was, unless it still meets its constraint. */
  public boolean admits(Timing timing) {
    return clocks()
        .allMatch(
            clock ->
                given[rated(clock)] == 0
                    || timing.softPeriod(rated(clock))
                        <= (1 + TOLERANCE) * Math.max(given[rated(clock)], granted(clock)));
  }

  /** For each group, what a picosecond more of its soft period costs. */
  public double[] gradient(Timing timing) {
    double[] periods = timing.softPeriods();
    double[] limits = limits();
    double[] gradient = new double[periods.length];
    for (int clock = 0; clock < shares.length; clock++) {
      double now = cost(clock, periods, limits);
      for (Clocking.Kind kind : Clocking.Kind.values()) {
        int group = Clocking.group(clock, kind);
        double[] later = periods.clone();
        later[group] += periods[group] > 0 ? 1 : 0;
        gradient[group] = cost(clock, later, limits) - now;
      }
    }
    return gradient;
  }

  /**
   * The prices near a netlist. A group that has slack is still dear at its limit, or a mapper would
   * run past that.
   */
  public Prices prices(Timing timing) {
    double[] limits = limits();
    double[][] weights = Prices.of(timing, gradient(timing)).weights;
    for (int launch = 0; launch < weights.length; launch++) {
      for (int capture = 0; capture < weights[launch].length; capture++) {
        int group = clocking.groupOf(launch, capture);
        double unit = clocking.scale(launch, capture) * timing.softness;

        double atLimit =
            PRICE_OF_LOSS
                * unit
                / limits[group]
                * StrictMath.exp(-Math.max(limits[group], timing.softPeriod(group)) / unit);
        weights[launch][capture] = Math.max(weights[launch][capture], atLimit / 4);
      }
    }
    return new Prices(weights);
  }
}
