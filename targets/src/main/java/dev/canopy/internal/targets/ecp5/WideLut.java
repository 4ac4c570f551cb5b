package dev.canopy.internal.targets.ecp5;

import dev.canopy.internal.netlist.TableKey;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.family.Family;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * How a function fits the multiplexers that join LUT4s. Their sides need not read the same signals,
 * so two slots can hold nine inputs.
 *
 * @param rank the levels of multiplexers; it takes two to that power of slots
 * @param selects a bit for each input that can be the select of the last one
 */
record WideLut(int rank, int selects) {
  private static final int HIGHEST_RANK = 3;
  private static final int MOST_REMEMBERED = 200_000;
  private static final Map<TableKey, Optional<WideLut>> KNOWN = new ConcurrentHashMap<>();

  /** The smallest, if there is one. The highest rank is only for functions that always fit it. */
  static Optional<WideLut> of(long[] table, int width) {
    if (KNOWN.size() > MOST_REMEMBERED) {
      KNOWN.clear();
    }
    return KNOWN.computeIfAbsent(
        new TableKey(table, new int[] {width}), any -> search(table, width));
  }

  private static Optional<WideLut> search(long[] table, int width) {
    if (fits(table, width, 0)) {
      return Optional.of(new WideLut(0, 0));
    }
    return IntStream.rangeClosed(
            1, width <= Family.K + HIGHEST_RANK ? HIGHEST_RANK : HIGHEST_RANK - 1)
        .mapToObj(rank -> new WideLut(rank, selects(table, width, rank).map(pin -> 1 << pin).sum()))
        .filter(wide -> wide.selects != 0)
        .findFirst();
  }

  /** The inputs on which a function can be split so that it fits a rank. */
  static IntStream selects(long[] table, int width, int rank) {
    return IntStream.range(0, width)
        .filter(
            pin ->
                Truth.dependsOn(table, pin)
                    && fits(Truth.cofactor(table, pin, false), width, rank - 1)
                    && fits(Truth.cofactor(table, pin, true), width, rank - 1));
  }

  private static boolean fits(long[] table, int width, int rank) {
    int support = 0;
    for (int pin = 0; pin < width; pin++) {
      support += Truth.dependsOn(table, pin) ? 1 : 0;
    }
    return support <= Family.K + rank
        || (support < (Family.K + 1) << rank && selects(table, width, rank).findAny().isPresent());
  }
}
