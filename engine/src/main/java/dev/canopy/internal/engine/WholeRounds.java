package dev.canopy.internal.engine;

import dev.canopy.internal.logic.PortTimes;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.rewrite.Pass;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.Parallel;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.restructure.Allowance;
import dev.canopy.internal.restructure.ChoiceGraph;
import dev.canopy.internal.restructure.Judge;
import dev.canopy.internal.restructure.Scripts;
import dev.canopy.internal.restructure.Snapshot;
import dev.canopy.internal.restructure.Tools;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Rounds of choices over the whole circuit: the opening one, and those that buy levels. */
final class WholeRounds {
  /** Core seconds that a round is expected to take for each gate. */
  private static final double SECONDS_PER_GATE = 6e-5;

  /** The most of the remaining budget that the opening, or one run of level rounds, gets. */
  private static final double OPENING_SHARE = 0.4;

  private static final double LEVELS_SHARE = 0.3;
  private static final int FAILURES_BEFORE_GIVING_UP = 2;

  /** Bounds the proof of a user's variant, also in a run that has no time limit. */
  private static final int VARIANT_CONFLICTS = 800;

  private final Incumbent incumbent;
  private final Budget budget;
  private final Goal goal;
  private final Tools tools;
  private final Allowance allowance;
  private final SplittableRandom random;
  private final Consumer<LutNetwork> offer;
  private final int threads;
  private final Judge judge;
  private final PathRule rule;

  WholeRounds(
      RunContext run,
      Incumbent incumbent,
      Tools tools,
      Allowance allowance,
      SplittableRandom random,
      Consumer<LutNetwork> offer) {
    this.incumbent = incumbent;
    this.tools = tools;
    this.allowance = allowance;
    this.random = random;
    this.offer = offer;
    budget = run.budget();
    goal = run.goal();
    judge = run.judge();
    rule = run.paths().rule();
    threads = tools.search().threads();
  }

  boolean canAfford(int gates) {
    return gates * SECONDS_PER_GATE <= OPENING_SHARE * budget.coreSeconds();
  }

  private Allowance share(double share) {
    double ends = budget.elapsed() + share * budget.workSecondsLeft();
    return allowance.until(() -> budget.elapsed() > ends);
  }

  /**
   * Maps the given graph with rewritten variants of it, and the user's. The result may be deeper
   * than the best one, and is then only a start for {@link #lowerDepth}.
   */
  Optional<LutNetwork> open(Aig subject, List<Aig> given) {
    incumbent.enter("choices");
    LutNetwork before = incumbent.best().network();
    Allowance proving = share(0.5 * OPENING_SHARE);
    given.forEach(variant -> coverAlone(subject, variant, proving));
    LutNetwork best = incumbent.best().network();
    // The first steps get part of the time, so that they cannot leave the search none.
    Allowance sweeping = share(0.3 * OPENING_SHARE);
    Allowance rewriting = share(0.45 * OPENING_SHARE);
    Trail trail = new Trail();
    Aig swept =
        trail.add(
            subject,
            ChoiceGraph.sweep(
                    subject,
                    0,
                    MergeGuard.forMerging(rule, subject.inputs()),
                    tools,
                    sweeping::isOver)
                .merged());
    List<Aig> variants = new ArrayList<>(variants(Scripts.OPENING, swept, rewriting, trail));
    Aig smallest = variants.remove(0);
    variants.add(swept);
    variants.addAll(0, given);
    Snapshot base = new Snapshot(smallest, null);
    if (best.equals(before)) {
      return map(base, variants, subject, trail, best.depth());
    }
    variants.add(smallest);
    Trail own = new Trail();
    return map(
        Snapshot.of(best, tools.structures(), random, own), variants, best, own, best.depth());
  }

