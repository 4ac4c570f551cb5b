package dev.canopy.internal.targets;

import it.unimi.dsi.fastutil.ints.IntList;

/**
 * One way to use a block: for some functions, each a LUT or a sum of product terms.
 *
 * @param lut the inputs of a function's last LUT; 0 for product terms
 * @param feeders the inputs of each LUT that is wired to a pin of that one, the widest first
 * @param terms those of all the functions together; 0 for LUTs
 * @param inputs the signals that all the functions together may read
 */
public record Mode(int functions, int lut, IntList feeders, int terms, int inputs) {
  /** The most inputs of a function that may fit. */
  public int widest() {
    return Math.min(Math.min(inputs, LutLibrary.WIDEST), terms > 0 ? inputs : pins());
  }

  /** The pins of one function that lead out of the block. */
  public int pins() {
    return lut - feeders.size() + feeders.intStream().sum();
  }

  /** The most inputs with which every function fits. */
  public int plainSize() {
    // Parity takes the most terms; and a LUT may choose among its feeders as a multiplexer.
    int size = terms > 0 ? Integer.SIZE - Integer.numberOfLeadingZeros(terms) : lut;
    for (int selects = 0; (1 << selects) <= feeders.size(); selects++) {
      if (feeders.size() + selects <= lut) {
        size = Math.max(size, feeders.getInt((1 << selects) - 1) + selects);
      }
    }
    return Math.min(size, widest());
  }

  /** Whether functions that each fit may yet read too many signals together. */
  public boolean sharesInputs() {
    return inputs < functions * widest();
  }

  /**
   * The part of a block that a function of this size is likely to take. The first input beyond an
   * even share costs most, for from then on only a function with inputs in common is company.
   */
  double share(int size) {
    double even = (double) inputs / functions;
    double beyond = sharesInputs() ? Math.max(0, (size - even) / (inputs + 1 - even)) : 0;
    return (1 + (functions - 1) * Math.sqrt(beyond)) / functions;
  }
}
