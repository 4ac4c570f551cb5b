package dev.canopy.internal.placement;

import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Timing;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A legal layout with its estimates, and the ways to make another of it. Immutable.
 *
 * @param cells in the family's unit
 * @param path the tiles along a longest path of the clock that is furthest from its aim
 * @param use for each tile, the cells in it
 * @param steps those that its annealing took
 */
public record Placement(
    Fixtures fixtures,
    Wires wires,
    Goal goal,
    Layout layout,
    Timing timing,
    int cells,
    IntList path,
    IntList use,
    long steps) {
  /** The softness by which placements are compared, over that at which annealing ends. */
  private static final double SOFTNESS = 0.6;

  /** The wires whose slack is below this part of the period are those that the router hurries. */
  private static final double HURRIED = 0.3;

  /** A clock and its estimated rate. */
  public record Rate(Clocking.Clock clock, double megahertz) {}

  /** The delay of a routed connection, by the names of the cell and the pin that it leads to. */
  public interface Routing {
    OptionalInt delay(String cell, String pin);
  }

  /** That of nextpnr, which sets the goal. */
  public static Placement given(Fixtures fixtures, Wires wires) {
    PlacedGraph graph = new PlacedGraph(fixtures, fixtures.start, wires);
    Timing given =
        graph.timing(
            graph
                .timing(
                    SOFTNESS
                        * wires.device().grade.placement("softness")
                        * wires.device().grade.softness())
                .safeSoftness());
    return of(graph, new Goal(given, new Goal.Wish(1, false, ends -> 1)), 0);
  }

  /** That of a layout which is legal for the same fixtures. */
  public Placement with(Layout other) {
    return of(new PlacedGraph(fixtures, other, wires), goal, 0);
  }

  private static Placement of(PlacedGraph graph, Goal goal, long steps) {
    Timing timing = graph.timing(goal.softness());
    int[] use = new int[graph.fixtures.grid.size()];
    IntStream.range(0, graph.places.length)
        .filter(cell -> graph.fixtures.fabric.counts(graph.packed.cell(cell)))
        .forEach(cell -> use[graph.tile(cell)]++);
    double[] prices = goal.speedPrices(timing);
    IntList path =
        IntStream.range(0, prices.length)
            .boxed()
            .sorted(Comparator.comparingDouble(clock -> -prices[clock]))
            .flatMap(
                clock -> timing.criticalPath(Clocking.group(clock, Clocking.Kind.RATED)).stream())
            .findFirst()
            .<IntList>map(
                found ->
                    IntArrayList.toList(
                        IntStream.concat(
                                IntStream.of(
                                    graph.driver(graph.ways.get(found.edges().getInt(0)).signal())),
                                found.edges().intStream().map(graph.readers::getInt))
                            .map(graph::tile)))
            .orElse(IntList.of());
    return new Placement(
        graph.fixtures,
        graph.wires,
        goal,
        graph.placed(),
        timing,
        Arrays.stream(use).sum(),
        path,
        IntArrayList.wrap(use),
        steps);
  }

  private PlacedGraph graph() {
    return new PlacedGraph(fixtures, layout, wires);
  }

  /** Its wires after what the router has made of the nearly critical ones. */
  public Wires learned(Routing routing) {
    PlacedGraph graph = graph();
    Slacks slacks = new Slacks(graph, goal);
    Grid grid = fixtures.grid;
    List<Wires.Sample> samples = new ArrayList<>();
    for (int edge = 0; edge < graph.ways.size(); edge++) {
      int reader = graph.readers.getInt(edge);
      int driver = graph.drivers.getInt(edge);
      OptionalInt routed =
          routing.delay(graph.packed.cell(reader).name(), graph.ways.get(edge).pin());
      if (driver != PlacedGraph.NO_CELL
          && routed.isPresent()
          && slacks.ofEdge(edge) < HURRIED * slacks.period) {
        samples.add(
            new Wires.Sample(
                Math.abs(grid.x(graph.tile(driver)) - grid.x(graph.tile(reader))),
                Math.abs(grid.y(graph.tile(driver)) - grid.y(graph.tile(reader))),
                graph.kinds(edge),
                routed.getAsInt() + graph.ways.get(edge).delay() - graph.delay(edge)));
      }
    }
    return wires.corrected(samples);
  }

  /**
   * What the wires into the LUTs of its nearly critical paths take, over what the family's table
   * says of such wires.
   */
  public double wireFactor() {
    PlacedGraph graph = graph();
    Slacks slacks = new Slacks(graph, goal);
    Grade grade = device().grade;
    int[] edges =
        IntStream.range(0, layout.luts().size())
            .flatMap(graph::edgesOf)
            .filter(edge -> slacks.ofEdge(edge) < HURRIED / 2 * slacks.period)
            .toArray();
    return edges.length == 0
        ? 1
        : (double)
                Arrays.stream(edges)
                    .map(edge -> graph.delay(edge) - graph.ways.get(edge).delay())
                    .sum()
            / Arrays.stream(edges)
                .map(
                    edge ->
                        grade.wire("lut")
                            + grade.spread(graph.packed.readers.get(graph.ways.get(edge).signal())))
                .sum();
  }

  /**
   * The given placement without the global buffers that make an enable or a reset late. Only a
   * packed file keeps nextpnr from adding them again.
   */
  public Placement unbuffered() {
    Slacks slacks = new Slacks(graph(), goal);
    RawModule placed = fixtures.pair.placed;
    Map<Integer, Integer> inputs = new HashMap<>();
    Map<String, RawCell> others = new LinkedHashMap<>(placed.cells());
    for (RawCell cell :
        placed.cells().values().stream().filter(fixtures.fabric::isSpareBuffer).toList()) {
      Fabric.Arc arc = fixtures.fabric.arcs(cell).orElseThrow().get(0);
      if (slacks.ofSignal(cell.signal(arc.to())) < HURRIED * slacks.period) {
        inputs.put(cell.signal(arc.to()), cell.signal(arc.from()));
        others.remove(cell.name());
      }
    }
    if (inputs.isEmpty()) {
      return this;
    }
    others.replaceAll((name, cell) -> cell.rewired(signal -> inputs.getOrDefault(signal, signal)));
    Fixtures fewer =
        new Fixtures(
            new Correspondence(fixtures.pair.given, placed.withCells(others), device()),
            fixtures.options);
    PlacedGraph graph = new PlacedGraph(fewer, fewer.start, wires);
    Goal own = given(fewer, wires).goal;
    return Legaliser.place(graph, own).map(any -> of(graph, own, 0)).orElse(this);
  }

  /**
   * Legalises a layout with the same fixtures, and anneals it from a heat between 0 and 1. Nothing
   * if it does not fit.
   */
  public Optional<Placement> annealed(
      Layout other, double heat, Pace pace, SplittableRandom random) {
    PlacedGraph graph = new PlacedGraph(fixtures, other, wires);
    return Legaliser.place(graph, goal)
        .map(tiles -> of(graph, goal, new Annealer(graph, tiles, random).run(heat, pace, goal)));
  }

  /** A proved change along its critical paths, to at most so many cells; see {@link Rework}. */
  public Optional<Layout> reworked(
      int mostCells, boolean retimes, Judge judge, SplittableRandom random) {
    PlacedGraph graph = graph();
    LayoutEdit edit = new LayoutEdit(graph, new Slacks(graph, goal), mostCells - cells, random);
    new Rework(edit, random).run();
    new FlipFlopRework(edit, retimes).run();
    return Optional.of(edit.build())
        .filter(other -> LayoutProof.admits(fixtures, layout, other, judge));
  }

  /** Its LUTs as a problem for the usual search. */
  public PlacedLogic logic() {
    PlacedGraph graph = graph();
    return new PlacedLogic(graph, new Slacks(graph, goal));
  }

  /** No clock may get slower than nextpnr left it, unless it still meets its constraint. */
  public boolean isBetterThan(Placement other) {
    return goal.cost(timing) < goal.cost(other.timing)
        && (goal.admits(timing) || !goal.admits(other.timing));
  }

  public Device device() {
    return wires.device();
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

  /** The rate at which the clock with this name would meet its goal; 0 if it has no path. */
  public double softMegahertz(String clock) {
    List<Clocking.Clock> clocks = fixtures.clocking.clocks();
    return IntStream.range(0, clocks.size())
        .filter(own -> clocks.get(own).name().equals(clock))
        .mapToDouble(own -> 1e6 / timing.softPeriod(Clocking.group(own, Clocking.Kind.RATED)))
        .filter(Double::isFinite)
        .min()
        .orElse(0);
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
