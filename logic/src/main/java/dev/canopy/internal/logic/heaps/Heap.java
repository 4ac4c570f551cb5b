package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.algebra.Polynomial;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;

/**
 * A word of a design, and the sum that it spells modulo its width.
 *
 * @param word its literals, the lowest first
 * @param forms one or more ways to write the sum
 */
public record Heap(IntList word, List<Heap.Form> forms) {
  /**
   * One of them.
   *
   * @param sum over the variables from 1 on, which stand for the literals {@code operands}
   * @param order the gates whose rewriting leads from the word to the sum
   * @param spared for each leaf that the design need not compute with this form, the signals that
   *     it reads
   * @param lowest the literals whose product is one more bit below the word, which the sum then
   *     includes; or none
   */
  public record Form(
      Polynomial sum, IntList operands, IntList order, IntList spared, IntList lowest) {}
}
