package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.algebra.Monomial;
import dev.canopy.internal.logic.algebra.Polynomial;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.math.BigInteger;
import java.util.BitSet;

/**
 * Chooses the complements of variables with which a polynomial takes the fewest bits. The phase of
 * a gate says nothing of the operand that it stands for.
 */
public final class Phases {
  private Phases() {}

  /** Puts those complements into the polynomial, and returns their variables. */
  public static BitSet fit(Polynomial sum) {
    BitSet flipped = new BitSet();
    BitSet seen = new BitSet();
    for (int first : sum.variables()) {
      if (!seen.get(first)) {
        Group group = new Group(sum, first, seen);
        BitSet best = group.variables.size() < 2 ? new BitSet() : group.best(sum);
        best.stream().forEach(sum::flip);
        flipped.or(best);
      }
    }
    return flipped;
  }

  /** The variables that products join. */
  private static final class Group {
    final IntList variables = new IntArrayList();

    /** Those whose complements make the products positive. */
    private final BitSet negative = new BitSet();

    /** Those of one of the two operands. */
    private final BitSet side = new BitSet();

    Group(Polynomial sum, int first, BitSet seen) {
      variables.add(first);
      seen.set(first);
      for (int i = 0; i < variables.size(); i++) {
        int own = variables.getInt(i);
        for (Monomial term : sum.with(own)) {
          BigInteger value = sum.coefficient(term);
          // The top column has no sign.
          if (term.degree() == 2
              && value.getLowestSetBit() < sum.bits - 1
              && !seen.get(term.without(own).variable(0))) {
            int other = term.without(own).variable(0);
            seen.set(other);
            variables.add(other);
            negative.set(other, negative.get(own) ^ (value.signum() < 0));
            side.set(other, !side.get(own));
          }
        }
      }
    }

    /** Each operand as a whole may be complemented. After that, single variables are. */
    BitSet best(Polynomial sum) {
      BitSet best = new BitSet();
      int least = Integer.MAX_VALUE;
      for (int sides = 0; sides < 4; sides++) {
        Polynomial part = sum.part(variables);
        BitSet flipped = new BitSet();
        for (int variable : variables.toIntArray()) {
          flipped.set(
              variable, negative.get(variable) ^ ((sides & (side.get(variable) ? 1 : 2)) != 0));
        }
        flipped.stream().forEach(part::flip);
        improve(part, flipped);
        if (part.weight() < least) {
          least = part.weight();
          best = flipped;
        }
      }
      return best;
    }

    /** The variables of the highest weight, among which are the signs, go first. */
    private void improve(Polynomial part, BitSet flipped) {
      Int2IntOpenHashMap lowest = new Int2IntOpenHashMap();
      variables
          .intStream()
          .forEach(
              variable ->
                  lowest.put(
                      variable,
                      part.with(variable).stream()
                          .filter(term -> term.degree() > 1)
                          .mapToInt(term -> part.coefficient(term).getLowestSetBit())
                          .min()
                          .orElse(0)));
      int[] order = variables.toIntArray();
      IntArrays.stableSort(order, (a, b) -> Integer.compare(lowest.get(b), lowest.get(a)));
      for (int variable : order) {
        if (part.growth(IntList.of(variable), own -> own.flip(variable)) < 0) {
          part.flip(variable);
          flipped.flip(variable);
        }
      }
    }
  }
}
