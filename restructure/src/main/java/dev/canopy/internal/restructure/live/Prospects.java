package dev.canopy.internal.restructure.live;

import dev.canopy.internal.search.Ucb;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/**
 * What work on each LUT's surroundings has brought. Regions never recur exactly, so the statistics
 * of UCT's first level are kept on their LUTs, and new LUTs inherit them.
 */
final class Prospects {
  /** Seeds compared in one choice; all of a large design would cost more than the region. */
  private static final int SAMPLED = 12;

  /** What a visit leaves of the earlier ones. */
  private static final float MEMORY = 0.6f;

  private final LiveGraph graph;
  private final float[] visits;
  private final float[] yields;

  Prospects(LiveGraph graph) {
    this.graph = graph;
    visits = new float[graph.capacity];
    yields = new float[graph.capacity];
  }

  /** The free LUT of a sample with the highest upper confidence bound, or 0 if none was found. */
  int choose(IntPredicate isFree, boolean uniform, double exploration, SplittableRandom random) {
    int[] sample = new int[uniform ? 1 : SAMPLED];
    int count = 0;
    double total = 2;
    double best = 1e-12;
    for (int tries = 0; count < sample.length && tries < 64 * SAMPLED; tries++) {
      int node = random.nextInt(graph.firstLut, graph.capacity);
      if (isFree.test(node)) {
        sample[count++] = node;
        total += visits[node];
        best = Math.max(best, yields[node]);
      }
    }
    int chosen = 0;
    double highest = -1;
    for (int i = 0; i < count; i++) {
      double bound =
          yields[sample[i]] / best + Ucb.bonus(exploration, total, visits[sample[i]] + 1e-3);
      chosen = bound > highest ? sample[i] : chosen;
      highest = Math.max(highest, bound);
    }
    return chosen;
  }

  /** The mean number of visits to these LUTs. */
  double visits(int[] luts) {
    return mean(visits, luts);
  }

  /**
   * Counts a visit that turned some LUTs into others, with its gain for work over the run's recent
   * one.
   */
  void visit(int[] before, int[] after, double yield) {
    float meanVisits = mean(visits, before);
    float meanYield =
        meanVisits == 0
            ? (float) yield
            : MEMORY * mean(yields, before) + (1 - MEMORY) * (float) yield;
    for (int lut : after) {
      visits[lut] = meanVisits + 1;
      yields[lut] = meanYield;
    }
  }

  private static float mean(float[] values, int[] luts) {
    float sum = 0;
    for (int lut : luts) {
      sum += values[lut];
    }
    return sum / Math.max(1, luts.length);
  }
}
