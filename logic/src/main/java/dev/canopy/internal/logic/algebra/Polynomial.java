package dev.canopy.internal.logic.algebra;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntCollection;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.objects.Object2ObjectLinkedOpenHashMap;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A polynomial over signals, modulo a power of two. Its variables are the numbers of nodes. Each
 * function of them has only one such form, so it is 0 just if it has no terms. For one thread.
 */
public final class Polynomial {
  public final int bits;
  private final BigInteger modulus;

  /** Each coefficient is the residue nearest to 0, and positive where two are. */
  private final Map<Monomial, BigInteger> terms = new Object2ObjectLinkedOpenHashMap<>();

  /** For each variable, all monomials that have it. Some may stand twice, or be gone. */
  private final Int2ObjectOpenHashMap<List<Monomial>> uses = new Int2ObjectOpenHashMap<>();

  /** The polynomial 0, modulo {@code 2^bits}. */
  public Polynomial(int bits) {
    this.bits = bits;
    modulus = BigInteger.ONE.shiftLeft(bits);
  }

  public Polynomial copy() {
    Polynomial copy = new Polynomial(bits);
    terms.forEach(copy::add);
    return copy;
  }

  public Map<Monomial, BigInteger> terms() {
    return Collections.unmodifiableMap(terms);
  }

  public BigInteger coefficient(Monomial monomial) {
    return terms.getOrDefault(monomial, BigInteger.ZERO);
  }

  public BigInteger residue(BigInteger value) {
    if (value.bitLength() < bits - 1) {
      return value;
    }
    BigInteger rest = value.and(modulus.subtract(BigInteger.ONE));
    return rest.shiftLeft(1).compareTo(modulus) > 0 ? rest.subtract(modulus) : rest;
  }

  public void add(Monomial monomial, BigInteger value) {
    Step.TERM.spend(1);
    BigInteger old = terms.get(monomial);
    BigInteger sum = residue(old == null ? value : old.add(value));
    if (sum.signum() == 0) {
      terms.remove(monomial);
      return;
    }
    terms.put(monomial, sum);
    for (int i = 0; old == null && i < monomial.degree(); i++) {
      uses.computeIfAbsent(monomial.variable(i), any -> new ArrayList<>()).add(monomial);
    }
  }

  public void addProduct(BigInteger value, int... literals) {
    addProduct(Monomial.ONE, value, literals, 0);
  }

  private void addProduct(Monomial earlier, BigInteger value, int[] literals, int next) {
    if (next == literals.length) {
      add(earlier, value);
      return;
    }
    boolean complemented = Lit.isComplemented(literals[next]);
    if (complemented) {
      addProduct(earlier, value, literals, next + 1);
    }
    if (Lit.node(literals[next]) != 0) {
      addProduct(
          earlier.times(Monomial.of(Lit.node(literals[next]))),
          complemented ? value.negate() : value,
          literals,
          next + 1);
    }
  }

  /** Adds or subtracts the number that some literals spell, the lowest first. */
  public void addWord(IntList word, int sign) {
    for (int i = 0; i < word.size(); i++) {
      addProduct(BigInteger.valueOf(sign).shiftLeft(i), word.getInt(i));
    }
  }

  /** The terms that have a variable. */
  public List<Monomial> with(int variable) {
    List<Monomial> known = uses.get(variable);
    if (known == null) {
      return List.of();
    }
    Step.NODE.spend(known.size());
    Set<Monomial> seen = new HashSet<>();
    known.removeIf(monomial -> !terms.containsKey(monomial) || !seen.add(monomial));
    return List.copyOf(known);
  }

  public boolean has(int variable) {
    List<Monomial> known = uses.getOrDefault(variable, List.of());
    while (!known.isEmpty() && !terms.containsKey(known.get(known.size() - 1))) {
      known.remove(known.size() - 1);
    }
    return !known.isEmpty();
  }

  /** In rising order. */
  public int[] variables() {
    return uses.keySet().intStream().filter(this::has).sorted().toArray();
  }

