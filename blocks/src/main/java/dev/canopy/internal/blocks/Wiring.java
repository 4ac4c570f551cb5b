package dev.canopy.internal.blocks;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;

/**
 * Solves for the tables of LUTs whose variables are given.
 *
 * <p>A variable that only one feeder reads is hidden; all others that feeders read are shared.
 * Given its shared variables, a feeder must tell the two columns of its chart apart, so all that is
 * open is which of them it calls 1. The search tries those bits, and collects what each assignment
 * of the shared variables then asks of the outer LUT.
 */
final class Wiring {
  private static final int OPEN = -1;

  private final long[] table;
  private final BoundColumns[] charts;
  private final int direct;
  private final int[] hidden;
  private final int shared;
  private final int[][] flips;
  private int steps;

  // The outer LUT's minterms of either value, once all are found.
  private long outerOn;
  private long outerOff;

  /** Each chart must serve its hidden variables. It gives up after so many steps. */
  Wiring(long[] table, BoundColumns[] charts, int[] hidden, int direct, int steps) {
    this.table = table;
    this.charts = charts;
    this.direct = direct;
    this.hidden = hidden;
    this.steps = steps;
    flips = new int[charts.length][];
    int all = 0;
    for (int i = 0; i < charts.length; i++) {
      all |= charts[i].set & ~hidden[i];
      flips[i] = new int[1 << Integer.bitCount(charts[i].set & ~hidden[i])];
      // The outer LUT can make up for an inverted feeder, so one bit is free.
      Arrays.fill(flips[i], 1, flips[i].length, OPEN);
    }
    shared = all;
  }

  int stepsLeft() {
    return steps;
  }

  boolean solve() {
    return solve(0, 0, 0, 0);
  }

  private int place(int feeder, int given) {
    return Bits.gather(given, charts[feeder].set & shared);
  }

  private boolean solve(int given, int feeder, long on, long off) {
    if (feeder == charts.length) {
      return --steps >= 0 && demand(given, on, off);
    }
    int[] own = flips[feeder];
    int place = place(feeder, given);
    if (own[place] != OPEN) {
      return solve(given, feeder + 1, on, off);
    }
    for (own[place] = 0; own[place] < 2; own[place]++) {
      if (solve(given, feeder + 1, on, off)) {
        return true;
      }
    }
    own[place] = OPEN;
    return false;
  }

  /** Adds what one assignment of the shared variables asks for, and goes on to the next. */
  private boolean demand(int given, long earlierOn, long earlierOff) {
    int[] others = new int[charts.length];
    int varying = 0;
    int flipped = 0;
    for (int i = 0; i < charts.length; i++) {
      others[i] = otherColumn(i, given);
      varying |= others[i] == 0 ? 0 : 1 << i;
      flipped |= flips[i][place(i, given)] << i;
    }
    long[] values = {earlierOff, earlierOn};
    int sides = 0;
    do {
      int minterm = given;
      for (int i = 0; i < charts.length; i++) {
        minterm |= others[i] * ((sides >>> i) & 1);
      }
      int free = 0;
      do {
        int row = (sides ^ flipped) | (Bits.gather(minterm | free, direct) << charts.length);
        values[Truth.bit(table, minterm | free) ? 1 : 0] |= 1L << row;
        free = Bits.nextSubset(free, direct & ~shared);
      } while (free != 0);
      sides = Bits.nextSubset(sides, varying);
    } while (sides != 0);
    outerOff = values[0];
    outerOn = values[1];
    int next = Bits.nextSubset(given, shared);
    return (outerOn & outerOff) == 0 && (next == 0 || solve(next, 0, outerOn, outerOff));
  }

  /** An assignment of a feeder's hidden variables that has the second column, or 0. */
  private int otherColumn(int feeder, int given) {
    int first = charts[feeder].column(given);
    int other = hidden[feeder];
    while (other != 0 && charts[feeder].column(given | other) == first) {
      other = (other - 1) & hidden[feeder];
    }
    return other;
  }

  /** After {@link #solve} has succeeded. */
  Match match() {
    int[] sets = new int[charts.length + 1];
    long[][] tables = new long[sets.length][];
    for (int i = 0; i < charts.length; i++) {
      BoundColumns chart = charts[i];
      int own = hidden[i];
      int[] flip = flips[i];
      int shown = Bits.gather(shared, chart.set);
      sets[i] = chart.set;
      tables[i] =
          Truth.of(
              Integer.bitCount(chart.set),
              row -> chart.differs(row, own) != (flip[Bits.gather(row, shown)] == 1));
    }
    sets[charts.length] = direct;
    tables[charts.length] =
        LutFunction.between(
            new long[] {outerOn},
            new long[] {outerOff},
            charts.length + Integer.bitCount(direct),
            false);
    return new Match(sets, tables);
  }
}
