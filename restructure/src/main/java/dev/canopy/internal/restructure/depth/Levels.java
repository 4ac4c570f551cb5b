package dev.canopy.internal.restructure.depth;

import dev.canopy.internal.cover.Extraction;
import dev.canopy.internal.logic.rewrite.Speculation;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.live.Region;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tools.ChoiceGraph;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Scripts;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Trades area for delay, by new structures for the LUTs on the longest paths. For one thread. */
public record Levels(
    Target target, Toolkit tools, Limit limit, SplittableRandom random, int threads) {
  /**
   * One step takes at most this part off the delay, and looks only at the paths that this concerns.
   */
  private static final double MOST_GAIN = 0.25;

  private static final int TRIED_DELAYS = 4;

  /**
   * A quick cover overstates what less delay costs on the longest paths: this part of its extra
   * area is left after the search.
   */
  private static final double LASTING_PREMIUM = 0.5;

  /** A netlist of fewer LUTs is rebuilt as a whole. */
  public static final int LARGEST_WHOLE = 1000;

  /** A step aims lower rather than take more LUTs than this. */
  private static final int PREFERRED_LUTS = 6000;

  /** The counted work that a step is expected to take for each LUT on the longest paths. */
  private static final double WORK_PER_LUT = 1.5e-3;

  /**
   * A proved netlist that may be faster, and is no slower. Nothing if even the least gain is
   * expected to take more than {@code coreSeconds}, unless the netlist is too slow to be allowed.
   */
  public Optional<LutNetwork> step(LutNetwork network, double coreSeconds) {
    Price price = target.price(network);
    if (price.isAllowed() && !target.wantsLessDelay(price)) {
      return Optional.empty();
    }
    if (!price.isAllowed() || network.gateCount() < LARGEST_WHOLE) {
      Workbench bench =
          new Workbench(
              Task.whole(network, target, PortTimes.NEVER), tools, limit, random, threads);
      return choices(bench)
          .flatMap(graph -> cover(graph, bench.task().times(), price, ChoiceGraph.NO_EXTRA))
          .filter(faster -> bench.proves("levels", network, faster));
    }
    LiveNetlist own = new LiveNetlist(network, target);
    double affordable = coreSeconds / WORK_PER_LUT;
    int most =
        Math.min(
            price.delay() - target.delayLimit(0),
            reach(own, price.delay(), Math.min(PREFERRED_LUTS, affordable)));
    Region region = own.takeCritical(most);
    Task task = region.task();
    if (task.logic().gateCount() > affordable) {
      return Optional.empty();
    }
    Workbench bench = new Workbench(task, tools, limit, random, threads);
    IntFunction<PortTimes> within = delay -> region.timesFasterBy(price.delay() - delay);

    return choices(bench)
        .flatMap(
            graph -> {
              IntFunction<PortTimes> loosened = delay -> graph.loosened(within.apply(delay));
              int aim = price.delay() - most;
              int least =
                  target.timing().arcs().isEmpty()
                      ? leastDelay(graph, within, aim, price.delay())
                      : Math.max(aim, delayWith(network, most, graph, loosened.apply(aim)));
              long rest = price.cost() - task.cost(task.logic());
              return graph.search(
                  loosened.apply(
                      least < price.delay()
                          ? bestDelay(graph, loosened, least, price.delay(), rest, LASTING_PREMIUM)
                          : price.delay()));
            })
        .filter(faster -> bench.proves("levels", task.logic(), faster))
        .flatMap(faster -> own.with(region, faster));
  }

  /** A proved cover, from scratch, of a netlist that was made for another library. */
  public Optional<LutNetwork> recovered(LutNetwork network) {
    Workbench bench =
        new Workbench(Task.whole(network, target, PortTimes.NEVER), tools, limit, random, threads);
    Aig base = bench.decompose(network).aig();
    List<Aig> variants = target.isTimed() ? bench.variants(Scripts.FOR_DEPTH, base) : List.of();
    return ChoiceGraph.of(new Decomposition(base, null), variants, target.library(), bench)
        .flatMap(
            graph ->
                cover(graph, bench.task().times(), target.price(network), ChoiceGraph.NO_EXTRA))
        .filter(made -> bench.proves("blocks", network, made));
  }

  /** The netlist after all the shortcuts that are worth their price, or until a share is over. */
  public LutNetwork shortened(LutNetwork network, Limit share) {
    LutNetwork fastest = network;
    for (Optional<LutNetwork> next = Optional.of(network); next.isPresent(); ) {
      fastest = next.get();
      next =
          share.isOver()
              ? Optional.empty()
              : new Shortening(target, fastest, limit).run(tools, target.delay(network));
    }
    return fastest;
  }

  /**
   * A proved cover of the design's graph after a {@link Speculation}, which needs the selects as
   * the designer wrote them: covering spreads them over many LUTs.
   */
  public Optional<LutNetwork> speculated(Aig subject, LutNetwork best) {
    Workbench bench =
        new Workbench(Task.whole(best, target, PortTimes.NEVER), tools, limit, random, threads);
    return Speculation.apply(subject, bench.ports(), random, bench.trail())
        .flatMap(
            aig -> ChoiceGraph.of(new Decomposition(aig, null), List.of(), target.library(), bench))
        .flatMap(
            graph ->
                graph
                    .startingCover(graph.loosened(bench.task().times().capped(graph.leastDelay())))
                    .map(graph::networkOf))
        .filter(network -> bench.proves("speculation", subject, network));
  }

  /**
   * The delay of the netlist with a quick cover in place of its critical LUTs. A path through timed
   * cells lies in several pieces, which may gain together what none can alone.
   */
  private int delayWith(LutNetwork network, int slack, ChoiceGraph graph, PortTimes times) {
    LiveNetlist trial = new LiveNetlist(network, target);
    return target.delay(
        graph
            .startingCover(times)
            .flatMap(cover -> trial.with(trial.takeCritical(slack), Extraction.network(cover)))
            .orElse(network));
  }

  /** The most delay that a step can aim to gain on about so many LUTs; one LUT's at least. */
  private int reach(LiveNetlist netlist, int delay, double luts) {
    int level = target.library().slowestPin();
    int most = Math.max(level, (int) (MOST_GAIN * delay));
    while (most > level && netlist.countCritical(most) > luts) {
      most = Math.max(level, most * 3 / 4);
    }
    return most;
  }

  private static Optional<ChoiceGraph> choices(Workbench bench) {
    Decomposition base = bench.decompose(bench.task().logic());
    return ChoiceGraph.of(
        base, bench.variants(Scripts.FOR_DEPTH, base.aig()), bench.task().library(), bench);
  }

  /**
   * Covers a graph of all the logic at the delay that suits the target, and no slower than a rival
   * if it can.
   */
  public Optional<LutNetwork> cover(ChoiceGraph graph, PortTimes times, Price rival, Limit extra) {
    int least =
        target.wantsLeastDelay() ? target.delayLimit(graph.leastDelay()) : graph.leastDelay();
    IntFunction<PortTimes> within = delay -> graph.loosened(times.capped(delay));
    int delay =
        target.wantsLeastDelay() && least < rival.delay()
            ? bestDelay(graph, within, least, rival.delay(), 0, 1)
            : target.delayLimit(least);
    return limit.isOver() ? Optional.empty() : graph.search(within.apply(delay), extra);
  }

  private static int leastDelay(
      ChoiceGraph graph, IntFunction<PortTimes> within, int from, int to) {
    int low = from;
    for (int high = to; low < high; ) {
      int middle = (low + high) >> 1;
      if (graph.canMeet(within.apply(middle))) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /**
   * The delay at which a quick cover of the graph, with the rest of the netlist, scores best.
   *
   * @param lasting the part that counts of the area above that of the smallest such cover
   */
  private int bestDelay(
      ChoiceGraph graph,
      IntFunction<PortTimes> within,
      int least,
      int most,
      long rest,
      double lasting) {
    List<Integer> delays =
        IntStream.range(0, TRIED_DELAYS)
            .map(i -> least + (int) ((long) (most - least) * i / (TRIED_DELAYS - 1)))
            .distinct()
            .boxed()
            .toList();
    List<Double> costs =
        Lanes.map(
            delays,
            threads,
            delay ->
                limit.isOver()
                    ? 0
                    : graph
                        .startingCover(within.apply(delay))
                        .map(cover -> (double) (rest + cover.bill(target.library()).cost()))
                        .orElse(Double.POSITIVE_INFINITY));
    double base = lasting < 1 ? (1 - lasting) * Collections.min(costs) : 0;
    List<Double> scores =
        IntStream.range(0, delays.size())
            .mapToObj(i -> target.score(lasting * costs.get(i) + base, delays.get(i)))
            .toList();
    return delays.get(scores.indexOf(Collections.min(scores)));
  }
}