  /** The terms that have any of some variables. */
  public Polynomial part(IntCollection variables) {
    Polynomial part = new Polynomial(bits);
    variables
        .intStream()
        .mapToObj(this::with)
        .flatMap(List::stream)
        .distinct()
        .forEach(monomial -> part.add(monomial, coefficient(monomial)));
    return part;
  }

  /** Puts a function of other nodes in the place of a variable. */
  public void substitute(int variable, int[] fanins, long[] table) {
    List<Monomial> old = with(variable);
    if (old.isEmpty()) {
      return;
    }
    List<BigInteger> values = old.stream().map(this::coefficient).toList();
    old.forEach(terms::remove);
    uses.remove(variable);
    int[] factors = coefficients(table, fanins.length);
    for (int subset = 0; subset < factors.length; subset++) {
      if (factors[subset] != 0) {
        int chosen = subset;
        Monomial product =
            Monomial.of(
                IntStream.range(0, fanins.length)
                    .filter(pin -> ((chosen >> pin) & 1) != 0)
                    .map(pin -> fanins[pin])
                    .toArray());
        BigInteger factor = BigInteger.valueOf(factors[subset]);
        // Node 0 is the constant.
        for (int i = 0;
            i < old.size() && (product.degree() == 0 || product.variable(0) != 0);
            i++) {
          add(old.get(i).without(variable).times(product), values.get(i).multiply(factor));
        }
      }
    }
  }

  /**
   * Takes it that some variables never have these values, bit {@code i} for variable {@code i}. No
   * term then has them all.
   */
  public void exclude(int[] variables, int minterm) {
    Monomial all = Monomial.of(variables);
    int[] literals =
        IntStream.range(0, variables.length)
            .map(i -> Lit.of(variables[i], ((minterm >> i) & 1) == 0))
            .toArray();
    boolean negative = (variables.length - Integer.bitCount(minterm)) % 2 == 1;
    for (Monomial term : with(variables[0])) {
      if (term.times(all).equals(term)) {
        Monomial rest =
            Monomial.of(
                term.variables()
                    .filter(variable -> all.variables().noneMatch(own -> own == variable))
                    .toArray());
        addProduct(rest, negative ? coefficient(term) : coefficient(term).negate(), literals, 0);
      }
    }
  }

  /** Puts a variable's complement in its place. */
  public void flip(int variable) {
    substitute(variable, new int[] {variable}, Truth.not(Truth.variable(0, 1)));
  }

  /** That of the product of each subset of a function's inputs, by the Moebius transform. */
  private static int[] coefficients(long[] table, int width) {
    int[] values = new int[1 << width];
    Arrays.setAll(values, minterm -> Truth.bit(table, minterm) ? 1 : 0);
    for (int pin = 1; pin < values.length; pin *= 2) {
      for (int subset = pin; subset < values.length; subset = (subset + 1) | pin) {
        values[subset] -= values[subset ^ pin];
      }
    }
    return values;
  }

  /**
   * The bits that it takes to add up its terms: one for each power of two that a coefficient needs,
   * with either sign.
   */
  public int weight() {
    return terms.keySet().stream()
        .filter(monomial -> monomial.degree() > 0)
        .mapToInt(monomial -> weight(coefficient(monomial)))
        .sum();
  }

  private static int weight(BigInteger value) {
    return value.abs().xor(value.abs().multiply(BigInteger.valueOf(3))).bitCount();
  }

  /**
   * By how much the {@link #weight} would rise if the terms that have some variables were edited.
   */
  public int growth(IntCollection variables, Consumer<Polynomial> edit) {
    Polynomial before = part(variables);
    Polynomial change = before.copy();
    edit.accept(change);
    before.terms.forEach((monomial, value) -> change.add(monomial, value.negate()));
    return change.terms.keySet().stream()
        .filter(monomial -> monomial.degree() > 0)
        .mapToInt(
            monomial ->
                weight(residue(coefficient(monomial).add(change.coefficient(monomial))))
                    - weight(coefficient(monomial)))
        .sum();
  }
}
