package dev.canopy.internal.placement;

import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.timing.Goal;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Gives each cell a place of its own, near the one that it wants. The most critical choose first.
 */
final class Legaliser {
  private static final int SWEEPS = 12;

  private Legaliser() {}

  /** Nothing if the cells do not fit. */
  static Optional<Tiles> place(PlacedGraph graph, PlacedTiming timing, Goal goal) {
    positionNewLuts(graph);
    Slacks spare = new Slacks(timing.update(), goal);
    int[] slacks = new int[graph.cells];
    Arrays.fill(slacks, Integer.MAX_VALUE);
    for (int edge = 0; edge < graph.from.length; edge++) {
      for (int cell : new int[] {graph.reader[edge], graph.drivers[graph.from[edge]]}) {
        if (cell != Fixtures.NONE) {
          slacks[cell] = Math.min(slacks[cell], spare.ofEdge(edge));
        }
      }
    }
    int[] order = IntStream.range(0, graph.cells).filter(graph::isMovable).toArray();
    IntArrays.stableSort(order, (a, b) -> Integer.compare(slacks[a], slacks[b]));
    Tiles tiles = new Tiles(graph);
    IntArrayList displaced = new IntArrayList();
    for (int cell : order) {
      if (tiles.takes(cell, graph.tiles[cell])) {
        tiles.add(cell, graph.tiles[cell]);
      } else {
        displaced.add(cell);
      }
    }
    Device device = graph.fixtures.device;
    for (int cell : displaced) {
      int wanted = graph.tiles[cell];
      Optional<Integer> nearest = Optional.empty();
      for (int reach = 1;
          nearest.isEmpty() && reach < 2 * Math.max(device.width, device.height);
          reach *= 2) {
        nearest =
            Tiles.around(device, wanted, reach)
                .filter(tile -> tiles.takes(cell, tile))
                .boxed()
                .min(Comparator.comparingInt(tile -> device.between(wanted, tile)));
      }
      if (nearest.isEmpty()) {
        return Optional.empty();
      }
      tiles.add(cell, nearest.get());
    }
    return Optional.of(tiles).filter(Tiles::isLegal);
  }

  /** A LUT without a tile goes to the middle of its neighbours, or beside it if that is crowded. */
  private static void positionNewLuts(PlacedGraph graph) {
    Device device = graph.fixtures.device;
    int[] fresh =
        IntStream.range(0, graph.cells)
            .filter(cell -> graph.tiles[cell] == Layout.NOWHERE)
            .toArray();
    int[] prices = fresh.length == 0 ? new int[0] : Tiles.crowding(graph);
    double[][] places = new double[graph.cells][];
    Arrays.setAll(
        places,
        cell ->
            graph.tiles[cell] == Layout.NOWHERE
                ? new double[] {device.width / 2.0, device.height / 2.0}
                : new double[] {
                  graph.tiles[cell] % device.width, Math.floorDiv(graph.tiles[cell], device.width)
                });
    for (int sweep = 0; sweep < SWEEPS && fresh.length > 0; sweep++) {
      double[][] sums = new double[graph.cells][3];
      for (int edge = 0; edge < graph.from.length; edge++) {
        if (graph.byDistance[edge]) {
          int driver = graph.drivers[graph.from[edge]];
          double weight = 1.0 / graph.readers[graph.from[edge]];
          pull(sums[driver], places[graph.reader[edge]], weight);
          pull(sums[graph.reader[edge]], places[driver], weight);
        }
      }
      Arrays.stream(fresh)
          .filter(cell -> sums[cell][2] > 0)
          .forEach(cell -> Arrays.setAll(places[cell], axis -> sums[cell][axis] / sums[cell][2]));
    }
    for (int cell : fresh) {
      int middle =
          device.tile((int) Math.round(places[cell][0]), (int) Math.round(places[cell][1]));
      graph.tiles[cell] =
          Tiles.around(device, middle, 2)
              .boxed()
              .min(Comparator.comparingInt(tile -> device.between(middle, tile) + prices[tile]))
              .orElse(device.tile(1, 1));
    }
  }

  private static void pull(double[] sum, double[] towards, double weight) {
    sum[0] += weight * towards[0];
    sum[1] += weight * towards[1];
    sum[2] += weight;
  }
}
