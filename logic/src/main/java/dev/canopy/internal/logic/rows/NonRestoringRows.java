package dev.canopy.internal.logic.rows;

import dev.canopy.internal.logic.algebra.Lemma;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;

/**
 * The smallest form of an array. A row goes on from the last difference, and adds if that was
 * negative, so that no remainder is needed. The carry into a column follows from the column below,
 * and so each bit takes one LUT.
 */
record NonRestoringRows(RestoringRows plain, int k) {
  static final int LEAST_K = 6;

  /** Adds the LUTs, and returns the lemmas that put them in place. */
  List<Lemma> build() {
    DigitRecurrence function = plain.function;
    List<Lemma> lemmas = new ArrayList<>();
    for (int index = 1; index < function.rows(); index++) {
      RestoringRows.Row last = plain.row(index - 1);
      RestoringRows.Row row = plain.row(index);
      IntList subtrahend = function.subtrahend(last.digits());
      IntList made =
          sum(
              Words.joined(function.incoming(index), last.difference()),
              last.digit(),
              Words.of(row.difference().size(), column -> Lit.not(Words.bit(subtrahend, column))),
              function.restorer(last.digits()),
              last.digit(),
              row.difference());
      lemmas.add(new Lemma(plain.row(index - 2).state(), IntList.of(), row.difference(), made));
      int width = function.width(index);
      int digit =
          plain.words.all(
              Words.joined(
                  Words.zerosFrom(subtrahend, width),
                  IntList.of(Lit.not(row.difference().getInt(width)))),
              k,
              false);
      lemmas.add(
          new Lemma(
              last.state(),
              plain.unused(index - 1, index),
              IntList.of(row.digit()),
              IntList.of(digit)));
    }
    int end = function.rows() - 1;
    RestoringRows.Row row = plain.row(end);
    IntList remainder = plain.remainder(end);
    lemmas.add(
        new Lemma(
            plain.row(end - 1).state(),
            IntList.of(),
            remainder,
            sum(
                row.difference(),
                row.digit(),
                IntList.of(),
                function.subtrahend(plain.row(end - 1).digits()),
                Lit.FALSE,
                remainder)));
    return lemmas;
  }

  /**
   * A word plus the one of two others that a digit picks. Each bit reads the {@code known} one
   * below it.
   */
  private IntList sum(
      IntList word, int digit, IntList ifOne, IntList ifZero, int carry, IntList known) {
    return Words.of(
        known.size(),
        column ->
            plain.words.lut(
                minterm -> {
                  int own = operands(minterm, 2);
                  int below = operands(minterm, 5);
                  int into = column == 0 ? (minterm >> 1) & 1 : (below + (~(minterm >> 1) & 1)) / 2;
                  return (own + into) % 2 == 1;
                },
                digit,
                column == 0 ? carry : known.getInt(column - 1),
                Words.bit(word, column),
                Words.bit(ifZero, column),
                Words.bit(ifOne, column),
                Words.bit(word, column - 1),
                Words.bit(ifZero, column - 1),
                Words.bit(ifOne, column - 1)));
  }

  /**
   * The sum of a column's two bits, whose three pins start at {@code first}. Pin 0 has the digit.
   */
  private static int operands(int minterm, int first) {
    return ((minterm >> first) & 1) + ((minterm >> (first + 1 + (minterm & 1))) & 1);
  }
}
