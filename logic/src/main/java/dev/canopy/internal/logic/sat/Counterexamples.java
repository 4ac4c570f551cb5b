package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;

/**
 * Packs counterexamples into one word of patterns. Each fixes few inputs, given as literals, so
 * several can share a pattern.
 */
public final class Counterexamples {
  private final long[] values;

  /** For each input, the patterns in which a counterexample has set it. */
  private final long[] fixed;

  /** Writes into {@code values}, which has a word for each node. */
  public Counterexamples(long[] values, int inputs) {
    this.values = values;
    fixed = new long[inputs + 1];
  }

  /** The patterns whose counterexamples agree with this one. */
  public long roomFor(IntList literals) {
    long free = -1L;
    for (int i = 0; i < literals.size(); i++) {
      int input = Lit.node(literals.getInt(i));
      free &= ~fixed[input] | (values[input] ^ Lit.mask(literals.getInt(i)));
    }
    return free;
  }

  public void write(IntList literals, long patterns) {
    for (int i = 0; i < literals.size(); i++) {
      int input = Lit.node(literals.getInt(i));
      fixed[input] |= patterns;
      values[input] ^= patterns & ~(values[input] ^ Lit.mask(literals.getInt(i)));
    }
  }

  /** Lets later counterexamples write over those so far. */
  public void release() {
    Arrays.fill(fixed, 0);
  }
}
