package dev.canopy.internal.restructure.shape;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutView;
import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Tells adders and their kin from control logic. */
public final class Arithmetic {
  private static final double LEAST_SUMS = 0.14;
  private static final double CHAINED = 0.6;
  private static final int SHORTEST_CHAIN = 64;

  private Arithmetic() {}

  /** Whether many LUTs have an input that always flips them, as sums do. */
  public static boolean isRichIn(LutNetwork logic) {
    return (double)
            IntStream.range(logic.firstGate(), logic.size())
                .filter(node -> flippingPins(logic, node) > 0)
                .count()
        > LEAST_SUMS * logic.gateCount();
  }

  /**
   * Whether it is a large array of adders with one path through most of its LUTs, as functional
   * cuts leave it. A checker can follow such a netlist only by the signals that it shares with its
   * source.
   */
  public static boolean isOneChain(LutNetwork logic) {
    return logic.depth() >= Math.max(SHORTEST_CHAIN, CHAINED * logic.gateCount())
        && logic.gateCount() > logic.inputs() + logic.outputCount()
        && isRichIn(logic);
  }

  /** The inputs of a LUT that always flip it. */
  public static long flippingPins(LutView logic, int lut) {
    long[] table = logic.table(lut);
    long[] complement = Truth.not(table);
    return IntStream.range(0, logic.fanins(lut).length)
        .filter(pin -> Arrays.equals(Truth.flip(table, pin), complement))
        .count();
  }
}
