package dev.canopy.internal.restructure.shape;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.targets.LutLibrary;
import java.util.stream.IntStream;

/** Tells the logic that folding makes smaller. */
public final class Multiplexers {
  /** A wider LUT holds a 4:1 multiplexer, and little else needs folding. */
  private static final int WIDEST_FOLDED = 5;

  private static final double LEAST_SHARE = 0.06;

  private Multiplexers() {}

  public static boolean canFoldInto(LutLibrary library) {
    return library.thriftySize() <= WIDEST_FOLDED;
  }

  /** Whether many LUTs hold one 2:1 multiplexer and leave a pin unused. */
  public static boolean areFoldableIn(LutNetwork logic, LutLibrary library) {
    return canFoldInto(library)
        && (double)
                IntStream.range(logic.firstGate(), logic.size())
                    .filter(node -> logic.width(node) == 3 && isMultiplexer(logic.table(node)[0]))
                    .count()
            > LEAST_SHARE * logic.gateCount();
  }

  private static boolean isMultiplexer(long table) {
    return IntStream.range(0, 3)
        .anyMatch(
            select ->
                (passes(table, select, 0, (select + 1) % 3)
                        && passes(table, select, 1, (select + 2) % 3))
                    || (passes(table, select, 1, (select + 1) % 3)
                        && passes(table, select, 0, (select + 2) % 3)));
  }

  /** Whether the table is one input, or its complement, while {@code select} has a value. */
  private static boolean passes(long table, int select, int value, int data) {
    return IntStream.range(0, 8)
            .filter(row -> ((row >> select) & 1) == value)
            .mapToLong(row -> ((table >> row) ^ (row >> data)) & 1)
            .distinct()
            .count()
        == 1;
  }
}
