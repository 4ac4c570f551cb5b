package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Truth;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An Ashenhurst-Curtis decomposition into two LUTs: f = outer(inner(bound, shared), shared, free).
 * Sets of variables are masks.
 */
final class Curtis {
  private final int innerReads;
  private final int outerReads;
  private final long[] inner;

  /** Its last variable is the inner LUT. */
  private final long[] outer;

  private Curtis(int innerReads, int outerReads, long[] inner, long[] outer) {
    this.innerReads = innerReads;
    this.outerReads = outerReads;
    this.inner = inner;
    this.outer = outer;
  }

  /** One with these shared variables in which neither LUT has more than {@code k} inputs. */
  static Optional<Curtis> find(long[] table, int variables, int shared, int k) {
    int rest = ((1 << variables) - 1) & ~shared;
    for (int bound = rest; bound > 0; bound = (bound - 1) & rest) {
      int free = rest & ~bound;
      if (Integer.bitCount(bound | shared) <= k && Integer.bitCount(free | shared) < k) {
        Optional<Curtis> found = of(table, bound, shared, free);
        if (found.isPresent()) {
          return found;
        }
      }
    }
    return Optional.empty();
  }

  /**
   * It exists if, for each value of the shared variables, the bound ones choose among at most two
   * functions of the free ones.
   */
  private static Optional<Curtis> of(long[] table, int bound, int shared, int free) {
    // For each value of the shared variables, one of the bound ones that chooses the second
    // function.
    Map<Integer, Integer> second = new HashMap<>();
    for (int all = bound | shared, value = all; value > 0; value = (value - 1) & all) {
      if (!agree(table, value, value & shared, free)) {
        Integer other = second.putIfAbsent(value & shared, value);
        if (other != null && !agree(table, value, other, free)) {
          return Optional.empty();
        }
      }
    }
    int reads = free | shared;
    int width = Integer.bitCount(reads);
    return Optional.of(
        new Curtis(
            bound | shared,
            reads,
            Truth.of(
                Integer.bitCount(bound | shared),
                minterm -> {
                  int value = spread(minterm, bound | shared);
                  return !agree(table, value, value & shared, free);
                }),
            Truth.of(
                width + 1,
                minterm -> {
                  int value = spread(minterm, reads);
                  return Truth.bit(
                      table,
                      minterm >> width == 0
                          ? value
                          : value | second.getOrDefault(value & shared, 0));
                })));
  }

  private static boolean agree(long[] table, int a, int b, int free) {
    for (int value = free; ; value = (value - 1) & free) {
      if (Truth.bit(table, a | value) != Truth.bit(table, b | value)) {
        return false;
      }
      if (value == 0) {
        return true;
      }
    }
  }

  /** Deals the low bits of a number out to the places of a mask. */
  private static int spread(int bits, int mask) {
    int spread = 0;
    for (int rest = mask, bit = 0; rest != 0; rest &= rest - 1, bit++) {
      spread |= (rest & -rest) * ((bits >> bit) & 1);
    }
    return spread;
  }

  int build(int[] literals, Structures structures, AigBuilder builder) {
    int first = gates(inner, pick(literals, innerReads).toArray(), structures, builder);
    return gates(
        outer,
        IntStream.concat(pick(literals, outerReads), IntStream.of(first)).toArray(),
        structures,
        builder);
  }

  private static IntStream pick(int[] literals, int mask) {
    return IntStream.range(0, literals.length)
        .filter(i -> ((mask >> i) & 1) != 0)
        .map(i -> literals[i]);
  }

  private static int gates(long[] table, int[] inputs, Structures structures, AigBuilder builder) {
    return Structures.instantiate(structures.of(table, inputs.length).get(0), inputs, builder);
  }
}
