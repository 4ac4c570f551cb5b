package dev.canopy.internal.search;

/** The exploration term of UCT, as Kocsis and Szepesvari give it. */
public final class Ucb {
  private Ucb() {}

  /**
   * What a child with so many of its parent's {@code total} visits gets beyond its mean reward, for
   * the constant Cp.
   */
  public static double bonus(double exploration, double total, double visits) {
    return 2 * exploration * Math.sqrt(2 * StrictMath.log(total) / visits);
  }
}
