package dev.canopy.internal.logic.algebra;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A product of distinct variables, each 0 or 1. Immutable. */
public final class Monomial {
  public static final Monomial ONE = new Monomial(new int[0]);

  private final int[] variables;
  private final int hash;

  private Monomial(int[] variables) {
    this.variables = variables;
    int sum = 0;
    for (int variable : variables) {
      sum += HashCommon.murmurHash3(variable);
    }
    hash = sum;
  }

  public static Monomial of(int... variables) {
    Monomial product = ONE;
    for (int variable : variables) {
      product = product.times(new Monomial(new int[] {variable}));
    }
    return product;
  }

  public int degree() {
    return variables.length;
  }

  /** They are in rising order. */
  public int variable(int index) {
    return variables[index];
  }

  public IntStream variables() {
    return Arrays.stream(variables);
  }

  Monomial times(Monomial other) {
    if (degree() == 0 || other.degree() == 0) {
      return degree() == 0 ? other : this;
    }
    int[] union = new int[degree() + other.degree()];
    int count = 0;
    for (int i = 0, j = 0; i < degree() || j < other.degree(); count++) {
      int a = i < degree() ? variables[i] : Integer.MAX_VALUE;
      int b = j < other.degree() ? other.variables[j] : Integer.MAX_VALUE;
      union[count] = Math.min(a, b);
      i += a <= b ? 1 : 0;
      j += b <= a ? 1 : 0;
    }
    return new Monomial(count == union.length ? union : Arrays.copyOf(union, count));
  }

  /** It must have that variable. */
  public Monomial without(int variable) {
    int at = Arrays.binarySearch(variables, variable);
    int[] rest = Arrays.copyOf(variables, degree() - 1);
    System.arraycopy(variables, at + 1, rest, at, rest.length - at);
    return new Monomial(rest);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Monomial monomial && Arrays.equals(variables, monomial.variables);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
