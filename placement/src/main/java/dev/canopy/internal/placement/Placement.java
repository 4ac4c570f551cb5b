package dev.canopy.internal.placement;

import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.targets.Device;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A legal layout with its estimates, and the ways to make another of it. Immutable.
 *
 * @param period in picoseconds
 * @param score a soft period, by which placements are compared
 * @param path the tiles along a longest path
 * @param use for each tile, the logic cells in it
 * @param steps those that its annealing took
 */
public record Placement(
    Fixtures fixtures,
    Layout layout,
    int period,
    double score,
    int logicCells,
    IntList path,
    IntList use,
    long steps) {
  /** The softness of the score, in picoseconds. */
  private static final double SOFTNESS = 150;

  /** That of nextpnr. */
  public static Placement given(Fixtures fixtures) {
    return of(fixtures, fixtures.start());
  }

  /** That of a layout which is legal for these fixtures. */
  public static Placement of(Fixtures fixtures, Layout layout) {
    PlacedGraph graph = new PlacedGraph(fixtures, layout);
    return of(graph, new PlacedTiming(graph), 0);
  }

  private static Placement of(PlacedGraph graph, PlacedTiming timing, long steps) {
    timing.update(SOFTNESS);
    int[] use = new int[graph.fixtures.device.tiles()];
    IntStream.range(0, graph.cells)
        .filter(graph::isLogic)
        .forEach(cell -> use[graph.tiles[cell]]++);
    return new Placement(
        graph.fixtures,
        graph.placed(),
        timing.period,
        timing.softPeriod,
        graph.logicCells(),
        timing.criticalPath(),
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
    PlacedTiming timing = new PlacedTiming(graph);
    return Legaliser.place(graph, timing)
        .map(
            tiles ->
                of(
                    graph,
                    timing,
                    new Annealer(graph, timing, tiles, random).run(heat, pace, SOFTNESS)));
  }

  /** See {@link Rework}. */
  public Layout reworked(int mostCells, SplittableRandom random) {
    PlacedGraph graph = new PlacedGraph(fixtures, layout);
    return new Rework(graph, new PlacedTiming(graph).update(SOFTNESS), random)
        .run(mostCells - logicCells);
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

  /** The estimated clock rate; 0 if no path joins two flip-flops. */
  public double megahertz() {
    return period == 0 ? 0 : Math.rint(1e8 / period) / 100;
  }
}
