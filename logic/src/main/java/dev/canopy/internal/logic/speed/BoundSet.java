package dev.canopy.internal.logic.speed;

import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some signals of a function, and the <em>classes</em> among which they choose: its distinct
 * cofactors, as functions of the free signals. A code for the class can stand for the bound signals
 * (Ashenhurst and Curtis). Immutable.
 */
final class BoundSet {
  /** A set of classes is a mask, and one more signal may double them. */
  static final int MOST_CLASSES = 16;

  final int[] bound;
  final int[] free;

  /** A bit for each bound signal. */
  final long members;

  private final List<long[]> classes;

  /** For each value of the bound signals. */
  private final byte[] classOf;

  BoundSet(Lut function) {
    this(new int[0], function.reads, 0, List.of(function.table), new byte[1]);
  }

  private BoundSet(int[] bound, int[] free, long members, List<long[]> classes, byte[] classOf) {
    this.bound = bound;
    this.free = free;
    this.members = members;
    this.classes = classes;
    this.classOf = classOf;
  }

  int classCount() {
    return classes.size();
  }

  /** The width of the code. */
  int bits() {
    return bitsFor(classes.size());
  }

  private static int bitsFor(int count) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(count - 1);
  }

  /** This set and one of the free signals. */
  BoundSet with(int pin) {
    List<long[]> split = new ArrayList<>(2 * classes.size());
    byte[] moved = new byte[2 * classes.size()];
    Step.BOUND_SET.spend(classes.size());
    for (int i = 0; i < moved.length; i++) {
      long[] cofactor = Lut.cofactor(classes.get(i >> 1), free.length, pin, (i & 1) == 1);
      int at = 0;
      while (at < split.size() && !Arrays.equals(split.get(at), cofactor)) {
        at++;
      }
      if (at == split.size()) {
        split.add(cofactor);
      }
      moved[i] = (byte) at;
    }
    byte[] chosen = new byte[2 * classOf.length];
    for (int value = 0; value < classOf.length; value++) {
      chosen[value] = moved[2 * classOf[value]];
      chosen[classOf.length + value] = moved[2 * classOf[value] + 1];
    }
    int[] more = Arrays.copyOf(bound, bound.length + 1);
    more[bound.length] = free[pin];
    return new BoundSet(more, Lut.without(free, pin), members | (1L << free[pin]), split, chosen);
  }

  /**
   * The LUTs that make the code, and last the function over it. They are the signals from {@code
   * first} on. A bound signal that can be a bit of the code itself saves a LUT.
   */
  List<Lut> encode(int first) {
    int shared = 0;
    int bits = bits();
    for (int pin = 0; pin < bound.length; pin++) {
      int most = Arrays.stream(met(shared | (1 << pin))).map(Integer::bitCount).max().orElseThrow();
      if (bitsFor(most) < bits) {
        shared |= 1 << pin;
        bits--;
      }
    }
    return encode(first, shared, bits);
  }

  private List<Lut> encode(int first, int shared, int bits) {
    int[] met = met(shared);
    int[] columns = columns();
    int[][] codes = new int[met.length][];
    Arrays.setAll(codes, value -> met[value] == 0 ? new int[0] : codes(met[value], bits, columns));
    List<Lut> luts = new ArrayList<>();
    for (int bit = 0; bit < bits; bit++) {
      int mask = 1 << bit;
      long[] table =
          Truth.of(bound.length, value -> (codes[value & shared][classOf[value]] & mask) != 0);
      luts.add(new Lut(bound, table).reduced());
    }
    IntArrayList reads = new IntArrayList(free);
    IntStream.range(first, first + bits).forEach(reads::add);
    IntStream.range(0, bound.length)
        .filter(pin -> ((shared >> pin) & 1) != 0)
        .forEach(pin -> reads.add(bound[pin]));
    List<long[]> decoded = new ArrayList<>();
    for (int value = 0; value < met.length; value++) {
      for (int code = 0; met[value] != 0 && code < 1 << bits; code++) {
        decoded.add(classes.get(nearest(met[value], codes[value], code)));
      }
    }
    int rest = (1 << free.length) - 1;
    long[] outer = Truth.of(reads.size(), m -> Truth.bit(decoded.get(m >> free.length), m & rest));
    luts.add(new Lut(reads.toIntArray(), outer).reduced());
    return luts;
  }

  /**
   * For each value of the shared pins, as a masked value of all, the classes that occur with it.
   */
  private int[] met(int shared) {
    int[] met = new int[shared + 1];
    for (int value = 0; value < classOf.length; value++) {
      met[value & shared] |= 1 << classOf[value];
    }
    return met;
  }

  /** For the values of the free signals, the classes that are 1 there; each set once. */
  private int[] columns() {
    return IntStream.range(0, 1 << free.length)
        .map(
            minterm -> {
              int column = 0;
              for (int i = 0; i < classes.size(); i++) {
                column |= Truth.bit(classes.get(i), minterm) ? 1 << i : 0;
              }
              return column;
            })
        .distinct()
        .toArray();
  }

  /**
   * Where it can, a bit of the code is the function's own value at one value of the free signals.
   * For a carry those are generate and propagate, which decompose well in their turn.
   */
  private int[] codes(int present, int bits, int[] columns) {
    int[] codes = new int[classes.size()];
    int[] groups = {present};
    for (int bit = 0; bit < bits; bit++) {
      int ones = halves(groups, 1 << (bits - bit - 1), columns);
      for (int i = 0; i < codes.length; i++) {
        codes[i] |= ((ones >> i) & 1) << bit;
      }
      groups = Arrays.stream(groups).flatMap(g -> IntStream.of(g & ones, g & ~ones)).toArray();
    }
    return codes;
  }

  /** Some classes that leave at most so many of each group on either side. */
  private static int halves(int[] groups, int most, int[] columns) {
    for (int column : columns) {
      if (Arrays.stream(groups)
          .allMatch(
              g -> Math.max(Integer.bitCount(g & column), Integer.bitCount(g & ~column)) <= most)) {
        return column;
      }
    }
    int ones = 0;
    for (int group : groups) {
      int rest = group;
      for (int i = 0; i < most; i++) {
        rest &= rest - 1;
      }
      ones |= rest;
    }
    return ones;
  }

  /** A code that no class has stands for a neighbour, which keeps the function simple. */
  private static int nearest(int present, int[] codes, int code) {
    int best = Integer.numberOfTrailingZeros(present);
    for (int i = best; i < codes.length; i++) {
      if (((present >> i) & 1) != 0
          && Integer.bitCount(codes[i] ^ code) < Integer.bitCount(codes[best] ^ code)) {
        best = i;
      }
    }
    return best;
  }
}
