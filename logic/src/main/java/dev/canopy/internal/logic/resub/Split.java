package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A way to compute a partly known function by two LUTs: a helper, and an outer one that reads it.
 * This is an Ashenhurst-Curtis decomposition with shared variables and don't-cares. Sets of
 * variables are masks. For one thread.
 *
 * <p>Where the outer LUT's own variables leave the value open, the helper must be the function or
 * its complement, as each value of those variables prefers. That is a two-colouring, which a
 * union-find with parities decides.
 */
final class Split {
  private static final int TRIES = 12;

  private final SplittableRandom random;

  /** The known minterms, each twice over and plus its value. */
  private final IntArrayList known = new IntArrayList();

  private final IntArrayList open = new IntArrayList();

  /** For each value of the outer variables, a bit for each value that the function takes there. */
  private final byte[] taken;

  /**
   * Values of the helper's variables, and after them those of the outer ones. Each has a literal of
   * another that it equals, or -1.
   */
  private final int[] parents;

  private int variables;
  private int outer;
  private int inner;

  Split(int mostVariables, SplittableRandom random) {
    this.random = random;
    taken = new byte[1 << mostVariables];
    parents = new int[2 << mostVariables];
  }

  /**
   * Looks for one with LUTs of at most {@code k} inputs, in which neither has an input to spare.
   * Only the outer one may read the {@code late} variables.
   */
  boolean find(long[] on, long[] off, int count, int k, int late) {
    if (Integer.bitCount(late) >= Math.min(k, count - 1)) {
      return false;
    }
    variables = count;
    load(on, off);
    int all = (1 << count) - 1;
    for (int tries = 0; tries < TRIES; tries++) {
      for (outer = all; Integer.bitCount(outer) >= Math.min(k, count - 1); ) {
        outer &= late | ~(1 << random.nextInt(count));
      }
      findOpen();
      inner = all & ~late;
      if (late != 0 && !isColourable(inner)) {
        continue;
      }
      int turn = random.nextInt(count);
      for (int i = 0; i < count; i++) {
        int bit = 1 << ((i + turn) % count);
        inner ^= (outer & bit) != 0 && isColourable(inner ^ bit) ? bit : 0;
      }
      if (Integer.bitCount(inner) <= Math.min(k, count - 1)) {
        narrowOuter();
        return true;
      }
    }
    return false;
  }

  private void narrowOuter() {
    for (int shared = outer & inner; shared != 0; shared &= shared - 1) {
      outer ^= shared & -shared;
      findOpen();
      outer ^= isColourable(inner) ? 0 : shared & -shared;
    }
  }

  int[] helperReads(int[] signals) {
    return pick(signals, inner);
  }

  int[] outerReads(int[] signals, int helper) {
    int[] reads = Arrays.copyOf(pick(signals, outer), Integer.bitCount(outer) + 1);
    reads[reads.length - 1] = helper;
    return reads;
  }

  /** The two functions on the variables that were found, if those still do for these minterms. */
  @Nullable Rewiring functions(int[] signals, int helper, long[] on, long[] off, boolean inverted) {
    load(on, off);
    findOpen();
    if (!isColourable(inner)) {
      return null;
    }
    int[] reads = helperReads(signals);
    long[][] sets = new long[2][Truth.words(reads.length)];
    for (int i = 0; i < open.size(); i++) {
      int value = (open.getInt(i) >> 1) & inner;
      mark(sets[root(Lit.of(value)) & 1], gather(value, inner));
    }
    long[] table = LutFunction.between(sets[1], sets[0], reads.length, inverted);
    int width = Integer.bitCount(outer);
    sets = new long[2][Truth.words(width + 1)];
    for (int i = 0; i < known.size(); i++) {
      int minterm = known.getInt(i) >> 1;
      mark(
          sets[known.getInt(i) & 1],
          gather(minterm, outer) | (Truth.bit(table, gather(minterm, inner)) ? 1 << width : 0));
    }
    return new Rewiring(
        LutFunction.reduced(
            outerReads(signals, helper),
            LutFunction.between(sets[1], sets[0], width + 1, inverted)),
        LutFunction.reduced(reads, table));
  }

  private void load(long[] on, long[] off) {
    known.clear();
    for (int w = 0; w < on.length; w++) {
      for (long rest = on[w] | off[w]; rest != 0; rest &= rest - 1) {
        int bit = Long.numberOfTrailingZeros(rest);
        known.add(2 * (64 * w + bit) + (int) ((on[w] >>> bit) & 1));
      }
    }
  }

  /** Lists the minterms whose value the outer variables do not settle. */
  private void findOpen() {
    Step.SPLIT_TERM.spend(known.size());
    int[] minterms = known.elements();
    Arrays.fill(taken, 0, outer + 1, (byte) 0);
    for (int i = 0; i < known.size(); i++) {
      taken[(minterms[i] >> 1) & outer] |= (byte) (1 + (minterms[i] & 1));
    }
    open.clear();
    for (int i = 0; i < known.size(); i++) {
      if (taken[(minterms[i] >> 1) & outer] == 3) {
        open.add(minterms[i]);
      }
    }
  }

  private boolean isColourable(int reads) {
    int[] minterms = open.elements();
    Arrays.fill(parents, 0, 2 << variables, -1);
    for (int i = 0; i < open.size(); i++) {
      int a = root(Lit.of((minterms[i] >> 1) & reads));
      int b = root(Lit.of((1 << variables) + ((minterms[i] >> 1) & outer))) ^ (minterms[i] & 1);
      if (a == Lit.not(b)) {
        return false;
      }
      if (a != b) {
        parents[Lit.node(Math.max(a, b))] = Math.min(a, b) ^ (Math.max(a, b) & 1);
      }
    }
    return true;
  }

  private int root(int literal) {
    int found = literal;
    while (parents[Lit.node(found)] >= 0) {
      found = Lit.map(parents, found);
    }
    return found;
  }

  private static void mark(long[] set, int minterm) {
    set[minterm >> 6] |= 1L << minterm;
  }

  private static int[] pick(int[] signals, int mask) {
    int[] picked = new int[Integer.bitCount(mask)];
    for (int rest = mask, i = 0; rest != 0; rest &= rest - 1) {
      picked[i++] = signals[Integer.numberOfTrailingZeros(rest)];
    }
    return picked;
  }

  /** The bits of a number at the places of a mask, side by side. */
  private static int gather(int bits, int mask) {
    int gathered = 0;
    for (int rest = mask, i = 0; rest != 0; rest &= rest - 1, i++) {
      gathered |= (bits & rest & -rest) == 0 ? 0 : 1 << i;
    }
    return gathered;
  }
}
