package dev.canopy.internal.cover;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.LutLibrary;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One thread's scratch space for finding a node's cuts from those of its fanins and its choice.
 *
 * <p>All leaves in play get one of 64 slots, best cuts first, so that a union is an OR and its size
 * a bit count. Area flow is in fixed point, which makes a cut rank strictly before any that
 * contains it; one pass in rank order then removes every dominated cut.
 */
final class CutMerger {
  private static final int ONE_LUT = 1 << 10;
  private static final long MOST_FLOW = 1L << 37;
  private static final int INDEX_BITS = 21;
  private static final int SOURCES = 3;

  private final CutEnumerator shared;
  private final int k;
  private final long leafCharge;
  private final LutLibrary library;
  private final long[] areaOfSize;
  private final int[] times = new int[LutLibrary.WIDEST];

  private final int[] slotOfNode;
  private final int[] nodeInSlot = new int[64];
  private final long[] costOfSlot = new long[64];
  private final int[] depthOfSlot = new int[64];
  private int slots;

  private final int[] sources = new int[SOURCES];
  private final long[][] translated = new long[SOURCES][CutOptions.LARGEST_LIMIT + 8];
  private final int[] translatedCount = new int[SOURCES];

  private long[] found = new long[1024];
  private long[] ranks = new long[1024];
  private int[] arrivals = new int[1024];
  private int foundCount;
  private long[] seen = new long[4096];
  private int[] seenAt = new int[4096];
  private int current;

  private final long[] kept = new long[CutOptions.LARGEST_LIMIT + 8];
  private final int[] newSlot = new int[64];
  private final @Nullable FitFilter filter;
  private boolean lossless;

  CutMerger(CutEnumerator shared) {
    this.shared = shared;
    library = shared.library;
    k = library.k();
    long unit = Math.max(1, library.area(library.thriftySize()));
    areaOfSize =
        IntStream.rangeClosed(0, k)
            .mapToLong(size -> (long) ONE_LUT * library.area(size) / unit)
            .toArray();
    leafCharge = Math.max(1, Math.round(shared.options.leafCharge() * ONE_LUT));
    slotOfNode = new int[shared.aig.size()];
    filter =
        library.isChoosy()
            ? new FitFilter(shared.aig, library, nodeInSlot, shared.options.limit())
            : null;
  }

  /** Stores the node's cuts; returns whether none was dropped for want of room. */
  boolean merge(int node) {
    current = node;
    slots = 0;
    foundCount = 0;
    lossless = true;
    sources[0] = shared.aig.fanin0(node);
    sources[1] = shared.aig.fanin1(node);
    sources[2] = Lit.node(shared.aig.nextChoice(node));
    translated[0][0] = bit(sources[0]);
    translated[1][0] = bit(sources[1]);
    offer(translated[0][0] | translated[1][0]);
    offer(shared.labels.cut(node));
    if (shared.largeLabels != null && filter == null) {
      offer(shared.largeLabels.cut(node));
    }
    if (shared.guide != null) {
      offer(shared.guide.leaves(node));
    }
    int forced = foundCount;
    if (shared.topDown != null) {
      offerCheapest(shared.topDown.of(node));
    } else {
      offerUnions();
    }
    if (filter != null) {
      dropMisfits(filter, node, forced);
    }
    select(node, forced);
    Step.CUT_GATE.spend(1);
    Step.CUT.spend(library.isPlain() ? foundCount : 2L * foundCount);

    return lossless;
  }

  /** Cheapest first, since the slots may not hold the leaves of all. */
  private void offerCheapest(List<int[]> cuts) {
    long[] order = new long[cuts.size()];
    Arrays.setAll(
        order,
        i ->
            (Arrays.stream(cuts.get(i)).mapToLong(leaf -> shared.flow[leaf] + leafCharge).sum()
                    << INDEX_BITS)
                | i);
    Arrays.sort(order);
    for (long entry : order) {
      offer(cuts.get((int) entry & ((1 << INDEX_BITS) - 1)));
    }
  }

  private void offerUnions() {
    translateSources();
    long[] right = translated[1];
    Step.CUT_PAIR.spend((long) translatedCount[0] * translatedCount[1]);
    for (int i = 0; i < translatedCount[0]; i++) {
      long left = translated[0][i];
      for (int j = 0; j < translatedCount[1]; j++) {
        if (Long.bitCount(left | right[j]) <= k) {
          offer(left | right[j]);
        }
      }
    }
    for (int i = 0; i < translatedCount[2]; i++) {
      offer(translated[2][i]);
    }
  }

