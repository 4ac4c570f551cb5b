package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;

/**
 * A function as the cubes that make it 1 and those that make it 0; each becomes a clause.
 * Immutable.
 */
public final class LutClauses {
  public static final LutClauses XOR =
      new LutClauses(Truth.of(2, minterm -> minterm == 1 || minterm == 2), 2);

  final int[] onCubes;
  final int[] offCubes;

  public LutClauses(long[] table, int variables) {
    onCubes = Isop.cubes(table, variables);
    offCubes = Isop.cubes(Truth.not(table), variables);
  }

  /**
   * Simulates rows of {@code words} words each, a multiple of 4: the fanins' rows give that of the
   * node.
   */
  public void simulate(long[] rows, int words, int[] fanins, int node) {
    boolean inverted = offCubes.length < onCubes.length;
    Simulation.ofCubes(inverted ? offCubes : onCubes, inverted, rows, words, fanins, node);
  }

  /** The function on one word for each node. */
  public long simulate(long[] values, int[] fanins) {
    boolean inverted = offCubes.length < onCubes.length;
    long sum = 0;
    for (int cube : inverted ? offCubes : onCubes) {
      long product = -1L;
      for (int rest = cube; rest != 0; rest &= rest - 1) {
        int bit = Integer.numberOfTrailingZeros(rest);
        product &= values[fanins[bit >> 1]] ^ -(bit & 1L);
      }
      sum |= product;
    }
    return inverted ? ~sum : sum;
  }
}
