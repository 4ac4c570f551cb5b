package dev.canopy.internal.logic.rows;

import dev.canopy.internal.logic.algebra.Lemma;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Some rows of an array as one fast stage. It works out the remainder for each value of their
 * digits side by side, and the signs of those pick one. The tries are chains of ripple {@link
 * Subtractions} here, since the plain rows are the chain that the digits pick. For one thread.
 */
final class FastStage {
  /** The level of a stage's remainder. Its digits come one before, and all else long before. */
  private static final int LATEST = 4;

  private static final int FOUR_WAY_K = 6;

  final List<Subtractions> chains = new ArrayList<>();
  private final RestoringRows plain;
  private final Words words;
  private final int k;
  private final int first;
  private final int count;
  private final IntList digits;
  private final IntList remainder;

  /** The earlier remainder, with the bits of all the rows shifted in. */
  private final IntList start;

  /** For each value of the digits, what would remain, with its sign. */
  private final List<Words.Difference> tries = new ArrayList<>();

  /** It has the rows from {@code first} up to {@code end}. */
  FastStage(RestoringRows plain, int k, int first, int end) {
    this.plain = plain;
    this.k = k;
    this.first = first;
    words = plain.words;
    count = end - first;
    digits = plain.row(end - 1).digits().subList(first, end);
    remainder = plain.remainder(end - 1);
    start =
        IntStream.range(first, end)
            .mapToObj(plain.function::incoming)
            .reduce(plain.remainder(first - 1), (high, low) -> Words.joined(low, high));
    addTries();
  }

  private int shift(int row) {
    return (count - 1 - row) * plain.function.incoming(first).size();
  }

  private void addTries() {
    IntList known = plain.row(first - 1).digits();
    IntList recent = known.subList(Math.max(0, first - count), first);
    IntUnaryOperator levels =
        node -> has(plain.remainder(first - 1), node) ? LATEST : has(recent, node) ? LATEST - 1 : 0;
    tries.add(new Words.Difference(Words.resized(start, start.size() + count + 2), IntList.of()));
    List<List<IntList>> terms = new ArrayList<>(List.of(List.of(start)));
    for (int value : IntStream.range(1, 1 << count).toArray()) {
      int row = count - 1 - Integer.numberOfTrailingZeros(value);
      IntList guessed =
          Words.of(row, above -> ((value >> (count - 1 - above)) & 1) != 0 ? Lit.TRUE : Lit.FALSE);
      IntList taken =
          Words.shifted(
              clipped(plain.function.subtrahend(Words.joined(known, guessed))), shift(row));
      int parent = value & (value - 1);
      tries.add(words.difference(tries.get(parent).bits(), taken));
      terms.add(Stream.concat(terms.get(parent).stream(), Stream.of(taken)).toList());
      chains.add(
          new Subtractions(tries.get(value).bits(), terms.get(value), remainder.size(), levels));
    }
  }

  private static boolean has(IntList literals, int node) {
    return literals.intStream().anyMatch(literal -> Lit.node(literal) == node);
  }

  /** A word that is the same if it fits the start's bits, and else is too large for them too. */
  private IntList clipped(IntList word) {
    int width = start.size();
    return word.size() <= width
        ? word
        : Words.joined(
            word.subList(0, width),
            IntList.of(Lit.not(words.all(Words.zerosFrom(word, width), k, true))));
  }

  /** A bit of the tries that a row makes, one for each value of the digits before it. */
  private IntList ofRow(int row, ToIntFunction<Words.Difference> bit) {
    return Words.of(
        1 << row, above -> bit.applyAsInt(tries.get((2 * above + 1) << (count - 1 - row))));
  }

  private IntList column(int column) {
    return Words.of(tries.size(), value -> tries.get(value).bits().getInt(column));
  }

  private static int fits(Words.Difference tried) {
    return Lit.not(tried.bits().getInt(tried.bits().size() - 1));
  }

