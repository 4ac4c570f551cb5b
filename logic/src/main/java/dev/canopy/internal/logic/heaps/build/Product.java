package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.logic.algebra.Monomial;
import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/**
 * Terms of a polynomial that are the product of two words.
 *
 * @param shift the column of the lowest term
 * @param negative whether the product is subtracted
 * @param terms those that lie below the top column, or in it
 */
record Product(Word rows, Word digits, int shift, boolean negative, int terms) {
  /** Literals, the lowest first. The last one of a signed word has a negative weight. */
  record Word(IntList literals, boolean signed) {
    int size() {
      return literals.size();
    }

    BigInteger weight(int index) {
      return BigInteger.valueOf(signed && index == size() - 1 ? -1 : 1).shiftLeft(index);
    }

    /** The word that is greater by half its range, and so is not signed. */
    Word biased() {
      IntList own = new IntArrayList(literals);
      own.set(size() - 1, Lit.notIf(own.getInt(size() - 1), signed));
      return new Word(own, false);
    }
  }

  private static final int TRIED_VARIABLES = 6;

  BigInteger scale() {
    return BigInteger.valueOf(negative ? -1 : 1).shiftLeft(shift);
  }

  /** A product of at least so many terms. In a square, it is that of the two halves. */
  static Optional<Product> find(Polynomial sum, int least) {
    return Arrays.stream(sum.variables())
        .mapToObj(variable -> Map.entry(variable, partners(sum, variable)))
        .filter(own -> own.getValue().size() * own.getValue().size() >= least)
        .sorted(
            Comparator.<Map.Entry<Integer, NavigableMap<Integer, Integer>>>comparingInt(
                    own -> -own.getValue().size())
                .thenComparingInt(own -> own.getValue().firstKey()))
        .limit(TRIED_VARIABLES)
        .flatMap(
            own ->
                own.getValue().keySet().stream()
                    .map(shift -> from(sum, own.getKey(), own.getValue(), shift))
                    .max(Comparator.comparingInt(Product::terms))
                    .stream())
        .filter(product -> product.terms >= least && product.digits.size() > 2)
        .findFirst();
  }

  /** The variables by which one is multiplied, one for each column. */
  static NavigableMap<Integer, Integer> partners(Polynomial sum, int variable) {
    NavigableMap<Integer, Integer> partners = new TreeMap<>();
    for (Monomial term : sum.with(variable)) {
      BigInteger value = sum.coefficient(term).abs();
      if (term.degree() == 2 && value.bitCount() == 1) {
        partners.merge(value.getLowestSetBit(), term.without(variable).variable(0), Math::min);
      }
    }
    return partners;
  }

  /** That in which a variable is the lowest of the digits. */
  private static Product from(
      Polynomial sum, int lowest, Map<Integer, Integer> partners, int shift) {
    int first = Objects.requireNonNull(partners.get(shift));
    BigInteger scale = sum.coefficient(Monomial.of(lowest, first));
    Word rows =
        word(
            partners,
            shift,
            (variable, weight) -> has(sum, lowest, variable, scale.multiply(weight)));
    Word digits =
        word(
            partners(sum, first),
            shift,
            (variable, weight) ->
                !rows.literals.contains(Lit.of(variable))
                    && IntStream.range(0, rows.size())
                        .allMatch(
                            i ->
                                has(
                                    sum,
                                    variable,
                                    Lit.node(rows.literals.getInt(i)),
                                    scale.multiply(weight).multiply(rows.weight(i)))));
    int terms =
        IntStream.range(0, digits.size())
            .map(i -> Math.max(0, Math.min(rows.size(), sum.bits - shift - i)))
            .sum();
    return new Product(rows, digits, shift, scale.signum() < 0, terms);
  }

  private static boolean has(Polynomial sum, int a, int b, BigInteger value) {
    Step.TERM.spend(1);
    return sum.coefficient(Monomial.of(a, b)).equals(sum.residue(value));
  }

  /** The longest from a column on, of variables that {@code fit} with their weight in it. */
  private static Word word(
      Map<Integer, Integer> byColumn, int shift, BiPredicate<Integer, BigInteger> fit) {
    IntList literals = new IntArrayList();
    for (Integer next = byColumn.get(shift);
        next != null;
        next = byColumn.get(shift + literals.size())) {
      BigInteger weight = BigInteger.ONE.shiftLeft(literals.size());
      if (!fit.test(next, weight)) {
        boolean signed = !literals.isEmpty() && fit.test(next, weight.negate());
        literals.addAll(signed ? IntList.of(Lit.of(next)) : IntList.of());
        return new Word(literals, signed);
      }
      literals.add(Lit.of(next));
    }
    return new Word(literals, false);
  }
}
