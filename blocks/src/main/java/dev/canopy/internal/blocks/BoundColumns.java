package dev.canopy.internal.blocks;

import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A function's decomposition chart for one bound set: which assignments of that set leave the same
 * function of the other variables. Equal ones have the same column.
 */
final class BoundColumns {
  /** The bound set. */
  final int set;

  private final int[] columns;

  // For the subsets of the bound set that have been asked about, and those that one signal serves.
  private long asked;
  private long served;

  private BoundColumns(int set, int[] columns) {
    this.set = set;
    this.columns = columns;
  }

  /** Null if it has more than so many columns. */
  static @Nullable BoundColumns of(long[] table, int variables, int set, int mostColumns) {
    int size = Integer.bitCount(set);
    int[] order = new int[variables];
    for (int variable = 0, free = 0, bound = variables - size; variable < variables; variable++) {
      order[((set >>> variable) & 1) == 0 ? free++ : bound++] = variable;
    }
    long[] moved = Truth.reordered(table, order);
    int[] columns = new int[1 << size];
    int count = 0;
    for (int assignment = 0; assignment < columns.length; assignment++) {
      int first = 0;
      while (first < assignment
          && (columns[first] != first || !areEqual(moved, variables - size, first, assignment))) {
        first++;
      }
      columns[assignment] = first;
      if (first == assignment && ++count > mostColumns) {
        return null;
      }
    }
    return new BoundColumns(set, columns);
  }

  private static boolean areEqual(long[] table, int free, int a, int b) {
    if (free >= 6) {
      int words = Truth.words(free);
      return Arrays.equals(table, a * words, (a + 1) * words, table, b * words, (b + 1) * words);
    }
    long unlike = (table[a << free >> 6] >>> (a << free)) ^ (table[b << free >> 6] >>> (b << free));
    return unlike << (Long.SIZE - (1 << free)) == 0;
  }

  /** The column of a minterm of the function. */
  int column(int minterm) {
    return columns[Bits.gather(minterm, set)];
  }

  /** Whether one signal can tell all that matters of some bound variables, given the others. */
  boolean serves(int hidden) {
    int own = Bits.gather(hidden, set);
    if (((asked >>> own) & 1) == 0) {
      asked |= 1L << own;
      served |= hasTwoColumnsEach(own) ? 1L << own : 0;
    }
    return ((served >>> own) & 1) != 0;
  }

  /** Whether it {@link #serves} any so many variables. */
  boolean servesSome(int count) {
    boolean some = count <= 1;
    for (int hidden = set; hidden != 0 && !some; hidden = (hidden - 1) & set) {
      some = Integer.bitCount(hidden) == count && serves(hidden);
    }
    return some;
  }

  private boolean hasTwoColumnsEach(int hidden) {
    int shown = (columns.length - 1) & ~hidden;
    int given = 0;
    do {
      long seen = 1L << columns[given];
      for (int rest = hidden; rest != 0; rest = (rest - 1) & hidden) {
        seen |= 1L << columns[given | rest];
      }
      if (Long.bitCount(seen) > 2) {
        return false;
      }
      given = Bits.nextSubset(given, shown);
    } while (given != 0);
    return true;
  }

  /** Whether an assignment of the bound set has another column than with no hidden variable set. */
  boolean differs(int assignment, int hidden) {
    return columns[assignment] != columns[assignment & ~Bits.gather(hidden, set)];
  }
}
