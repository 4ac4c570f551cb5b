package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.logic.heaps.Heap;
import java.util.List;
import java.util.stream.Stream;

/**
 * How heaps are built.
 *
 * @param trees whether counters first bring each column down to two bits
 * @param chains whether adders are to become a device's carry chains
 * @param recodes whether a row of a product may take several bits. A low bit of the result then
 *     reads a higher one of the operand, although it does not depend on it.
 * @param levelPrice the per cent of LUTs that one per cent of the levels is worth
 */
public record Style(int k, boolean trees, boolean chains, boolean recodes, double levelPrice) {
  /** A full adder must fit a LUT. */
  public static final int LEAST_K = 3;

  public static Style smallest(int k) {
    return new Style(k, false, false, true, 0);
  }

  public static Style fastest(int k, double levelPrice) {
    return new Style(k, true, false, true, levelPrice);
  }

  /** Only the device's own prices can choose among these. */
  public static List<Style> onChains(int k) {
    return Stream.of(false, true)
        .flatMap(
            trees -> Stream.of(false, true).map(recodes -> new Style(k, trees, true, recodes, 0)))
        .toList();
  }

  /** Whether its adders are fast, at a cost in LUTs. */
  boolean isTimed() {
    return trees || chains;
  }

  /**
   * With narrow LUTs a plain sum would get the full adders that it has, and lose what rewriting
   * makes of those.
   */
  public boolean mayGain(Heap heap) {
    return isTimed()
        || k >= Rippling.WITHOUT_CARRIES
        || heap.forms().stream().anyMatch(form -> !form.spared().isEmpty());
  }
}
