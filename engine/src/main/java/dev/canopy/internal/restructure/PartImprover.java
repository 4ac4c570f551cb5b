package dev.canopy.internal.restructure;

import dev.canopy.internal.logic.PortTimes;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.resub.LutResubstitution;
import dev.canopy.internal.logic.rewrite.Pass;
import dev.canopy.internal.logic.sat.Cdcl;
import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** Applies a tactic to one part, on the calling thread. */
public final class PartImprover {
  private static final int STEPS_PER_LUT = 5;

  private final Tools tools;
  private final PortTimes times;
  private final PathRule rule;
  private final Allowance allowance;
  private final SplittableRandom random;
  private final Pass.Tools passTools;
  final Trail trail = new Trail();

  PartImprover(
      Tools tools, PortTimes times, PathRule rule, Allowance allowance, SplittableRandom random) {
    this.tools = tools;
    this.times = times;
    this.rule = rule;
    this.allowance = allowance;
    this.random = random;
    passTools = new Pass.Tools(tools.structures(), tools.k(), random, allowance::isOver);
  }

  LutNetwork restart(LutNetwork part) {
    return remap(resubstitute(restart(part, tools.k()), 1));
  }

  LutNetwork narrow(LutNetwork part) {
    int smaller = Math.max(2, tools.k() - 1 - random.nextInt(tools.k() / 3 + 1));
    return resubstitute(remap(resubstitute(restart(part, smaller), 2)), 1);
  }

  LutNetwork resubstitute(LutNetwork network, int effort) {
    trail.add(network);
    long granted = allowance.take((long) effort * STEPS_PER_LUT * network.gateCount());
    double temperature = tools.temperature() * (0.25 + 1.5 * random.nextDouble());
    LutResubstitution.Options options =
        new LutResubstitution.Options(
            tools.k(), granted, tools.window(), tools.conflicts(), temperature);
    LutResubstitution.Outcome outcome =
        LutResubstitution.run(
            network, times, rule, options, new Cdcl(), random, allowance::isInterrupted);
    allowance.giveBack(granted - outcome.steps());
    return outcome.network();
  }

  LutNetwork remap(LutNetwork network) {
    Snapshot base = Snapshot.of(network, tools.structures(), random, trail);
    Aig shrunk = Pass.apply(Scripts.shrinking(2, random), base.aig(), passTools, new Trail());
    Aig reshaped =
        Pass.apply(Scripts.reshaping(times.isTimed(), random), shrunk, passTools, new Trail());

    return map(base, List.of(shrunk, reshaped), tools.k())
        .filter(mapped -> mapped.gateCount() <= network.gateCount())
        .orElse(network);
  }

  private LutNetwork restart(LutNetwork network, int k) {
    Aig first = Snapshot.of(network, tools.structures(), random, trail).aig();
    Aig middle =
        Pass.apply(
            Scripts.shrinking(3, random),
            trail.add(
                first,
                ChoiceGraph.sweep(
                        first,
                        0,
                        MergeGuard.forMerging(rule, first.inputs()),
                        tools,
                        allowance::isOver)
                    .merged()),
            passTools,
            trail);
    Aig last = Pass.apply(Scripts.shrinking(3, random), middle, passTools, trail);
    Aig reshaped =
        Pass.apply(Scripts.reshaping(times.isTimed(), random), last, passTools, new Trail());

    // The first structure is the only one that is known to meet the times.
    return map(
            new Snapshot(last, null),
            times.isTimed() ? List.of(reshaped, first) : List.of(reshaped, middle),
            k)
        .orElse(network);
  }

  private Optional<LutNetwork> map(Snapshot base, List<Aig> variants, int k) {
    return ChoiceGraph.of(base, variants, k, times, rule, tools, 1, allowance)
        .flatMap(
            graph ->
                graph
                    .startingCover(times)
                    .map(
                        start ->
                            graph.networkOf(
                                graph.search(
                                    start, times, tools.sweeps(), 1, random.nextLong(), allowance),
                                trail)));
  }
}