  private void translateSources() {
    translatedCount[0] = 1;
    translatedCount[1] = 1;
    translatedCount[2] = 0;
    boolean more = true;
    for (int rank = 0; more; rank++) {
      more = false;
      for (int source = 0; source < SOURCES; source++) {
        long[] cuts = shared.cuts[sources[source]];
        if (rank < cuts.length) {
          more = true;
          long mask = translate(cuts[rank], shared.candidates[sources[source]]);
          if (mask != 0) {
            translated[source][translatedCount[source]++] = mask;
          }
        }
      }
    }
  }

  private long translate(long cut, int[] candidates) {
    long mask = 0;
    for (long rest = cut; rest != 0; rest &= rest - 1) {
      long bit = bit(candidates[Long.numberOfTrailingZeros(rest)]);
      if (bit == 0) {
        lossless = false;
        return 0;
      }
      mask |= bit;
    }
    return mask;
  }

  /** The leaf's bit, or 0 if all slots are taken. */
  private long bit(int leaf) {
    int slot = slotOfNode[leaf];
    if (slot >= slots || nodeInSlot[slot] != leaf) {
      if (slots == 64) {
        return 0;
      }
      slot = slots++;
      slotOfNode[leaf] = slot;
      nodeInSlot[slot] = leaf;
      costOfSlot[slot] = shared.flow[leaf] + leafCharge;
      depthOfSlot[slot] = shared.leastDepth[leaf];
    }
    return 1L << slot;
  }

  private void offer(int[] leaves) {
    long mask = 0;
    for (int leaf : leaves) {
      mask |= bit(leaf);
    }
    if (Long.bitCount(mask) < leaves.length) {
      lossless = false;
    } else if (mask != 0) {
      offer(mask);
    }
  }

