package dev.canopy.internal.placement;

import dev.canopy.internal.targets.family.Fabric;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What each slot holds, and whether a tile's cells can stand together. For one thread. */
final class Tiles {
  static final int EMPTY = -1;

  private static final int KEYS = Fabric.SCOPES.size();

  /** For each place, its cell. */
  final int[] cells;

  /** For each cell, whether it takes a slot. */
  final boolean[] slotted;

  private final int capacity;

  // For each cell: its keys as numbers, of which 0 agrees with all, and the signals that it takes
  // in.
  private final int[] keys;
  private final int[] inputs;
  private final int[] controls;
  private final int[] scopes = Fabric.SCOPES.toIntArray();
  private final int[] seen = new int[KEYS * Fabric.COLUMNS];

  /** All slots are empty. */
  Tiles(PlacedGraph graph) {
    int count = graph.places.length;
    cells = new int[graph.fixtures.grid.size() * Fabric.SLOTS];
    Arrays.fill(cells, EMPTY);
    capacity = graph.fixtures.fabric.tileInputs();
    slotted = new boolean[count];
    keys = new int[KEYS * count];
    inputs = new int[count];
    controls = new int[count];
    Map<List<?>, Integer> numbers = new HashMap<>(Map.of(Fabric.ANY, 0));
    for (int cell = 0; cell < count; cell++) {
      Fabric.Needs needs = graph.packed.cells.get(cell).needs().orElse(null);
      if (needs != null) {
        slotted[cell] = graph.packed.hasSlot(cell);
        inputs[cell] = needs.inputs();
        controls[cell] = needs.controls();
        for (int key = 0; key < KEYS; key++) {
          keys[KEYS * cell + key] =
              numbers.computeIfAbsent(needs.keys().get(key), any -> numbers.size());
        }
      }
    }
  }

  boolean isLegal(int tile) {
    Arrays.fill(seen, 0);
    int taken = 0;
    int shared = 0;
    for (int slot = 0; slot < Fabric.SLOTS; slot++) {
      int cell = cells[Grid.place(tile, slot)];
      if (cell != EMPTY) {
        taken += inputs[cell];
        shared = Math.max(shared, controls[cell]);
        for (int key = 0; key < KEYS; key++) {
          int own = keys[KEYS * cell + key];
          if (own != 0) {
            int group = key * Fabric.COLUMNS + (slot & (Fabric.COLUMNS - scopes[key]));
            if (seen[group] != 0 && seen[group] != own) {
              return false;
            }
            seen[group] = own;
          }
        }
      }
    }
    return taken + shared <= capacity;
  }
}
