package dev.canopy.internal.logic.rows;

import dev.canopy.internal.logic.algebra.Lemma;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Lemmas that carry a fact up the columns of some ripple adders. Each window holds single columns,
 * so a solver needs no luck to find the way.
 */
final class Induction {
  private Induction() {}

  /**
   * Returns lemmas after which all facts and results may be assumed.
   *
   * @param facts for each column, a literal about the carries into it; the first is the constant 1
   * @param results for each column but the last, one more literal that follows from its fact
   * @param carries gives those into a column
   * @param ends the other literals at which the windows end
   */
  static List<Lemma> of(
      Words words, IntList facts, IntList results, IntFunction<IntList> carries, IntList ends) {
    IntList steps =
        Words.of(
            results.size(),
            column ->
                words.lut(
                    minterm -> minterm % 2 == 0 || minterm == 7,
                    facts.getInt(column),
                    facts.getInt(column + 1),
                    results.getInt(column)));
    List<Lemma> lemmas = new ArrayList<>();
    // A column's carries are free in its own step, and worked out in the one before.
    for (int first = 0; first < 2; first++) {
      int[] columns =
          IntStream.iterate(first, column -> column < steps.size(), column -> column + 2).toArray();
      lemmas.add(
          Lemma.ofFacts(
              Arrays.stream(columns).mapToObj(carries).reduce(ends, Words::joined),
              IntList.of(),
              Words.of(columns.length, i -> steps.getInt(columns[i]))));
    }
    IntList all = Words.joined(facts, results);
    lemmas.add(Lemma.ofFacts(all, steps, all));
    return lemmas;
  }
}