  /** Offers a cover of a proved variant by itself: among many choices its cuts may be pruned. */
  private void coverAlone(Aig subject, Aig variant, Allowance limit) {
    if (Equivalence.provesWithin(subject, variant, VARIANT_CONFLICTS, limit::isOver)) {
      Trail trail = new Trail();
      trail.add(variant);
      PortTimes untimed = PortTimes.within(PortTimes.NEVER);
      ChoiceGraph.of(
              new Snapshot(variant, null),
              List.of(),
              tools.k(),
              untimed,
              rule,
              tools,
              threads,
              limit)
          .flatMap(
              graph ->
                  graph
                      .startingCover(PortTimes.within(goal.depthLimit(graph.leastDepth())))
                      .map(cover -> graph.networkOf(cover, trail)))
          .filter(network -> judge.admits("variant", subject, network, trail, rule))
          .ifPresent(offer);
    }
  }

  /** Buys levels for as long as they are worth their price, or are needed to meet the limit. */
  void lowerDepth(LutNetwork start) {
    Allowance limit = goal.admits(incumbent.best().depth()) ? share(LEVELS_SHARE) : allowance;
    LutNetwork network = start;
    for (int failures = 0;
        failures < FAILURES_BEFORE_GIVING_UP && wantsFewerLevels(network) && !limit.isOver(); ) {
      incumbent.enter("levels");
      Trail trail = new Trail();
      Snapshot base = Snapshot.of(network, tools.structures(), random, trail);
      int depth = network.depth();
      network =
          map(
                  base,
                  variants(Scripts.FOR_DEPTH, base.aig(), limit, new Trail()),
                  network,
                  trail,
                  depth)
              .orElse(network);
      failures += network.depth() < depth ? 0 : 1;
    }
  }

  boolean wantsFewerLevels(LutNetwork network) {
    return !goal.admits(network.depth())
        || (goal.wantsLeastDepth()
            && network.depth() > 1
            && canAfford(tools.k() * network.gateCount()));
  }

  /** The trail follows the first script. */
  private List<Aig> variants(List<List<Pass>> scripts, Aig start, Allowance limit, Trail trail) {
    long seed = random.nextLong();
    return Parallel.map(
        scripts,
        threads,
        script ->
            Pass.apply(
                script,
                start,
                new Pass.Tools(
                    tools.structures(),
                    tools.k(),
                    new SplittableRandom(seed + scripts.indexOf(script)),
                    limit::isOver),
                scripts.indexOf(script) == 0 ? trail : new Trail()));
  }

  private Optional<LutNetwork> map(
      Snapshot base, List<Aig> variants, Network proved, Trail trail, int present) {
    Allowance limit = allowance;
    ChoiceGraph graph =
        ChoiceGraph.of(
                base,
                variants,
                tools.k(),
                PortTimes.within(PortTimes.NEVER),
                rule,
                tools,
                threads,
                limit)
            .orElse(null);
    if (graph == null) {
      return Optional.empty();
    }
    int least = graph.leastDepth();
    int most = Math.min(present, incumbent.best().depth());
    int depth =
        goal.wantsLeastDepth() && least < most
            ? bestDepth(graph, least, most)
            : goal.depthLimit(least);
    PortTimes times = PortTimes.within(depth);
    Optional<LutNetwork> network =
        limit.isOver()
            ? Optional.empty()
            : graph
                .startingCover(times)
                .map(
                    start ->
                        graph.search(
                            start, times, tools.sweeps(), threads, random.nextLong(), limit))
                .map(cover -> graph.networkOf(cover, trail))
                .filter(found -> judge.admits("choices", proved, found, trail, rule));
    network.ifPresent(offer);
    return network;
  }

  /** The depth at which a quick cover of the graph scores best. */
  private int bestDepth(ChoiceGraph graph, int least, int most) {
    List<Integer> depths =
        IntStream.rangeClosed(0, 3)
            .map(i -> least + (most - least) * i / 3)
            .distinct()
            .boxed()
            .toList();
    List<Double> scores =
        Parallel.map(
            depths,
            threads,
            depth ->
                allowance.isOver()
                    ? 0
                    : goal.score(
                        graph.startingCover(PortTimes.within(depth)).orElseThrow().luts(), depth));
    return depths.get(scores.indexOf(Collections.min(scores)));
  }
}
