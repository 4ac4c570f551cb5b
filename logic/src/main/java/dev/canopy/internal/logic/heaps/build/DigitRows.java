package dev.canopy.internal.logic.heaps.build;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rows of one product, each a small multiple of one word. For one thread. */
final class DigitRows {
  private final Rows rows;
  private final TwoCircuits circuits;
  private final Product product;
  private final Product.Word word;

  /** The odd multiples above the first. */
  private final Map<Integer, List<Bit>> multiples = new HashMap<>();

  /** {@code most} is the greatest odd multiple. If that is above 1, the word is not signed. */
  DigitRows(Rows rows, Product product, Product.Word word, int most) {
    this.rows = rows;
    this.product = product;
    this.word = word;
    circuits = rows.circuits;
    for (int factor = 3; factor <= most; factor += 2) {
      int power = Integer.highestOneBit(factor);
      BitHeap heap = new BitHeap(word.size() + Integer.numberOfTrailingZeros(power) + 1);
      for (int column = 0; column < heap.width; column++) {
        heap.add(column, bit(power, column));
        heap.add(column, bit(factor - power, column));
      }
      multiples.put(factor, Rippling.sum(circuits, heap));
    }
  }

  private Bit bit(int factor, int column) {
    int place = column - Integer.numberOfTrailingZeros(factor);
    List<Bit> multiple = multiples.get(factor);
    return multiple == null
        ? Recoding.bit(word, place)
        : place < multiple.size() ? circuits.solid(multiple.get(place)) : Bit.ZERO;
  }

  /** For the digit {@code below + low - 2 high}. */
  void addBooth(int place, Bit below, Bit low, Bit high) {
    IntUnaryOperator digit = minterm -> Integer.bitCount(minterm & 3) - 2 * (minterm >> 2);
    List<Bit> bits = List.of(below, low, high);
    if (circuits.k >= Recoding.BOOTH.leastK
        || bits.stream().filter(bit -> !bit.equals(Bit.ZERO)).distinct().count() < 3) {
      List<Bit> distinct = bits.stream().filter(bit -> !bit.equals(Bit.ZERO)).distinct().toList();
      add(
          place,
          distinct,
          minterm ->
              digit.applyAsInt(
                  IntStream.range(0, 3)
                      .filter(i -> distinct.contains(bits.get(i)))
                      .map(i -> ((minterm >> distinct.indexOf(bits.get(i))) & 1) << i)
                      .sum()),
          Bit.ZERO);
    } else {
      add(
          place,
          Stream.of(1, 2)
              .map(
                  size ->
                      circuits.solid(
                          circuits.function(
                              minterm -> Math.abs(digit.applyAsInt(minterm)) == size, bits)))
              .toList(),
          minterm -> minterm % 3,
          high);
    }
  }

  /**
   * Adds the word times a digit, which is a function of some selectors, and is negated if {@code
   * sign} is 1.
   */
  void add(int place, List<Bit> selectors, IntUnaryOperator digit, Bit sign) {
    int start = product.shift() + place;
    int[] digits = IntStream.range(0, 1 << selectors.size()).map(digit).toArray();
    IntList sizes =
        IntArrayList.toList(
            Arrays.stream(digits).map(Math::abs).filter(size -> size > 0).distinct().sorted());
    if (sizes.isEmpty() || start >= rows.heap.width) {
      return;
    }
    int length =
        word.size() + 32 - Integer.numberOfLeadingZeros(sizes.getInt(sizes.size() - 1) - 1);
    Bit turned = sign.notIf(product.negative());
    List<Bit> row = new ArrayList<>();
    for (int column = 0; column < Math.min(length, rows.heap.width - start); column++) {
      int own = column;
      List<Bit> bits =
          Stream.concat(selectors.stream(), sizes.intStream().mapToObj(size -> bit(size, own)))
              .toList();
      row.add(
          xor(
              circuits.function(
                  minterm -> {
                    int value = digits[minterm % digits.length];
                    return value != 0
                        && (((minterm >> (selectors.size() + sizes.indexOf(Math.abs(value)))) & 1)
                                != 0)
                            != (value < 0);
                  },
                  bits),
              turned));
    }
    // A complemented row lacks 1, and unless it is signed, it has too much by its range.
    Bit negated =
        circuits.solid(xor(circuits.function(minterm -> digits[minterm] < 0, selectors), turned));
    rows.heap.add(start, negated);
    if (row.size() == length && word.signed()) {
      row.set(length - 1, rows.heap.subtracting(start + length - 1, row.get(length - 1)));
    } else if (row.size() == length && !negated.equals(Bit.ZERO)) {
      row.add(rows.heap.subtracting(start + length, negated));
    }
    rows.heap.rows.add(new BitHeap.Row(start, row));
  }

  private Bit xor(Bit bit, Bit sign) {
    return sign.support().isEmpty()
        ? bit.notIf(sign.equals(Bit.ONE))
        : circuits.function(minterm -> minterm % 3 != 0, bit, sign);
  }

  /** Says that the digits add up to a word. */
  void account(Product.Word digits) {
    for (int i = 0; i < digits.size(); i++) {
      account(digits.literals().getInt(i), digits.weight(i));
    }
  }

  /** Says that a literal is part of them, with a weight. */
  void account(int literal, BigInteger weight) {
    for (int i = 0; i < word.size(); i++) {
      rows.rest.addProduct(
          product.scale().multiply(weight).multiply(word.weight(i)).negate(),
          word.literals().getInt(i),
          literal);
    }
  }
}
