package dev.canopy.internal.netlist.work;

/**
 * What a run works on.
 *
 * @param counted whether its time is counted work, rather than the system's
 * @param width the cores that it plans for
 * @param threads those that may really run at once
 */
public record Processor(boolean counted, int width, int threads) {
  /** That of code outside any run. */
  static final Processor UNLIMITED = new Processor(false, 1, Integer.MAX_VALUE);
}
