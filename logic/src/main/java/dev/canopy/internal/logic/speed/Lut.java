package dev.canopy.internal.logic.speed;

import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;

/** A function of some signals, which may be too many for a real LUT. Immutable. */
final class Lut {
  final int[] reads;
  final long[] table;

  Lut(int[] reads, long[] table) {
    this.reads = reads;
    this.table = table;
  }

  /** The same function, without the signals that it ignores. */
  Lut reduced() {
    Lut lut = this;
    for (int pin = reads.length - 1; pin >= 0; pin--) {
      if (!Truth.dependsOn(lut.table, pin)) {
        lut = new Lut(without(lut.reads, pin), cofactor(lut.table, lut.reads.length, pin, false));
      }
    }
    return lut;
  }

  /** The last signal takes the place of the one that goes. */
  static int[] without(int[] signals, int pin) {
    int[] rest = Arrays.copyOf(signals, signals.length - 1);
    if (pin < rest.length) {
      rest[pin] = signals[rest.length];
    }
    return rest;
  }

  /** A cofactor of half the size, whose variables are as after {@link #without}. */
  static long[] cofactor(long[] table, int variables, int pin, boolean value) {
    int top = variables - 1;
    long[] rest = new long[Truth.words(top)];
    if (top < 6) {
      long word = half(table[0], pin, value);
      long mask = Truth.variableWord(pin, 0);
      rest[0] = (half(word, top, false) & ~mask) | (half(word, top, true) & mask);
    } else if (pin == top) {
      System.arraycopy(table, value ? rest.length : 0, rest, 0, rest.length);
    } else if (pin >= 6) {
      int step = 1 << (pin - 6);
      for (int w = 0; w < rest.length; w++) {
        rest[w] = table[((w & step) == 0 ? 0 : rest.length) + (value ? w | step : w & ~step)];
      }
    } else {
      long mask = Truth.variableWord(pin, 0);
      for (int w = 0; w < rest.length; w++) {
        rest[w] =
            (half(table[w], pin, value) & ~mask)
                | (half(table[rest.length + w], pin, value) & mask);
      }
    }
    return rest;
  }

  private static long half(long word, int variable, boolean value) {
    long kept = (value ? word >>> (1 << variable) : word) & ~Truth.variableWord(variable, 0);
    return kept | (kept << (1 << variable));
  }
}
