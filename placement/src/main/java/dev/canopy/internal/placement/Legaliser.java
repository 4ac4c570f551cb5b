package dev.canopy.internal.placement;

import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.timing.Goal;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Gives each plain cell a slot of its own, near the one that it wants. The most critical choose
 * first.
 */
final class Legaliser {
  private static final int SWEEPS = 12;

  private final PlacedGraph graph;
  private final Grid grid;
  private final Tiles tiles;

  private Legaliser(PlacedGraph graph) {
    this.graph = graph;
    grid = graph.fixtures.grid;
    tiles = new Tiles(graph);
  }

  /** Nothing if the cells do not fit. */
  static Optional<Tiles> place(PlacedGraph graph, Goal goal) {
    Legaliser legaliser = new Legaliser(graph);
    legaliser.positionNewCells();
    return Optional.of(legaliser.tiles).filter(any -> legaliser.run(goal));
  }

  private boolean run(Goal goal) {
    Slacks spare = new Slacks(graph, goal);
    int[] slacks = new int[graph.places.length];
    Arrays.fill(slacks, Integer.MAX_VALUE);
    for (int edge = 0; edge < graph.ways.size(); edge++) {
      slacks[graph.readers.getInt(edge)] =
          Math.min(slacks[graph.readers.getInt(edge)], spare.ofEdge(edge));
    }
    IntStream.range(0, graph.places.length)
        .filter(cell -> graph.packed.stays(cell) && tiles.slotted[cell])
        .forEach(cell -> tiles.cells[graph.places[cell]] = cell);
    List<IntList> displaced = new ArrayList<>();
    for (IntList unit :
        graph.packed.units.stream()
            .filter(own -> !graph.packed.stays(own.getInt(0)))
            .sorted(Comparator.comparingInt(own -> slacks[own.getInt(0)]))
            .toList()) {
      if (!put(unit, graph.tile(unit.getInt(0)), graph.places[unit.getInt(0)] % Fabric.COLUMNS)) {
        displaced.add(unit);
      }
    }
    return displaced.stream().allMatch(this::putNearby)
        && IntStream.range(0, graph.places.length)
            .map(graph::tile)
            .distinct()
            .allMatch(tiles::isLegal);
  }

  private boolean putNearby(IntList unit) {
    int wanted = graph.tile(unit.getInt(0));
    Device device = graph.fixtures.fabric.device();
    for (int reach = 1; reach < 2 * Math.max(device.width, device.height); reach *= 2) {
      for (int tile :
          grid.around(wanted, reach)
              .boxed()
              .sorted(Comparator.comparingInt(own -> graph.between(wanted, own)))
              .toList()) {
        if (IntStream.range(0, Fabric.COLUMNS).anyMatch(column -> put(unit, tile, column))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Puts the cells of a unit into a column, if they can stand there. */
  private boolean put(IntList unit, int tile, int column) {
    int[] places =
        unit.intStream()
            .map(cell -> Grid.place(tile, column + (graph.places[cell] & Fabric.COLUMNS)))
            .toArray();
    if (!grid.isLogic(tile)
        || Arrays.stream(places).anyMatch(place -> tiles.cells[place] != Tiles.EMPTY)) {
      return false;
    }
    IntStream.range(0, places.length).forEach(i -> tiles.cells[places[i]] = unit.getInt(i));
    boolean legal = tiles.isLegal(tile);
    for (int i = 0; i < places.length; i++) {
      if (legal) {
        graph.places[unit.getInt(i)] = places[i];
      } else {
        tiles.cells[places[i]] = Tiles.EMPTY;
      }
    }
    return legal;
  }

  /** A LUT without a place goes to the middle of its neighbours. */
  private void positionNewCells() {
    int[] fresh =
        IntStream.range(0, graph.places.length)
            .filter(cell -> graph.places[cell] == Grid.NOWHERE)
            .toArray();
    Device device = graph.fixtures.fabric.device();
    double[][] points = new double[graph.places.length][];
    Arrays.setAll(
        points,
        cell ->
            graph.places[cell] == Grid.NOWHERE
                ? new double[] {device.width / 2.0, device.height / 2.0}
                : new double[] {grid.x(graph.tile(cell)), grid.y(graph.tile(cell))});
    for (int sweep = 0; sweep < SWEEPS && fresh.length > 0; sweep++) {
      double[][] sums = new double[points.length][3];
      for (int edge = 0; edge < graph.ways.size(); edge++) {
        int driver = graph.drivers.getInt(edge);
        if (driver != PlacedGraph.NO_CELL) {
          double weight =
              1.0 / Math.max(1, graph.packed.readers.get(graph.ways.get(edge).signal()));
          pull(sums[driver], points[graph.readers.getInt(edge)], weight);
          pull(sums[graph.readers.getInt(edge)], points[driver], weight);
        }
      }
      Arrays.stream(fresh)
          .filter(cell -> sums[cell][2] > 0)
          .forEach(cell -> Arrays.setAll(points[cell], axis -> sums[cell][axis] / sums[cell][2]));
    }
    Arrays.stream(fresh)
        .forEach(
            cell ->
                graph.places[cell] =
                    Grid.place(
                        grid.tile(
                            (int) Math.round(points[cell][0]), (int) Math.round(points[cell][1])),
                        0));
  }

  private static void pull(double[] sum, double[] towards, double weight) {
    sum[0] += weight * towards[0];
    sum[1] += weight * towards[1];
    sum[2] += weight;
  }
}