  private int plainBorrow(int row, int column) {
    return Words.bit(plain.row(first + row).borrows(), column - shift(row));
  }

  /** All those into a column. */
  private IntList borrows(int column) {
    return Words.joined(
        Words.of(count, row -> plainBorrow(row, column)),
        Words.of(tries.size(), value -> Words.bit(tries.get(value).borrows(), column)));
  }

  /** That the digits pick a literal among some. */
  private int isPicked(int literal, IntList choices) {
    return words.equal(literal, byDigits(choices, digits));
  }

  /** Adds the LUTs that pick, and returns the lemmas that put them in place. */
  List<Lemma> lemmas() {
    IntList earlier = plain.row(first - 1).state();
    // The columns that all the rows have.
    int low = Math.max(0, start.size() - count - 1);
    IntList inStep =
        Words.of(
            low + 1,
            column ->
                words.all(
                    Words.of(
                        count,
                        row ->
                            isPicked(
                                plainBorrow(row, column),
                                ofRow(row, tried -> tried.borrows().getInt(column)))),
                    k,
                    false));
    IntList picked =
        Words.joined(
            Words.of(
                remainder.size(), column -> isPicked(remainder.getInt(column), column(column))),
            Words.of(count, row -> isPicked(digits.getInt(row), ofRow(row, FastStage::fits))));
    List<Lemma> lemmas =
        new ArrayList<>(
            Induction.of(
                words,
                inStep,
                picked.subList(0, low),
                this::borrows,
                Words.joined(earlier, digits)));
    lemmas.add(
        Lemma.ofFacts(
            Words.joined(earlier, borrows(low)),
            Words.joined(
                IntList.of(inStep.getInt(low)), plain.unused(first - 1, first + count - 1)),
            picked.subList(low, picked.size())));
    IntList signs = Words.of(tries.size(), value -> fits(tries.get(value)));
    IntList results = Words.joined(remainder, digits);
    // A result that is drawn as its own pick has no fact, and stays in the window.
    IntList ends =
        IntArrayList.toList(
            IntStream.range(0, results.size())
                .filter(i -> picked.getInt(i) != Lit.TRUE)
                .map(results::getInt));
    lemmas.add(
        new Lemma(
            tries.stream().map(Words.Difference::bits).reduce(ends, Words::joined),
            picked,
            results,
            Words.joined(
                Words.of(remainder.size(), column -> bySigns(column(column), signs)),
                Words.of(count, row -> bySigns(ofRow(row, FastStage::fits), signs)))));
    return lemmas;
  }

  private int byDigits(IntList choices, IntList digits) {
    int half = choices.size() / 2;
    IntList rest = digits.subList(Math.min(1, half), digits.size());
    return half == 0
        ? choices.getInt(0)
        : words.mux(
            digits.getInt(0),
            byDigits(choices.subList(half, 2 * half), rest),
            byDigits(choices.subList(0, half), rest));
  }

  /** The same by a binary search on whether each value fits, which needs no digit first. */
  private int bySigns(IntList choices, IntList fits) {
    if (choices.size() == 1) {
      return choices.getInt(0);
    }
    int ways = choices.size() > 2 && k >= FOUR_WAY_K ? 4 : 2;
    int size = choices.size() / ways;
    int step = fits.size() / ways;
    IntList parts =
        Words.of(
            ways,
            way ->
                bySigns(
                    choices.subList(way * size, (way + 1) * size),
                    fits.subList(way * step, (way + 1) * step)));
    int high = fits.getInt(fits.size() / 2);
    return ways == 2
        ? words.mux(high, parts.getInt(1), parts.getInt(0))
        : words.lut(
            minterm -> ((minterm >> (2 + (minterm & 3))) & 1) != 0,
            Words.joined(
                    IntList.of(words.mux(high, fits.getInt(3 * step), fits.getInt(step)), high),
                    parts)
                .toIntArray());
  }
}
