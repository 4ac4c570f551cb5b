package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.family.Fabric;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The groups of cells that move as one, such as a carry chain with its flip-flops. */
final class Units {
  private Units() {}

  /** The cells of each, in the order of its first. {@code tiles} gives that of a cell. */
  static List<IntList> of(
      List<RawCell> cells, Fabric fabric, IntPredicate shared, IntUnaryOperator tiles) {
    int[] leaders = IntStream.range(0, cells.size()).toArray();
    for (Fabric.Bond bond : fabric.bonds()) {
      Int2IntOpenHashMap drivers = new Int2IntOpenHashMap();
      IntStream.range(0, cells.size())
          .forEach(cell -> drivers.put(cells.get(cell).signal(bond.output()), cell));
      for (int cell = 0; cell < cells.size(); cell++) {
        int signal = cells.get(cell).signal(bond.input());
        if (signal >= 0 && drivers.containsKey(signal) && fabric.isLogic(cells.get(cell))) {
          join(leaders, cell, drivers.get(signal));
        }
      }
    }
    Map<Integer, Integer> firstInTile = new HashMap<>();
    IntStream.range(0, cells.size())
        .filter(shared)
        .forEach(
            cell ->
                join(
                    leaders,
                    cell,
                    firstInTile.computeIfAbsent(tiles.applyAsInt(cell), any -> cell)));
    Map<Integer, IntList> units = new LinkedHashMap<>();
    IntStream.range(0, cells.size())
        .forEach(
            cell ->
                units.computeIfAbsent(leader(leaders, cell), any -> new IntArrayList(2)).add(cell));
    return List.copyOf(units.values());
  }

  private static int leader(int[] leaders, int cell) {
    int at = cell;
    while (leaders[at] != at) {
      leaders[at] = leaders[leaders[at]];
      at = leaders[at];
    }
    return at;
  }

  private static void join(int[] leaders, int a, int b) {
    leaders[leader(leaders, a)] = leader(leaders, b);
  }
}
