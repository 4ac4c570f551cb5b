package dev.canopy.internal.placement;

import dev.canopy.internal.targets.family.Fabric;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;

/**
 * One move of the annealer. Some units shift by a vector, those in their way by its opposite, and
 * so on. For one thread.
 */
final class Shifts {
  /** A move takes at most so many times the cells that it starts with, and a tile's more. */
  private static final int GROWTH = 3;

  // The cells of unit u are members[firstMember[u]] and on.
  final int[] firstMember;
  final int[] members;
  final int[] unitOf;
  final int[] alignments;
  final boolean[] movable;

  // For each cell, its tile, and that after the move.
  final int[] tiles;
  final int[] nextTiles;

  /** The first {@link #count} are the cells of the move. */
  final int[] moved;

  int count;

  private final Grid grid;
  private final Tiles slots;
  private final int[] places;
  private final int[] nextPlaces;

  // The units of the move, and whether each goes with the vector or against it.
  private final int[] queue;
  private final int[] signs;
  private int queued;

  // For each unit and each place, the last move that has taken it.
  private final int[] taken;
  private final int[] claimed;
  private int move;

  Shifts(PlacedGraph graph, Tiles slots) {
    this.slots = slots;
    grid = graph.fixtures.grid;
    places = graph.places;
    List<IntList> units = graph.packed.units;
    firstMember = new int[units.size() + 1];
    members = units.stream().flatMapToInt(IntList::intStream).toArray();
    unitOf = new int[places.length];
    alignments = new int[units.size()];
    movable = new boolean[units.size()];
    for (int unit = 0; unit < units.size(); unit++) {
      firstMember[unit + 1] = firstMember[unit] + units.get(unit).size();
      movable[unit] = graph.packed.isMovable(units.get(unit));
      for (int cell : units.get(unit).toIntArray()) {
        unitOf[cell] = unit;
        alignments[unit] =
            Math.max(
                alignments[unit],
                graph.packed.cells.get(cell).needs().map(Fabric.Needs::alignment).orElse(1));
      }
    }
    tiles = Arrays.stream(places).map(Grid::tileOf).toArray();
    nextTiles = tiles.clone();
    nextPlaces = new int[places.length];
    moved = new int[places.length];
    queue = new int[units.size()];
    signs = new int[units.size()];
    taken = new int[units.size()];
    claimed = new int[slots.cells.length];
  }

  /** Forgets the last move. */
  void begin() {
    for (int i = 0; i < count; i++) {
      nextTiles[moved[i]] = tiles[moved[i]];
    }
    count = 0;
    queued = 0;
    if (++move == Integer.MAX_VALUE) {
      Arrays.fill(taken, 0);
      Arrays.fill(claimed, 0);
      move = 1;
    }
  }

  void add(int unit, int sign) {
    if (taken[unit] != move) {
      taken[unit] = move;
      queue[queued] = unit;
      signs[queued++] = sign;
    }
  }

  /** Adds all that stands in some columns of a tile. */
  void addColumns(int tile, int first, int width, int sign) {
    for (int slot = 0; slot < Fabric.SLOTS; slot++) {
      int cell = slots.cells[Grid.place(tile, slot)];
      if (cell != Tiles.EMPTY && (slot & (Fabric.COLUMNS - width)) == first) {
        add(unitOf[cell], sign);
      }
    }
  }

  /** Finds a place for each cell of the move, if there is one. */
  boolean plan(int tileStep, int columnStep) {
    int most =
        Fabric.SLOTS + GROWTH * Math.max(queued, firstMember[queue[0] + 1] - firstMember[queue[0]]);
    for (int next = 0; next < queued; next++) {
      int unit = queue[next];
      if (!movable[unit]
          || (columnStep & (alignments[unit] - 1)) != 0
          || count + firstMember[unit + 1] - firstMember[unit] > most) {
        return false;
      }
      // Where a chain shifts along itself, what it displaces goes on to its far end.
      int times = signs[next];
      for (int fit;
          (fit = fit(unit, times * tileStep, times * columnStep)) <= 0;
          times += signs[next]) {
        if (fit < 0) {
          return false;
        }
      }
      for (int member = firstMember[unit]; member < firstMember[unit + 1]; member++) {
        int cell = members[member];
        int place = nextPlaces[cell];
        moved[count++] = cell;
        nextTiles[cell] = Grid.tileOf(place);
        if (slots.slotted[cell]) {
          claimed[place] = move;
          if (slots.cells[place] != Tiles.EMPTY) {
            add(unitOf[slots.cells[place]], -signs[next]);
          }
        }
      }
    }
    return true;
  }

  /** 1 if the places there are unclaimed, 0 if not, and -1 if they do not exist. */
  private int fit(int unit, int tileStep, int columnStep) {
    int fit = 1;
    for (int member = firstMember[unit]; member < firstMember[unit + 1]; member++) {
      int cell = members[member];
      int column = (places[cell] & (Fabric.COLUMNS - 1)) + columnStep;
      if (column < 0 || column >= Fabric.COLUMNS || !grid.isLogic(tiles[cell] + tileStep)) {
        return -1;
      }
      nextPlaces[cell] = places[cell] + Grid.place(tileStep, columnStep);
      fit = slots.slotted[cell] && claimed[nextPlaces[cell]] == move ? 0 : fit;
    }
    return fit;
  }

  /** Lets the move take a cell without a slot to a tile. */
  void planBlock(int cell, int tile) {
    moved[count++] = cell;
    nextTiles[cell] = tile;
    nextPlaces[cell] = Grid.place(tile, 0);
  }

  /** Makes the planned move, if every tile allows it. */
  boolean commit() {
    occupy(places, nextPlaces);
    for (int i = 0; i < count; i++) {
      if ((i == 0 || nextTiles[moved[i]] != nextTiles[moved[i - 1]])
          && !slots.isLegal(nextTiles[moved[i]])) {
        occupy(nextPlaces, places);
        return false;
      }
    }
    for (int i = 0; i < count; i++) {
      places[moved[i]] = nextPlaces[moved[i]];
      tiles[moved[i]] = nextTiles[moved[i]];
    }
    return true;
  }

  private void occupy(int[] from, int[] to) {
    for (int i = 0; i < count; i++) {
      if (slots.slotted[moved[i]]) {
        slots.cells[from[moved[i]]] = Tiles.EMPTY;
      }
    }
    for (int i = 0; i < count; i++) {
      if (slots.slotted[moved[i]]) {
        slots.cells[to[moved[i]]] = moved[i];
      }
    }
  }
}
