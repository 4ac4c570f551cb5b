package dev.canopy.internal.logic.rows;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Arithmetic on words of literals, the lowest first, in the LUTs of a builder. */
record Words(LutNetworkBuilder luts) {
  private static final long[] SUM = Truth.of(3, minterm -> Integer.bitCount(minterm) % 2 == 1);
  private static final long[] BORROW = Truth.of(3, minterm -> Integer.bitCount(minterm ^ 1) > 1);

  /** {@code borrows} has that into each column, and then the one out of the last. */
  record Difference(IntList bits, IntList borrows) {
    int isNegative() {
      return borrows.getInt(bits.size());
    }
  }

  static IntList joined(IntList low, IntList high) {
    return IntArrayList.toList(IntStream.concat(low.intStream(), high.intStream()));
  }

  static IntList of(int width, IntUnaryOperator bits) {
    return IntArrayList.toList(IntStream.range(0, width).map(bits));
  }

  /** A word goes on with zeros at both ends. */
  static int bit(IntList word, int column) {
    return column >= 0 && column < word.size() ? word.getInt(column) : Lit.FALSE;
  }

  static IntList resized(IntList word, int width) {
    return of(width, column -> bit(word, column));
  }

  static IntList shifted(IntList word, int columns) {
    return of(word.size() + columns, column -> bit(word, column - columns));
  }

  static IntList reversed(IntList word) {
    return of(word.size(), column -> word.getInt(word.size() - 1 - column));
  }

  /** The complements of the bits from a column on, the highest first. */
  static IntList zerosFrom(IntList word, int column) {
    return of(Math.max(0, word.size() - column), i -> Lit.not(word.getInt(word.size() - 1 - i)));
  }

  int lut(IntPredicate onSet, int... literals) {
    return luts.add(literals, Truth.of(literals.length, onSet));
  }

  /** By a ripple, in as many columns as {@code from} has. */
  Difference difference(IntList from, IntList taken) {
    IntList bits = new IntArrayList();
    IntList borrows = IntArrayList.of(Lit.FALSE);
    for (int column = 0; column < from.size(); column++) {
      int[] reads = {from.getInt(column), bit(taken, column), borrows.getInt(column)};
      bits.add(luts.add(reads, SUM));
      borrows.add(luts.add(reads, BORROW));
    }
    return new Difference(bits, borrows);
  }

  /**
   * The AND of some literals, in LUTs of {@code k} inputs. A chain shares more with that of a
   * longer list, and a tree is faster.
   */
  int all(IntList literals, int k, boolean tree) {
    IntList open = new IntArrayList(literals);
    while (open.size() > 1) {
      IntList some = open.subList(0, Math.min(k, open.size()));
      int width = some.size();
      int and = lut(minterm -> Integer.bitCount(minterm) == width, some.toIntArray());
      some.clear();
      open.add(tree ? open.size() : 0, and);
    }
    return open.isEmpty() ? Lit.TRUE : open.getInt(0);
  }

  int equal(int a, int b) {
    return lut(minterm -> minterm % 3 == 0, a, b);
  }

  int mux(int select, int ifTrue, int ifFalse) {
    return lut(minterm -> ((minterm >> (1 + (minterm & 1))) & 1) != 0, select, ifFalse, ifTrue);
  }
}