  private void offer(long mask) {
    if (!remember(mask)) {
      return;
    }
    long cost = areaOfSize[Long.bitCount(mask)];
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      cost += costOfSlot[Long.numberOfTrailingZeros(rest)];
    }
    ranks[foundCount] = (cost << INDEX_BITS) | foundCount;
    found[foundCount++] = mask;
    if (foundCount == found.length) {
      found = Arrays.copyOf(found, 2 * foundCount);
      ranks = Arrays.copyOf(ranks, 2 * foundCount);
      arrivals = new int[2 * foundCount];
      seen = new long[8 * foundCount];
      seenAt = new int[8 * foundCount];
      for (int i = 0; i < foundCount; i++) {
        remember(found[i]);
      }
    }
  }

  /** Adds a mask to the current node's hash set; returns whether it is new. */
  private boolean remember(long mask) {
    int at = (int) ((mask * 0x9E3779B97F4A7C15L) >>> 40) & (seen.length - 1);
    while (seenAt[at] == current) {
      if (seen[at] == mask) {
        return false;
      }
      at = (at + 1) & (seen.length - 1);
    }
    seenAt[at] = current;
    seen[at] = mask;
    return true;
  }

  /** The forced cuts are known to fit, and stay in their places. */
  private void dropMisfits(FitFilter fits, int node, int forced) {
    if (shared.largeLabels != null) {
      offer(shared.largeLabels.cut(node));
    }
    timeByLibrary();
    long[] byCost = Arrays.copyOf(ranks, foundCount);
    Arrays.sort(byCost);
    // Of equally fast cuts the smallest are the likeliest to fit, and to be part of one that does.
    long[] byTime = new long[foundCount];
    for (int i = 0; i < foundCount; i++) {
      int index = (int) byCost[i] & ((1 << INDEX_BITS) - 1);
      byTime[i] =
          (((long) Long.SIZE * arrivals[index] + Long.bitCount(found[index])) << INDEX_BITS) | i;
      byCost[i] = found[index];
    }
    Arrays.sort(byTime);
    Arrays.setAll(byTime, i -> byCost[(int) byTime[i] & ((1 << INDEX_BITS) - 1)]);
    fits.begin();
    fits.sift(node, byTime, foundCount);
    fits.sift(node, byCost, foundCount);
    int count = forced;
    for (int i = forced; i < foundCount; i++) {
      if (fits.keeps(found[i])) {
        ranks[count] = ranks[i] - i + count;
        found[count++] = found[i];
      }
    }
    lossless &= count == foundCount;
    foundCount = count;
  }

  private void select(int node, int forced) {
    Arrays.sort(ranks, 0, foundCount);
    int limit = shared.options.limit();
    int cheapLimit =
        foundCount <= limit ? limit : limit - (int) (limit * shared.options.fastShare());
    int least = library.isPlain() ? timeByLevels() : timeByLibrary();
    int quick = library.isPlain() ? least : nthEarliest(limit - cheapLimit);
    int count = 0;
    int large = 0;
    boolean hasFastest = false;
    for (int i = 0; i < foundCount; i++) {
      int index = (int) ranks[i] & ((1 << INDEX_BITS) - 1);
      long mask = found[index];
      // Large LUTs may be scarce, so they never crowd out the small ones.
      boolean isLarge = library.isLarge(Long.bitCount(mask));
      boolean cheap = count < cheapLimit && (!isLarge || 2 * large < cheapLimit);
      boolean wanted =
          cheap
              || index < forced
              || (arrivals[index] <= quick && count < limit)
              || (arrivals[index] == least && !hasFastest);
      if ((wanted || lossless) && !isDominated(mask, count)) {
        if (wanted) {
          kept[count++] = mask;
          large += isLarge ? 1 : 0;
          hasFastest |= arrivals[index] == least;
        } else {
          lossless = false;
        }
      }
    }
    // Under a library whose larger LUTs are faster, the fastest cut may have been dominated.
    for (int i = 0; i < count && !hasFastest; i++) {
      least = i == 0 ? arrival(kept[i]) : Math.min(least, arrival(kept[i]));
    }
    shared.leastDepth[node] = least;
    long area = (ranks[0] >>> INDEX_BITS) - leafCharge * Long.bitCount(kept[0]);
    shared.flow[node] = Math.min(MOST_FLOW, (long) (area / expectedReferences(node)));
    store(node, count);
  }

  /** Returns the least depth; of the other cuts' depths it only records that they are greater. */
  private int timeByLevels() {
    int depth = height(found[0]);
    long late = slotsFrom(depth);
    for (int i = 1; i < foundCount; i++) {
      if ((found[i] & late) == 0) {
        depth = height(found[i]);
        late = slotsFrom(depth);
      }
    }
    late = slotsFrom(depth + 1);
    for (int i = 0; i < foundCount; i++) {
      arrivals[i] = depth + ((found[i] & late) == 0 ? 1 : 2);
    }
    return depth + 1;
  }

  private int timeByLibrary() {
    int least = Integer.MAX_VALUE;
    for (int i = 0; i < foundCount; i++) {
      arrivals[i] = arrival(found[i]);
      least = Math.min(least, arrivals[i]);
    }
    return least;
  }

  private int arrival(long mask) {
    int size = 0;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      times[size++] = depthOfSlot[Long.numberOfTrailingZeros(rest)];
    }
    return library.arrival(times, size);
  }

  private int nthEarliest(int n) {
    int[] sorted = Arrays.copyOf(arrivals, foundCount);
    Arrays.sort(sorted);
    return sorted[Math.min(n, foundCount - 1)];
  }

  private double expectedReferences(int node) {
    int fanouts = shared.fanouts[node];
    return Math.max(
        1, shared.guide == null ? fanouts : (fanouts + 2.0 * shared.guide.references(node)) / 3);
  }

  private int height(long mask) {
    int height = 0;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      height = Math.max(height, depthOfSlot[Long.numberOfTrailingZeros(rest)]);
    }
    return height;
  }

  private long slotsFrom(int depth) {
    long mask = 0;
    for (int slot = 0; slot < slots; slot++) {
      mask |= depthOfSlot[slot] >= depth ? 1L << slot : 0;
    }
    return mask;
  }

  private boolean isDominated(long mask, int count) {
    for (int i = 0; i < count; i++) {
      if ((kept[i] & ~mask) == 0) {
        return true;
      }
    }
    return false;
  }

  private void store(int node, int count) {
    long used = 0;
    for (int i = 0; i < count; i++) {
      used |= kept[i];
    }
    int[] candidates = new int[Long.bitCount(used)];
    for (int i = 0; i < candidates.length; i++) {
      int slot = Long.numberOfTrailingZeros(used);
      newSlot[slot] = i;
      candidates[i] = nodeInSlot[slot];
      used &= used - 1;
    }
    long[] cuts = new long[count];
    for (int i = 0; i < count; i++) {
      for (long rest = kept[i]; rest != 0; rest &= rest - 1) {
        cuts[i] |= 1L << newSlot[Long.numberOfTrailingZeros(rest)];
      }
    }
    shared.cuts[node] = cuts;
    shared.candidates[node] = candidates;
  }
}
