package dev.canopy.internal.restructure;

import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.rewrite.Pass;
import dev.canopy.internal.logic.sums.SumCover;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.restructure.depth.Levels;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.shape.Multiplexers;
import dev.canopy.internal.restructure.tools.ChoiceGraph;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Scripts;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Covers the design's own graph together with rewritten variants of it, and the user's. That graph
 * holds structure, such as the adders of a multiplier, which no decomposition of LUTs gives back.
 */
public record Opening(
    Target target, Toolkit tools, Aig subject, Limit limit, SplittableRandom random) {

  /** For all of a netlist, without times. */
  public Workbench bench(LutNetwork best) {
    return new Workbench(
        Task.whole(best, target, PortTimes.NEVER), tools, limit, random, tools.search().threads());
  }

  /** A proved cover of a variant by itself, since among many choices its cuts may be pruned. */
  public Optional<LutNetwork> coverAlone(Aig variant, LutNetwork best) {
    Workbench bench = bench(best);
    bench.trail().add(variant);
    return ChoiceGraph.of(new Decomposition(variant, null), List.of(), target.library(), bench)
        .flatMap(
            graph ->
                graph
                    .startingCover(
                        graph.loosened(
                            bench.task().times().capped(target.delayLimit(graph.leastDelay()))))
                    .map(graph::networkOf))
        .filter(network -> bench.proves("variant", subject, network));
  }

  /**
   * The design's graph after rewriting.
   *
   * @param trail leads from the design's graph to the first variant
   */
  public record Rewritten(List<Aig> variants, Trail trail) {
    /** The design's graph with its equal gates merged. */
    public Aig swept() {
      return variants.get(Scripts.OPENING.size());
    }
  }

  /** {@code preparing} must leave the search some time. */
  public Rewritten rewrite(LutNetwork best, Limit preparing) {
    Workbench maker = bench(best).within(preparing);
    Aig swept = maker.merge(subject);
    List<Workbench> makers = List.of(maker, maker.aside());
    // Folding gains the most for its time, so it must not be what the limit cuts off.
    List<Aig> folded =
        Multiplexers.canFoldInto(target.library())
            ? List.of(maker.aside().rewrite(List.of(Pass.FOLD), swept))
            : List.of();
    List<Aig> variants =
        new ArrayList<>(
            Lanes.map(
                List.of(0, 1),
                maker.threads(),
                i -> makers.get(i).rewrite(Scripts.OPENING.get(i), swept)));
    variants.add(swept);
    variants.addAll(folded);
    return new Rewritten(variants, maker.trail());
  }

  /** Whether rewriting has removed so much that no cover of the design's own graph can keep up. */
  public boolean hasShrunkFar(Rewritten rewritten) {
    return 2 * rewritten.variants().get(0).gateCount() < subject.gateCount();
  }

  /**
   * A proved {@link SumCover}, if the design is an array of adders. It has no regard for time.
   * {@code bridges} gets its {@link SumCover#bridge}.
   */
  public Optional<LutNetwork> coverSums(
      LutNetwork best, Rewritten made, Limit share, Consumer<LutNetwork> bridges) {
    Workbench bench = bench(best);
    bench.trail().addAll(made.trail());
    return SumCover.plan(
            made.variants().get(0),
            target.library().smallSize(),
            tools.uses(Technique.ARRAYS),
            random,
            share::isOver)
        .filter(plan -> plan.luts() < best.luts())
        .flatMap(
            plan ->
                plan.prove(bench.trail(), share::isOver)
                    .flatMap(
                        luts -> bench.cover(bench.decompose(luts), List.of(), target.library().k()))
                    .filter(network -> bench.proves("sums", subject, network))
                    .map(
                        network -> {
                          plan.bridge().ifPresent(bridges);
                          return network;
                        }));
  }

  /**
   * A proved netlist, which may be slower than the best one.
   *
   * @param fromBest whether to go on from the best netlist's LUTs, rather than cover afresh
   * @param extra within which the search may go on for as long as it gains quickly
   */
  public Optional<LutNetwork> run(
      LutNetwork best, boolean fromBest, List<Aig> given, Rewritten made, Limit extra) {
    Workbench bench = bench(best);
    if (!fromBest) {
      bench.trail().addAll(made.trail());
    }
    List<Aig> rewritten = made.variants();
    List<Aig> variants = new ArrayList<>(given);
    variants.addAll(rewritten.subList(1, rewritten.size()));
    Aig first = rewritten.get(0);
    // Only the base is sure to keep its least depth among the choices, and a slower result is
    // dropped.
    // Balancing costs area, so it is only for a graph that has shrunk too far to lose.
    if (!fromBest
        && target.wantsLeastDelay()
        && hasShrunkFar(made)
        && depth(first) > depth(subject)) {
      first = bench.rewrite(Scripts.FOR_DEPTH.get(0), first);
    }
    if (fromBest || !first.equals(rewritten.get(0))) {
      variants.add(0, rewritten.get(0));
    }
    Decomposition base = fromBest ? bench.decompose(best) : new Decomposition(first, null);
    Levels levels = new Levels(target, tools, limit, random, bench.threads());
    return ChoiceGraph.of(base, variants, target.library(), bench)
        .flatMap(graph -> levels.cover(graph, bench.task().times(), target.price(best), extra))
        .filter(network -> bench.proves("choices", fromBest ? best : subject, network));
  }

  private int depth(Aig aig) {
    return DepthLabels.of(aig, target.library().smallSize()).depth(aig);
  }
}
