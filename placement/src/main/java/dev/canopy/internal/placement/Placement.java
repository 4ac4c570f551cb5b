package dev.canopy.internal.placement;

import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Timing;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A legal layout with its estimates, and the ways to make another of it. Immutable.
 *
 * @param path the tiles along a longest path of the clock that is furthest from its aim
 * @param use for each tile, the logic cells in it
 * @param steps those that its annealing took
 */
public record Placement(
    Fixtures fixtures,
    Goal goal,
    Layout layout,
    Timing timing,
    int logicCells,
    IntList path,
    IntList use,
    long steps) {
  /** The softness by which placements are compared, in picoseconds. */
  private static final double SOFTNESS = 150;

  /** A clock and its estimated rate. */
  public record Rate(Clocking.Clock clock, double megahertz) {}

  /** That of nextpnr, which sets the goal. */
  public static Placement given(Fixtures fixtures) {
    PlacedGraph graph = new PlacedGraph(fixtures, fixtures.start());
    PlacedTiming timing = new PlacedTiming(graph).update();
    Timing given = timing.timing(timing.timing(SOFTNESS).safeSoftness());
    return of(graph, timing, new Goal(given, new Goal.Wish(1, false, ends -> 1)), 0);
  }

  /** That of a layout which is legal for the same fixtures. */
  public Placement with(Layout other) {
    PlacedGraph graph = new PlacedGraph(fixtures, other);
    return of(graph, new PlacedTiming(graph), goal, 0);
  }

  private static Placement of(PlacedGraph graph, PlacedTiming placed, Goal goal, long steps) {
    Timing timing = placed.update().timing(goal.softness());
    int[] use = new int[graph.fixtures.device.tiles()];
    IntStream.range(0, graph.cells)
        .filter(graph::isLogic)
        .forEach(cell -> use[graph.tiles[cell]]++);
    double[] prices = goal.speedPrices(timing);
    IntList path =
        IntStream.range(0, prices.length)
            .boxed()
            .sorted(Comparator.comparingDouble(clock -> -prices[clock]))
            .flatMap(
                clock -> timing.criticalPath(Clocking.group(clock, Clocking.Kind.RATED)).stream())
            .findFirst()
            .map(placed::tiles)
            .orElse(IntList.of());
    return new Placement(
        graph.fixtures,
        goal,
        graph.placed(),
        timing,
        graph.logicCells(),
        path,
        IntArrayList.wrap(use),
        steps);
  }

  /**
   * Legalises a layout with the same fixtures, and anneals it from a heat between 0 and 1. Nothing
   * if it does not fit.
   */
  public Optional<Placement> annealed(
      Layout other, double heat, Pace pace, SplittableRandom random) {
    PlacedGraph graph = new PlacedGraph(fixtures, other);
    PlacedTiming placed = new PlacedTiming(graph);
    return Legaliser.place(graph, placed, goal)
        .map(
            tiles ->
                of(
                    graph,
                    placed,
                    goal,
                    new Annealer(graph, placed, tiles, random).run(heat, pace, goal)));
  }

  /** See {@link Rework}. */
  public Layout reworked(int mostCells, SplittableRandom random) {
    PlacedGraph graph = new PlacedGraph(fixtures, layout);
    return new Rework(graph, new PlacedTiming(graph).update(), goal, random)
        .run(mostCells - logicCells);
  }

  /** No clock may get slower than nextpnr left it, unless it still meets its constraint. */
  public boolean isBetterThan(Placement other) {
    return goal.cost(timing) < goal.cost(other.timing)
        && (goal.admits(timing) || !goal.admits(other.timing));
  }

  /** See {@link Adoption}. */
  public Optional<Layout> with(LutNetwork logic) {
    return Adoption.of(fixtures, layout, logic);
  }

  /** Its LUTs with the design's sinks. */
  public LutNetwork logic() {
    return Binding.withSinks(fixtures, layout.luts());
  }

  public Device device() {
    return fixtures.device;
  }

  /** Those of the clocks that have a path of their own. */
  public List<Rate> rates() {
    List<Clocking.Clock> clocks = fixtures.clocking.clocks();
    return IntStream.range(0, clocks.size())
        .mapToObj(
            clock ->
                new Rate(
                    clocks.get(clock),
                    Math.rint(1e8 / timing.period(Clocking.group(clock, Clocking.Kind.RATED)))
                        / 100))
        .filter(rate -> Double.isFinite(rate.megahertz()))
        .sorted(Comparator.comparing(rate -> rate.clock().name()))
        .toList();
  }

  /** The lowest of the rates; 0 if there is none. */
  public double megahertz() {
    return rates().stream().mapToDouble(Rate::megahertz).min().orElse(0);
  }

  /** That of the clock with this name; 0 if it has no path. */
  public double megahertz(String clock) {
    return rates().stream()
        .filter(rate -> rate.clock().name().equals(clock))
        .mapToDouble(Rate::megahertz)
        .min()
        .orElse(0);
  }
}
