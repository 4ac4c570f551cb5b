package dev.canopy.internal.clusters;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * T-VPack's timing analysis of the unpacked netlist, in which every connection is between clusters.
 */
final class Criticality {
  /**
   * What breaks ties: first the critical paths through an element, then its distance from the
   * inputs.
   */
  private static final double PATHS_WEIGHT = 1e-4;

  private static final double DISTANCE_WEIGHT = 1e-9;

  private final Elements elements;
  private final int[] arrivals;
  private final int[] required;
  private final double[] bonuses;
  private final int mostSlack;

  Criticality(Elements elements) {
    this.elements = elements;
    arrivals = new int[elements.end];
    double[] pathsIn = new double[elements.end];
    Arrays.fill(pathsIn, 0, elements.first, 1);
    for (int element = elements.first; element < elements.end; element++) {
      int latest =
          Arrays.stream(elements.fanins[element]).map(fanin -> arrivals[fanin]).max().orElse(0);
      arrivals[element] = latest + 1;
      pathsIn[element] =
          paths(
              Arrays.stream(elements.fanins[element]).filter(fanin -> arrivals[fanin] == latest),
              pathsIn);
    }
    int delay = Arrays.stream(arrivals).max().orElse(0);
    required = new int[elements.end];
    double[] pathsOut = new double[elements.end];
    bonuses = new double[elements.end];
    for (int element = elements.end - 1; element >= 0; element--) {
      int earliest =
          Arrays.stream(elements.readers[element])
              .map(reader -> required[reader])
              .reduce(delay + 1, Math::min);
      required[element] = earliest - 1;
      pathsOut[element] =
          paths(
              Arrays.stream(elements.readers[element])
                  .filter(reader -> required[reader] == earliest),
              pathsOut);
      bonuses[element] = pathsIn[element] + pathsOut[element];
    }
    double mostPaths = Arrays.stream(bonuses).max().orElse(1);
    Arrays.setAll(
        bonuses,
        element ->
            PATHS_WEIGHT * bonuses[element] / mostPaths
                + DISTANCE_WEIGHT * arrivals[element] / Math.max(1, delay));
    mostSlack =
        IntStream.range(elements.first, elements.end)
            .flatMap(
                reader -> Arrays.stream(elements.fanins[reader]).map(fanin -> slack(fanin, reader)))
            .reduce(1, Math::max);
  }

  /** Their number can grow beyond any range, so it is capped. */
  private static double paths(IntStream neighbours, double[] paths) {
    return Math.min(Float.MAX_VALUE, Math.max(1, neighbours.mapToDouble(own -> paths[own]).sum()));
  }

  private int slack(int driver, int reader) {
    return required[reader] - 1 - arrivals[driver];
  }

  /** From 1 for a connection on a longest path, to 0. */
  double ofConnection(int driver, int reader) {
    return 1 - (double) slack(driver, reader) / mostSlack;
  }

  double tieBreaker(int element) {
    return bonuses[element];
  }

  /** That of its most critical connection. */
  double of(int element) {
    return bonuses[element]
        + Arrays.stream(elements.fanins[element])
            .mapToDouble(fanin -> ofConnection(fanin, element))
            .max()
            .orElse(0);
  }
}
