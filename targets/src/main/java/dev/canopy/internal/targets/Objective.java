package dev.canopy.internal.targets;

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

  /** Weighs cost against delay. Lower is better. */
  public double score(double cost, double delay) {
    return StrictMath.log(Math.max(1e-9, cost))
        + delayPrice * StrictMath.log(Math.max(1e-9, delay));
  }
}
