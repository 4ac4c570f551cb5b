package dev.canopy.internal.cover;

import dev.canopy.internal.logic.Cone;
import dev.canopy.internal.netlist.Aig;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Cuts written out in full, each with the gates inside it: the rows that lower bounds and exact
 * covers work on. Cuts are numbered in the order of their roots.
 */
public final class CutTable {
  public final int[] firstCut;
  public final int[] firstLeaf;
  public final int[] leaves;
  public final int[] firstInner;

  /** The gates between each cut's leaves and its root, the root included. */
  public final int[] inner;

  private final Aig aig;

  private CutTable(
      Aig aig, int[] firstCut, int[] firstLeaf, int[] leaves, int[] firstInner, int[] inner) {
    this.aig = aig;
    this.firstCut = firstCut;
    this.firstLeaf = firstLeaf;
    this.leaves = leaves;
    this.firstInner = firstInner;
    this.inner = inner;
  }

  public static CutTable of(CutSet cuts) {
    IntFunction<List<int[]>> cutsOf =
        node ->
            IntStream.range(cuts.firstCut[node], cuts.firstCut[node + 1])
                .mapToObj(cut -> cuts.leaves(node, cuts.masks[cut]))
                .toList();
    return of(cuts.aig(), cutsOf, Integer.MAX_VALUE, () -> false).orElseThrow();
  }

  /** Returns nothing if the table would hold over {@code mostEntries} numbers, or on a stop. */
  public static Optional<CutTable> of(
      Aig aig, IntFunction<List<int[]>> cutsOf, long mostEntries, BooleanSupplier stop) {
    Cone cone = new Cone(aig);
    int[] firstCut = new int[aig.size() + 1];
    IntArrayList firstLeaf = IntArrayList.of(0);
    IntArrayList firstInner = IntArrayList.of(0);
    IntArrayList leaves = new IntArrayList();
    IntArrayList inner = new IntArrayList();
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      for (int[] cut : cutsOf.apply(node)) {
        leaves.addElements(leaves.size(), cut);
        inner.addAll(cone.collect(node, cut));
        firstLeaf.add(leaves.size());
        firstInner.add(inner.size());
      }
      firstCut[node + 1] = firstLeaf.size() - 1;
      if ((long) leaves.size() + inner.size() > mostEntries || stop.getAsBoolean()) {
        return Optional.empty();
      }
    }
    return Optional.of(
        new CutTable(
            aig,
            firstCut,
            firstLeaf.toIntArray(),
            leaves.toIntArray(),
            firstInner.toIntArray(),
            inner.toIntArray()));
  }

  public Aig aig() {
    return aig;
  }

  public int cuts() {
    return firstLeaf.length - 1;
  }

  public int[] leavesOf(int cut) {
    return Arrays.copyOfRange(leaves, firstLeaf[cut], firstLeaf[cut + 1]);
  }
}
