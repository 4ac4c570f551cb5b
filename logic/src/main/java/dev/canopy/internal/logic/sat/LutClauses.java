package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Truth;

/** A function as the cubes that make it 1 and those that make it 0; each becomes a clause. */
public final class LutClauses {
  final int[] onCubes;
  final int[] offCubes;

  public LutClauses(long[] table, int variables) {
    onCubes = Isop.cubes(table, variables);
    offCubes = Isop.cubes(Truth.not(table), variables);
  }
}
