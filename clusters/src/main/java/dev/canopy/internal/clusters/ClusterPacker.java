package dev.canopy.internal.clusters;

import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Packing;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;

/** The two ways to pack a mapped design into clusters. For one thread. */
public final class ClusterPacker {
  /** The part of the search that goes to levels; the rest goes to filling clusters. */
  private static final double LEVELS_SHARE = 0.5;

  private static final int BATCH = 256;

  private final Elements elements;
  private final int[] labels;
  private long steps;

  /** No LUT of the design may have more inputs than a cluster. */
  public ClusterPacker(MappedDesign design, ClusterShape shape) {
    elements = new Elements(design, shape);
    labels = Labels.least(elements);
  }

  /** The elements that the design takes if none stands twice. */
  public int elements() {
    return elements.count();
  }

  /** By Katsuki and Matsunaga's labels. */
  public int leastDepth() {
    return Arrays.stream(labels).max().orElse(0);
  }

  /** Those that the search has made. */
  public long steps() {
    return steps;
  }

  public Packing byTvPack() {
    return Assembly.of(elements, TvPack.clusters(elements));
  }

  /** Few clusters within a depth that is no less than the least. */
  public Packing within(int depth, Pace pace, long seed) {
    if (elements.count() == 0) {
      return Assembly.of(elements, List.of());
    }
    SplittableRandom random = new SplittableRandom(seed);
    Pieces pieces = new Pieces(elements, labels, depth, random);
    anneal(pieces::step, 0, LEVELS_SHARE, pace);
    Bins bins = new Bins(elements, pieces.all(), random);
    anneal(bins::step, LEVELS_SHARE, 1, pace);
    return Assembly.of(elements, bins.all());
  }

  private void anneal(DoubleConsumer step, double from, double to, Pace pace) {
    for (double done = pace.done(steps); done < to; done = pace.done(steps)) {
      for (int i = 0; i < BATCH; i++) {
        step.accept((to - done) / (to - from));
      }
      steps += BATCH;
    }
  }
}
