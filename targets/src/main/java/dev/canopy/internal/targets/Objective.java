package dev.canopy.internal.targets;

import java.util.function.DoubleUnaryOperator;

/**
 * What the user wants of a mapping.
 *
 * @param limit the most delay, in levels or a library's time; infinite if there is none
 * @param delayPrice the per cent of area that one per cent of delay is worth
 * @param trades whether less delay is taken only at that price
 * @param period a delay below which less is worth nothing
 */
public record Objective(
    boolean leastDelay, double limit, double delayPrice, boolean trades, double period) {

  /** The price of delay while a period is not met. */
  public static final double PRICE_BEFORE_PERIOD = 10;

  /** Weighs cost against delay. Lower is better. */
  public double score(double cost, double delay) {
    return StrictMath.log(Math.max(1e-9, cost))
        + delayPrice * StrictMath.log(Math.max(1e-9, delay));
  }

  /** The least cost, at any delay. */
  public Objective unlimited() {
    return within(Double.POSITIVE_INFINITY);
  }

  /** The least cost within a delay. */
  public Objective within(double delay) {
    return new Objective(false, delay, delayPrice, trades, 0);
  }

  /** The least delay that is worth this price, with no limit or period. */
  public Objective atPrice(double price) {
    return new Objective(true, Double.POSITIVE_INFINITY, price, trades, 0);
  }

  public Objective trading(boolean onlyAtItsPrice) {
    return new Objective(leastDelay, limit, delayPrice, onlyAtItsPrice, period);
  }

  /** For a search that works towards the limit, but may end without meeting it. */
  public Objective withLimitAsPeriod() {
    return Double.isInfinite(limit)
        ? this
        : new Objective(true, Double.POSITIVE_INFINITY, PRICE_BEFORE_PERIOD, trades, limit);
  }

  /** The same in other units of time. */
  public Objective converted(DoubleUnaryOperator time) {
    return new Objective(
        leastDelay,
        Double.isInfinite(limit) ? limit : time.applyAsDouble(limit),
        delayPrice,
        trades,
        time.applyAsDouble(period));
  }
}
