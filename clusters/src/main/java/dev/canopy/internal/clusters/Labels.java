package dev.canopy.internal.clusters;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/** Levels of elements: on which cluster of a path each may lie at the latest. */
final class Labels {
  private Labels() {}

  /**
   * The least, by Katsuki and Matsunaga's labelling: an element joins all below it that have the
   * highest label, if they fit one cluster.
   */
  static int[] least(Elements elements) {
    int[] labels = new int[elements.end];
    IntArrayList cone = new IntArrayList();
    for (int element = elements.first; element < elements.end; element++) {
      labels[element] =
          Arrays.stream(elements.fanins[element]).map(fanin -> labels[fanin]).reduce(1, Math::max);
      elements.cone(element, labels, cone);
      labels[element] += elements.fit(cone) ? 0 : 1;
    }
    return labels;
  }

  /**
   * Levels within a depth, on which an element shares its reader's only where its label says so.
   */
  static int[] latest(Elements elements, int[] least, int depth) {
    int[] levels = new int[elements.end];
    for (int element = elements.end - 1; element >= elements.first; element--) {
      int apart =
          Arrays.stream(elements.readers[element])
              .map(reader -> levels[reader] - 1)
              .reduce(depth, Math::min);
      levels[element] = Math.max(least[element], apart);
    }
    return levels;
  }
}
