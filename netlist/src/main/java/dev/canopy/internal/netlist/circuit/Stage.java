package dev.canopy.internal.netlist.circuit;

import dev.canopy.internal.netlist.Lit;
import java.util.stream.IntStream;

/**
 * One bit of a carry chain. Its node has the value of the sum, and its carry leads only into the
 * next stage. So a carry leaves a chain as the sum of a last stage that adds 0 and 0.
 *
 * @param carryIn a literal; if it is {@code chained}, that of the stage before, which stands for
 *     the carry of that
 * @param tag tells it from other stages while the nodes change their numbers
 */
public record Stage(int a, int b, int carryIn, boolean chained, long tag) {
  /** Whether its sum is just the carry that it takes in. */
  public boolean equalsCarry() {
    return a == b && a <= Lit.TRUE;
  }

  /** The literals whose values it reads. */
  public IntStream reads() {
    return chained ? IntStream.of(a, b) : IntStream.of(a, b, carryIn);
  }
}
