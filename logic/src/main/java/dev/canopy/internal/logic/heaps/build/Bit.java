package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * One signal of a new circuit. It need not be a LUT yet, since its readers may have room for its
 * function.
 *
 * @param adders its literal in the circuit of adders
 * @param support nodes of the circuit of LUTs, in rising order
 * @param table its function of those
 */
record Bit(int adders, IntList support, long table) {
  static final Bit ZERO = new Bit(Lit.FALSE, IntList.of(), 0);
  static final Bit ONE = ZERO.not();

  Bit not() {
    return new Bit(Lit.not(adders), support, ~table);
  }

  Bit notIf(boolean condition) {
    return condition ? not() : this;
  }

  /** Whether a reader would need more than one pin for it. */
  boolean isWide() {
    return support.size() > 1;
  }
}
