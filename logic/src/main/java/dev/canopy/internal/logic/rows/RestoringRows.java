package dev.canopy.internal.logic.rows;

import dev.canopy.internal.logic.algebra.Lemma;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A {@link DigitRecurrence} in its plainest form, whose remainders a sweep finds in most designs.
 * The other forms are proved against it, row by row.
 */
final class RestoringRows {
  /**
   * One row.
   *
   * @param digits those so far, its own too
   * @param difference in as many bits as it needs with its sign, unless the subtrahend is larger
   *     than any remainder
   * @param borrows those into each column
   * @param remainder with the bits that are always 0, whether or not the next row reads those
   * @param unused the complements of those bits
   */
  record Row(
      IntList digits, IntList difference, IntList borrows, IntList remainder, IntList unused) {
    /** All that later rows read of it. */
    IntList state() {
      return Words.joined(remainder, digits);
    }

    int digit() {
      return digits.getInt(digits.size() - 1);
    }
  }

  /** From so many inputs on, one LUT subtracts and restores. */
  private static final int CELL_K = 4;

  private static final Row START =
      new Row(IntList.of(), IntList.of(), IntList.of(), IntList.of(), IntList.of());

  final DigitRecurrence function;
  final Words words;

  /** They show by induction that the unused bits are 0. */
  final List<Lemma> lemmas = new ArrayList<>();

  private final List<Row> rows = new ArrayList<>();

  /** {@code tight} says that no row reads an unused bit. */
  RestoringRows(DigitRecurrence function, boolean tight, Words words, int k) {
    this.function = function;
    this.words = words;
    IntList facts = IntList.of();
    for (int index = 0; index < function.rows(); index++) {
      Row last = row(index - 1);
      IntList shifted =
          Words.joined(function.incoming(index), tight ? remainder(index - 1) : last.remainder());
      IntList subtrahend = function.subtrahend(last.digits());
      int width = function.width(index);
      Words.Difference trial =
          words.difference(Words.resized(shifted, Math.max(shifted.size(), width + 1)), subtrahend);
      int digit =
          words.all(
              Words.joined(
                  Words.zerosFrom(subtrahend, shifted.size()),
                  IntList.of(Lit.not(trial.borrows().getInt(shifted.size())))),
              k,
              false);
      IntList remainder =
          Words.of(
              shifted.size(),
              column ->
                  k < CELL_K
                      ? words.mux(digit, trial.bits().getInt(column), shifted.getInt(column))
                      : words.lut(
                          minterm ->
                              ((minterm & 1) == 0 ? (minterm >> 1) : Integer.bitCount(minterm >> 1))
                                      % 2
                                  == 1,
                          digit,
                          shifted.getInt(column),
                          Words.bit(subtrahend, column),
                          trial.borrows().getInt(column)));
      Row row =
          new Row(
              Words.joined(last.digits(), IntList.of(digit)),
              trial.bits().subList(0, width + 1),
              trial.borrows(),
              remainder,
              Words.zerosFrom(remainder, width));
      rows.add(row);
      Optional<IntList> bound = function.bound(row.digits());
      if (bound.isPresent()) {
        IntList next =
            Words.joined(
                row.unused(),
                IntList.of(Lit.not(words.difference(bound.get(), remainder).isNegative())));
        lemmas.add(Lemma.ofFacts(last.state(), facts, next));
        facts = next;
      }
    }
  }

  /** Those before the first are empty. */
  Row row(int index) {
    return index < 0 ? START : rows.get(index);
  }

  /** The bits that can be 1. */
  IntList remainder(int index) {
    IntList all = row(index).remainder();
    return all.subList(0, Math.min(all.size(), function.width(index)));
  }

  /** The facts that a window on some rows may assume, if it is cut at the first. */
  IntList unused(int first, int last) {
    return IntArrayList.toList(
        IntStream.rangeClosed(first, last).flatMap(index -> row(index).unused().intStream()));
  }

  /** What a design may want of it. */
  IntList results() {
    return Words.joined(remainder(function.rows() - 1), row(function.rows() - 1).digits());
  }
}
