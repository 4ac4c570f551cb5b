package dev.canopy;

import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/** The state of a run at one moment. Only Canopy implements this, and may add methods. */
public interface Progress {
  /** What the run is doing, as a short phrase for display. */
  String phase();

  /** Seconds since the run began. */
  double seconds();

  /**
   * Under an effort, those that it is expected to take. Empty if there is neither that nor a time
   * limit.
   */
  OptionalDouble secondsLeft();

  /** The LUTs of the best result so far. */
  int luts();

  int depth();

  /** The LUTs of the starting cover. */
  int startLuts();

  /** Empty where no bound applies, as when the logic may be restructured. */
  OptionalInt lowerBound();

  long rollouts();

  /**
   * What each stage and each tactic has saved so far, in LUTs or in a library's area, in the order
   * in which they first ran. A step that bought depth with LUTs has a negative figure.
   */
  default Map<String, Double> gains() {
    return Map.of();
  }
}
