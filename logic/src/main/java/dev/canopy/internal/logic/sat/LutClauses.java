package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Isop;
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
    long phase = inverted ? -1L : 0;
    int row = node * words;
    for (int w = 0; w < words; w += 4) {
      long sum0 = 0;
      long sum1 = 0;
      long sum2 = 0;
      long sum3 = 0;
      for (int cube : inverted ? offCubes : onCubes) {
        long product0 = -1L;
        long product1 = -1L;
        long product2 = -1L;
        long product3 = -1L;
        for (int rest = cube; rest != 0; rest &= rest - 1) {
          int bit = Integer.numberOfTrailingZeros(rest);
          int at = fanins[bit >> 1] * words + w;
          long mask = -(bit & 1L);
          product0 &= rows[at] ^ mask;
          product1 &= rows[at + 1] ^ mask;
          product2 &= rows[at + 2] ^ mask;
          product3 &= rows[at + 3] ^ mask;
        }
        sum0 |= product0;
        sum1 |= product1;
        sum2 |= product2;
        sum3 |= product3;
      }
      rows[row + w] = sum0 ^ phase;
      rows[row + w + 1] = sum1 ^ phase;
      rows[row + w + 2] = sum2 ^ phase;
      rows[row + w + 3] = sum3 ^ phase;
    }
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
