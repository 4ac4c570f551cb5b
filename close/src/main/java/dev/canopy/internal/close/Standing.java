package dev.canopy.internal.close;

import dev.canopy.internal.placement.Placement;
import java.util.Optional;

/**
 * What the search knows when it issues a try. Immutable.
 *
 * @param placement that of the best build, if Canopy can refine it
 * @param latest the last result of {@code optimize}
 * @param refines whether the user's scripts leave the placement to Canopy
 * @param left the seconds that the try may take
 * @param size those that a search of usual length takes now
 * @param placing those that nextpnr takes to place, as is the next to route
 */
record Standing(
    Aims aims,
    Optional<Build> best,
    Optional<Placement> placement,
    Optional<Base> latest,
    boolean refines,
    double left,
    double size,
    double placing,
    double routing) {
  /** A search of fewer seconds than this part of the usual is not worth its routing. */
  private static final double SHORTEST = 0.2;

  /** What routing may take beyond its mean. */
  private static final double MARGIN = 1.25;

  /**
   * The seconds of a search before some runs of nextpnr. One that would leave too little for
   * another takes all.
   */
  double search(double usual, double others) {
    double free = left - MARGIN * others;
    return free < usual + SHORTEST * size + MARGIN * routing ? free : usual;
  }

  boolean hasTimeFor(double others) {
    return left - MARGIN * others >= SHORTEST * size;
  }
}
