package dev.canopy.internal.placement;

import dev.canopy.internal.targets.Device;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What each logic tile holds. Its flip-flops must have one clock, edge, enable and reset, and its
 * cells together take a limited number of signals in. For one thread.
 */
final class Tiles {
  /** What a cell is charged for each other that an area would hold too many, in picoseconds. */
  private static final int CROWDING_PRICE = 40;

  /** The areas, by their reach around a tile. */
  private static final int[] REACHES = {0, 1, 2};

  /** {@link Device#CELLS} for each tile, with the cells first. */
  final int[] slots;

  final int[] counts;

  private final PlacedGraph graph;
  private final Device device;
  private final int[] inputs;
  private final int[] controls;
  private final int[] flipFlops;
  private final int[] controlInputs;

  // For each cell.
  private final int[] controlOf;
  private final int[] controlInputsOf;

  /** With the cells that may not move. */
  Tiles(PlacedGraph graph) {
    this.graph = graph;
    device = graph.fixtures.device;
    slots = new int[device.tiles() * Device.CELLS];
    counts = new int[device.tiles()];
    inputs = new int[counts.length];
    controls = new int[counts.length];
    flipFlops = new int[counts.length];
    controlInputs = new int[counts.length];
    List<Site> sites = graph.fixtures.sites;
    controlOf = Arrays.copyOf(sites.stream().mapToInt(Site::control).toArray(), graph.cells);
    controlInputsOf =
        Arrays.copyOf(sites.stream().mapToInt(Site::controlInputs).toArray(), graph.cells);
    for (int cell = 0; cell < graph.cells; cell++) {
      if (graph.isLogic(cell)
          && !graph.isMovable(cell)
          && counts[graph.tiles[cell]] < Device.CELLS) {
        add(cell, graph.tiles[cell]);
      }
    }
  }

  boolean takes(int cell, int tile) {
    boolean first = controlOf[cell] != 0 && flipFlops[tile] == 0;
    return counts[tile] < Device.CELLS
        && (first || controlOf[cell] == 0 || controlOf[cell] == controls[tile])
        && inputs[tile] + graph.inputs[cell] + (first ? controlInputsOf[cell] : controlInputs[tile])
            <= Device.TILE_INPUTS;
  }

  /**
   * Whether no tile takes in too many signals, as one of fixed cells can once LUTs have joined
   * them.
   */
  boolean isLegal() {
    return IntStream.range(0, counts.length)
        .allMatch(tile -> inputs[tile] + controlInputs[tile] <= Device.TILE_INPUTS);
  }

  void add(int cell, int tile) {
    graph.tiles[cell] = tile;
    slots[tile * Device.CELLS + counts[tile]++] = cell;
    inputs[tile] += graph.inputs[cell];
    if (controlOf[cell] != 0) {
      flipFlops[tile]++;
      controls[tile] = controlOf[cell];
      controlInputs[tile] = controlInputsOf[cell];
    }
  }

  void remove(int cell) {
    int tile = graph.tiles[cell];
    int at = tile * Device.CELLS;
    while (slots[at] != cell) {
      at++;
    }
    slots[at] = slots[tile * Device.CELLS + --counts[tile]];
    inputs[tile] -= graph.inputs[cell];
    if (controlOf[cell] != 0 && --flipFlops[tile] == 0) {
      controlInputs[tile] = 0;
    }
  }

  /**
   * For each tile, Lin, Jagannathan and Cong's price of one more cell there: a charge for each full
   * area around it.
   */
  static int[] crowding(PlacedGraph graph) {
    Device device = graph.fixtures.device;
    int[] held = new int[device.tiles()];
    IntStream.range(0, graph.cells)
        .filter(cell -> graph.isLogic(cell) && graph.tiles[cell] != Layout.NOWHERE)
        .forEach(cell -> held[graph.tiles[cell]]++);
    int[] prices = new int[held.length];
    for (int tile = 0; tile < prices.length; tile++) {
      for (int reach : REACHES) {
        int room = around(device, tile, reach).map(other -> Device.CELLS - held[other]).sum();
        prices[tile] += CROWDING_PRICE * Math.max(0, 1 - room) * (reach + 1);
      }
    }
    return prices;
  }

  /** The logic tiles within so many columns and rows of one. */
  static IntStream around(Device device, int tile, int reach) {
    int x = tile % device.width;
    int y = tile / device.width;
    return IntStream.rangeClosed(y - reach, y + reach)
        .flatMap(
            row ->
                IntStream.rangeClosed(x - reach, x + reach)
                    .filter(column -> device.isLogic(column, row))
                    .map(column -> device.tile(column, row)));
  }
}
