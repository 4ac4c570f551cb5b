package dev.canopy.internal.logic.heaps.build;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The bits that are still to be added, by their columns. What lies above the top column is dropped.
 */
final class BitHeap {
  /** Bits of neighbouring columns that share inputs, so that one adder should take them all in. */
  record Row(int column, List<Bit> bits) {}

  final int width;
  final List<Row> rows = new ArrayList<>();
  private final List<List<Bit>> columns;
  private BigInteger constant = BigInteger.ZERO;

  BitHeap(int width) {
    this.width = width;
    columns = Stream.<List<Bit>>generate(ArrayList::new).limit(width).toList();
  }

  List<Bit> column(int index) {
    return index < width ? columns.get(index) : new ArrayList<>();
  }

  void add(int column, Bit bit) {
    if (!bit.equals(Bit.ZERO)) {
      column(column).add(bit);
    }
  }

  /** Adds bits to neighbouring columns. */
  void add(int column, List<Bit> bits) {
    for (int i = 0; i < bits.size(); i++) {
      add(column + i, bits.get(i));
    }
  }

  void addConstant(BigInteger value) {
    constant = constant.add(value);
  }

  /** The bit to put into a column for one that is to be subtracted there. */
  Bit subtracting(int column, Bit bit) {
    addConstant(BigInteger.ONE.shiftLeft(column).negate());
    return bit.not();
  }

  /** Whether the constant has a 1 in a column, which is then the caller's to add. */
  boolean takeOne(int column) {
    boolean set = column < width && constant.testBit(column);
    constant = constant.clearBit(column);
    return set;
  }

  /** Puts the rows and the constant into the columns. */
  void loosen() {
    rows.forEach(row -> add(row.column(), row.bits()));
    rows.clear();
    IntStream.range(0, width).filter(this::takeOne).forEach(column -> add(column, Bit.ONE));
  }

  /** The oldest of a column, or 0. */
  Bit take(int column) {
    return column(column).isEmpty() ? Bit.ZERO : column(column).remove(0);
  }

  List<Bit> take(int column, int count) {
    return IntStream.range(0, count).mapToObj(any -> take(column)).toList();
  }
}
