package dev.canopy.internal.search;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.WeightedFlow;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.rollout.Rng;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/**
 * The search of Matsunaga's paper. Level i of its binary tree decides whether the i-th fanout
 * point, in topological order, is a boundary. A rollout makes a few undecided points boundaries at
 * random and covers the whole graph; its reward is (U - x) / (U - L) for x LUTs.
 */
public final class PaperSearch {
  private static final int BOUNDARY = 0;

  private final CutSet cuts;
  private final int depthLimit;
  private final int lowerBound;
  private final SearchOptions options;
  private final int[] points;
  private final SearchTree tree;
  private final Control control;
  private final AtomicReference<Cover> best;

  private PaperSearch(
      CutSet cuts,
      int depthLimit,
      Cover start,
      int lowerBound,
      SearchOptions options,
      Limit limit) {
    this.cuts = cuts;
    this.depthLimit = depthLimit;
    this.lowerBound = lowerBound;
    this.options = options;
    int[] fanouts = cuts.aig().fanoutCounts();
    points =
        IntStream.range(cuts.aig().firstGate(), fanouts.length)
            .filter(node -> fanouts[node] > 1)
            .toArray();
    tree = new SearchTree(2, Math.min(limit.left(), Integer.MAX_VALUE), options.treeBytes());
    control = new Control(limit, options.threads());
    best = new AtomicReference<>(start);
  }

  /** {@code lowerBound} is the L of the reward; U is the number of gates. */
  public static SearchResult run(
      CutSet cuts,
      int depthLimit,
      Cover start,
      int lowerBound,
      SearchOptions options,
      Limit limit,
      SearchListener listener) {
    PaperSearch search = new PaperSearch(cuts, depthLimit, start, lowerBound, options, limit);
    return search.control.run(start.luts(), search::work, () -> {}, search::best, listener);
  }

  private Cover best() {
    return requireNonNull(best.get());
  }

  private Histogram work(int index) {
    Rng random = new Rng(Rng.mix(options.seed()) + index);
    WeightedFlow flow = new WeightedFlow(cuts, depthLimit);
    float[] weights = new float[cuts.aig().size()];
    int[] nodes = new int[points.length];
    int[] children = new int[points.length];
    int upperBound = cuts.aig().gateCount();
    Histogram latency = Control.newLatencyHistogram();
    Lanes lanes = control.lanes();
    while (lanes.inTurn(() -> control.claim(1)) > 0) {
      long started = System.nanoTime();
      flow.resetWeights(weights);
      int decided = lanes.inTurn(() -> descend(random, nodes, children));
      for (int i = 0; i < points.length; i++) {
        if (i < decided) {
          weights[points[i]] = children[i] == BOUNDARY ? 0 : 1;
        } else if (random.nextDouble() < options.boundaryChance()) {
          weights[points[i]] = 0;
        }
      }
      int luts = flow.evaluate(weights);
      double reward = (double) (upperBound - luts) / Math.max(1, upperBound - lowerBound);

      if (options.check() && flow.cover().luts() != luts) {
        throw new IllegalStateException("a rollout's count differs from that of its cover");
      }
      lanes.inTurn(
          () -> {
            for (int i = 0; i < decided; i++) {
              tree.reward(nodes[i], children[i], reward);
            }
            return offer(flow, luts);
          });
      latency.recordValue(Math.max(0, System.nanoTime() - started));
    }
    return latency;
  }

  private boolean offer(WeightedFlow flow, int luts) {
    boolean better = luts < best().luts();
    if (better) {
      best.accumulateAndGet(flow.cover(), (old, found) -> found.luts() < old.luts() ? found : old);
      control.improved(luts);
    }
    return better;
  }

  /** Follows UCT until it adds a node to the tree; returns how many points are decided. */
  private int descend(Rng random, int[] nodes, int[] children) {
    long key = SearchTree.ROOT;
    double[] exploration = {options.exploration(), options.exploration()};
    for (int level = 0; level < points.length; level++) {
      nodes[level] = tree.node(key);
      children[level] = random.below(2);
      if (options.policy() == SearchOptions.Policy.UCT) {
        children[level] =
            tree.select(nodes[level], 2, exploration, SearchTree.LONGEST_MEMORY, children[level]);
      }
      if (tree.visit(nodes[level], children[level]) == 0) {
        return level + 1;
      }
      key = SearchTree.childKey(key, children[level]);
    }
    return points.length;
  }
}
