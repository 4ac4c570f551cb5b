package dev.canopy.internal.restructure;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Tells adders and their kin from control logic. */
public final class Arithmetic {
  private static final double LEAST_SUMS = 0.14;

  private Arithmetic() {}

  /** Whether many LUTs have an input that always flips them, as sums do. */
  public static boolean isRichIn(LutNetwork logic) {
    return (double)
            IntStream.range(logic.firstGate(), logic.size())
                .filter(node -> isSum(logic.table(node), logic.width(node)))
                .count()
        > LEAST_SUMS * logic.gateCount();
  }

  private static boolean isSum(long[] table, int width) {
    long[] complement = Truth.not(table);
    return IntStream.range(0, width)
        .anyMatch(pin -> Arrays.equals(Truth.flip(table, pin), complement));
  }
}
