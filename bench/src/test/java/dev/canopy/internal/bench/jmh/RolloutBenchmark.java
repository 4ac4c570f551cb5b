package dev.canopy.internal.bench.jmh;

import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.WeightedFlow;
import dev.canopy.internal.rollout.Changes;
import dev.canopy.internal.rollout.Evaluator;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.rollout.Rng;
import dev.canopy.internal.rollout.WorkingCover;
import dev.canopy.internal.targets.PortTimes;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** One rollout at the least depth, beside the cheapest way to cover the whole circuit again. */
public class RolloutBenchmark extends Defaults {
  private static final int REGION = 64;
  private static final int VISIT = 32;

  private final Rng random = new Rng(1);
  private final Changes journal = new Changes();
  private WorkingCover cover;
  private Evaluator evaluator;
  private WeightedFlow flow;
  private float[] weights;
  private int[] points;
  private int region;
  private int made;

  @Setup
  public void start(Workload workload) {
    CutSet cuts = workload.cuts(64, 2);
    Problem problem = new Problem(cuts, PortTimes.within(cuts.leastDepth()));
    cover =
        new WorkingCover(problem, problem.masksOf(AreaRecovery.cover(cuts, problem.times(), 1, 1)));
    evaluator = new Evaluator(cover, random, 10);
    points = problem.decisionPoints();
    flow = new WeightedFlow(cuts, Cover.NO_LIMIT);
    weights = new float[workload.aig.size()];
    flow.resetWeights(weights);
  }

  @Benchmark
  public int rollout() {
    if (made++ % VISIT == 0) {
      region = random.below(points.length);
      journal.truncate(0);
    }
    int luts = cover.luts();
    if (evaluator.flip(points[(region + random.below(REGION)) % points.length])
        && cover.luts() <= luts) {
      cover.keep(journal);
    } else {
      cover.undo();
    }
    return cover.luts();
  }

  @Benchmark
  public int wholeCover() {
    return flow.evaluate(weights);
  }
}
