package dev.canopy.internal.cover;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.LutLibrary;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;

/**
 * The kept cuts of every gate, stored once in flat arrays and shared by all threads.
 *
 * <p>The cuts of one node draw on at most 64 distinct leaves, its <em>candidates</em>, and a cut is
 * a bit mask over them. So "which leaves of this cut are not LUTs yet" is one AND, and a cut takes
 * 8 bytes whatever K is. Node {@code n} has the cuts {@code masks[firstCut[n] .. firstCut[n + 1])},
 * cheapest first, and the candidates {@code candidates[firstCandidate[n] .. firstCandidate[n +
 * 1])}. The arrays are public for the hot loops; nothing may change them.
 */
public final class CutSet {
  public final int[] firstCut;
  public final long[] masks;
  public final int[] firstCandidate;
  public final int[] candidates;

  /** The least depth, or delay under a library, that each node can have with these cuts. */
  public final int[] leastDepth;

  private final Aig aig;
  private final LutLibrary library;
  private final boolean complete;

  /**
   * For each node, its candidates that are sums with a carry LUT; empty if there are no carry LUTs.
   */
  private final long[] sums;

  CutSet(
      Aig aig,
      LutLibrary library,
      long[][] cuts,
      int[][] leaves,
      int[] leastDepth,
      boolean complete) {
    this.aig = aig;
    this.library = library;
    this.leastDepth = leastDepth;
    this.complete = complete;
    firstCut = new int[aig.size() + 1];
    firstCandidate = new int[aig.size() + 1];
    // A choice has handed its cuts on to its head, and is never a leaf itself.
    int[] fanouts = aig.fanoutCounts();
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      firstCut[node + 1] = firstCut[node] + (fanouts[node] > 0 ? cuts[node].length : 0);
      firstCandidate[node + 1] =
          firstCandidate[node] + (fanouts[node] > 0 ? leaves[node].length : 0);
      if (firstCut[node + 1] < 0 || firstCandidate[node + 1] < 0) {
        throw new BadInput("the circuit has more than 2,147,483,647 cuts; lower cuts.limit");
      }
    }
    masks = new long[firstCut[aig.size()]];
    candidates = new int[firstCandidate[aig.size()]];
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      if (fanouts[node] > 0) {
        System.arraycopy(cuts[node], 0, masks, firstCut[node], cuts[node].length);
        System.arraycopy(leaves[node], 0, candidates, firstCandidate[node], leaves[node].length);
      }
    }
    sums = new long[library.carryLuts().isEmpty() ? 0 : aig.size()];
    for (int node = 0; node < sums.length; node++) {
      for (int i = firstCandidate[node]; i < firstCandidate[node + 1]; i++) {
        sums[node] |=
            library.carryLuts().isSum(candidates[i]) ? 1L << (i - firstCandidate[node]) : 0;
      }
    }
  }

  private CutSet(CutSet other, LutLibrary library, int[] firstCut, long[] masks) {
    this.library = library;
    this.firstCut = firstCut;
    this.masks = masks;
    aig = other.aig;
    sums = other.sums;
    complete = other.complete && masks.length == other.masks.length;
    firstCandidate = other.firstCandidate;
    candidates = other.candidates;
    leastDepth = other.leastDepth.clone();
    CutTiming timing = new CutTiming(this, library);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      leastDepth[node] = Integer.MAX_VALUE;
      for (int cut = firstCut[node]; cut < firstCut[node + 1]; cut++) {
        leastDepth[node] = Math.min(leastDepth[node], timing.arrival(node, masks[cut], leastDepth));
      }
    }
  }

  /** The same cuts at other areas and delays. */
  public CutSet withLibrary(LutLibrary other) {
    return new CutSet(this, other, firstCut, masks);
  }

  /** The cuts that need no large LUT. */
  public CutSet withoutLarge() {
    LongArrayList small = new LongArrayList();
    int[] first = new int[firstCut.length];
    for (int node = 0; node < aig.size(); node++) {
      Arrays.stream(masks, firstCut[node], firstCut[node + 1])
          .filter(mask -> !library.isLarge(Long.bitCount(mask)))
          .forEach(small::add);
      first[node + 1] = small.size();
    }
    return new CutSet(this, library, first, small.toLongArray());
  }

  public LutLibrary library() {
    return library;
  }

  public Aig aig() {
    return aig;
  }

  public int k() {
    return library.k();
  }

  /** Whether no cut was dropped, other than for containing a kept one. */
  public boolean isComplete() {
    return complete;
  }

  /** The area of a cut's LUT. One that fits a carry LUT is taken to be alone on its sum. */
  public int area(int node, long mask) {
    boolean inCarryLuts =
        sums.length > 0
            && (mask & sums[node]) != 0
            && library.carryLuts().carryLutOf(leaves(node, mask)) != 0;
    return inCarryLuts ? 0 : library.area(Long.bitCount(mask));
  }

  public boolean hasCuts(int node) {
    return firstCut[node + 1] > firstCut[node];
  }

  /** The leaf that the lowest set bit of a mask stands for. */
  public int leaf(int node, long mask) {
    return candidates[firstCandidate[node] + Long.numberOfTrailingZeros(mask)];
  }

  public int[] leaves(int node, long mask) {
    int[] leaves = new int[Long.bitCount(mask)];
    long rest = mask;
    for (int i = 0; i < leaves.length; i++) {
      leaves[i] = leaf(node, rest);
      rest &= rest - 1;
    }
    return leaves;
  }

  /** The cover in which each needed node takes its cut from {@code chosen}. */
  public Cover cover(long[] chosen) {
    return new Cover(aig, node -> leaves(node, chosen[node]));
  }

  /** A kept cut that uses only the given leaves, or 0 if there is none. */
  public long cutWithin(int node, int[] leaves) {
    long allowed = 0;
    for (int i = firstCandidate[node]; i < firstCandidate[node + 1]; i++) {
      for (int leaf : leaves) {
        allowed |= leaf == candidates[i] ? 1L << (i - firstCandidate[node]) : 0;
      }
    }
    for (int cut = firstCut[node]; cut < firstCut[node + 1]; cut++) {
      if ((masks[cut] & ~allowed) == 0) {
        return masks[cut];
      }
    }
    return 0;
  }

  /** The least depth of a cover made of these cuts. */
  public int leastDepth() {
    return Arrays.stream(aig.outputs()).map(output -> leastDepth[Lit.node(output)]).max().orElse(0);
  }
}
