package dev.canopy.internal.logic.resub;

import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Finds a few signals that determine a target on its care patterns.
 *
 * <p>A support splits the patterns into classes, and is enough when no class holds both a 0 and a 1
 * of the target. The finder samples such conflicting pairs. The last signal must tell them all
 * apart and may come from anywhere; one before it must tell most, and comes from nearby.
 */
final class SupportFinder {
  /** Where the signals come from. */
  interface Divisors {
    /** A bit for each signal near the target. */
    long[] nearby();

    boolean isAllowed(int signal);

    double price(int signal);
  }

  private static final int SAMPLED_PAIRS = 16;
  private static final int MOST_FINISHING = 12;

  private static final double NOISE = 1.5;

  private final Patterns patterns;
  private final long[] rows;
  private final long[] readable;
  private final int words;
  private final Divisors divisors;
  private final SplittableRandom random;

  /** For each support size, the conflicting classes, one after the other. */
  private final long[][] classes;

  private final int[] classCounts;
  private final int[] ones = new int[SAMPLED_PAIRS];
  private final int[] zeros = new int[SAMPLED_PAIRS];
  private final long[] target;
  private final long[] candidates;

  /** The signals by which the classes are split at present, and how many of them still count. */
  private final int[] splitters;

  private int splits;

  SupportFinder(
      Patterns patterns, long[] readable, int k, Divisors divisors, SplittableRandom random) {
    this.patterns = patterns;
    this.readable = readable;
    this.divisors = divisors;
    this.random = random;
    rows = patterns.rows;
    words = patterns.words;
    classes = new long[k + 1][];
    Arrays.setAll(classes, size -> new long[words << size]);
    classCounts = new int[k + 1];
    splitters = new int[k];
    target = new long[words];
    candidates = new long[readable.length];
  }

  void aim(int node, long[] care) {
    System.arraycopy(rows, node * words, target, 0, words);
    System.arraycopy(care, 0, classes[0], 0, words);
    long on = 0;
    long off = 0;
    for (int w = 0; w < words; w++) {
      on |= care[w] & target[w];
      off |= care[w] & ~target[w];
    }
    classCounts[0] = on != 0 && off != 0 ? 1 : 0;
    splits = 0;
  }

  /** Splits the classes of a support of {@code size} by one more signal. */
  private void split(int size, int signal) {
    if (size < splits && splitters[size] == signal) {
      return;
    }
    splitters[size] = signal;
    splits = size + 1;
    Step.SUPPORT_WORD.spend((1 + 2L * classCounts[size]) * words);
    int count = 0;
    for (int half = 0; half < 2 * classCounts[size]; half++) {
      count +=
          keepHalf(
              classes[size],
              (half >> 1) * words,
              signal * words,
              -(half & 1L),
              classes[size + 1],
              count * words);
    }
    classCounts[size + 1] = count;
  }

  /**
   * Copies the members of a class on which a signal, flipped by a mask, is 1; returns 1 if they
   * conflict.
   */
  private int keepHalf(long[] from, int start, int row, long mask, long[] to, int place) {
    long on = 0;
    long off = 0;
    for (int w = 0; w < words; w += 2) {
      long first = from[start + w] & (rows[row + w] ^ mask);
      long second = from[start + w + 1] & (rows[row + w + 1] ^ mask);
      to[place + w] = first;
      to[place + w + 1] = second;
      on |= (first & target[w]) | (second & target[w + 1]);
      off |= (first & ~target[w]) | (second & ~target[w + 1]);
    }
    return on != 0 && off != 0 ? 1 : 0;
  }

  boolean isEnough(IntArrayList support) {
    for (int i = 0; i < support.size(); i++) {
      split(i, support.getInt(i));
    }
    return classCounts[support.size()] == 0;
  }

  /** Adds divisors until the support is enough; returns false if K are not. */
  boolean complete(IntArrayList support, int k) {
    while (!isEnough(support)) {
      int size = support.size();
      if (size >= k) {
        return false;
      }
      sample(size);
      int best = finishing(size);
      if (best != 0) {
        support.add(best);
        return true;
      }
      best = size < k - 1 ? mostHelpful() : 0;
      if (best == 0) {
        return false;
      }
      support.add(best);
    }
    return true;
  }

  /** A cheap divisor that makes the support enough by itself, or 0. */
  private int finishing(int size) {
    Step.COLUMN_WORD.spend((long) SAMPLED_PAIRS * (SAMPLED_PAIRS + candidates.length));
    System.arraycopy(readable, 0, candidates, 0, candidates.length);
    for (int p = 0; p < SAMPLED_PAIRS; p += 2) {
      keepTelling(ones[p], zeros[p], ones[p + 1], zeros[p + 1]);
    }

    int best = 0;
    double lowest = Double.POSITIVE_INFINITY;
    int left = MOST_FINISHING;
    int block = random.nextInt(candidates.length);
    for (int i = 0;
        i < candidates.length && left > 0;
        i++, block = block + 1 == candidates.length ? 0 : block + 1) {
      while (candidates[block] != 0) {
        int signal = 64 * block + Long.numberOfTrailingZeros(candidates[block]);
        candidates[block] &= candidates[block] - 1;
        double cost = divisors.price(signal) + 0.5 * random.nextDouble();
        if (cost < lowest && separatesAll(size, signal * words) && divisors.isAllowed(signal)) {
          best = signal;
          lowest = cost;
          left--;
        }
      }
    }
    return best;
  }

  /** Drops the candidates that do not tell both of two pairs of patterns apart. */
  private void keepTelling(int one, int zero, int otherOne, int otherZero) {
    long[] a = patterns.columns[one];
    long[] b = patterns.columns[zero];
    long[] c = patterns.columns[otherOne];
    long[] d = patterns.columns[otherZero];
    long[] kept = candidates;
    for (int i = 0; i < kept.length; i++) {
      kept[i] &= (a[i] ^ b[i]) & (c[i] ^ d[i]);
    }
  }

  /**
   * Within each class such a signal is the target or its complement. Where it fails, others like it
   * go too.
   */
  private boolean separatesAll(int size, int row) {
    Step.SUPPORT_WORD.spend(words + candidates.length / 2);
    long[] all = classes[size];
    for (int start = 0; start < classCounts[size] * words; start += words) {
      long same = 0;
      long differs = 0;
      for (int w = 0; w < words; w++) {
        long unlike = rows[row + w] ^ target[w];
        differs |= all[start + w] & unlike;
        same |= all[start + w] & ~unlike;
      }
      if (same != 0 && differs != 0) {
        refute(all, start, row);
        return false;
      }
    }
    return true;
  }

  private void refute(long[] all, int start, int row) {
    for (long mask = -1; mask <= 0; mask++) {
      int one = -1;
      int zero = -1;
      for (int w = 0; w < words && (one | zero) < 0; w++) {
        long members = all[start + w] & (rows[row + w] ^ mask);
        one =
            (members & target[w]) == 0
                ? one
                : 64 * w + Long.numberOfTrailingZeros(members & target[w]);
        zero =
            (members & ~target[w]) == 0
                ? zero
                : 64 * w + Long.numberOfTrailingZeros(members & ~target[w]);
      }
      if ((one | zero) >= 0) {
        keepTelling(one, zero, one, zero);
        return;
      }
    }
  }

  /** The divisor that tells most sampled pairs apart, or 0 if none promises enough. */
  private int mostHelpful() {
    Step.COLUMN_WORD.spend((long) SAMPLED_PAIRS * (SAMPLED_PAIRS + candidates.length));
    long[] nearby = divisors.nearby();
    long[][] columns = patterns.columns;
    int best = 0;
    double lowest = SAMPLED_PAIRS / 2.0;
    for (int block = 0; block < nearby.length; block++) {
      // The misses of 64 signals at once, as the four bits of a count that stops at 8.
      long units = 0;
      long twos = 0;
      long fours = 0;
      long out = ~nearby[block];
      for (int p = 0; p < SAMPLED_PAIRS && out != -1L; p += 2) {
        long first = ~(columns[ones[p]][block] ^ columns[zeros[p]][block]);
        long second = ~(columns[ones[p + 1]][block] ^ columns[zeros[p + 1]][block]);
        long carry = (first & second) | (units & (first ^ second));
        units ^= first ^ second;
        out |= fours & twos & carry;
        fours ^= twos & carry;
        twos ^= carry;
      }
      for (long rest = ~out & (lowest <= 4 ? ~fours : lowest <= 6 ? ~(fours & twos) : -1L);
          rest != 0;
          rest &= rest - 1) {
        int bit = Long.numberOfTrailingZeros(rest);
        long misses = ((units >>> bit) & 1) + 2 * ((twos >>> bit) & 1) + 4 * ((fours >>> bit) & 1);
        int signal = 64 * block + bit;
        double cost =
            misses >= lowest
                ? lowest
                : misses + divisors.price(signal) + NOISE * random.nextDouble();
        if (cost < lowest && divisors.isAllowed(signal)) {
          best = signal;
          lowest = cost;
        }
      }
    }
    return best;
  }

  private void sample(int size) {
    int next = random.nextInt(classCounts[size]);
    for (int p = 0; p < SAMPLED_PAIRS; p++) {
      long dice = random.nextLong();
      ones[p] = member(classes[size], next * words, 0, (int) dice);
      zeros[p] = member(classes[size], next * words, -1L, (int) (dice >> 32));
      next = next + 1 == classCounts[size] ? 0 : next + 1;
    }
  }

  /** A random pattern of a class on which the target, flipped by {@code mask}, is 1. */
  private int member(long[] all, int start, long mask, int dice) {
    for (int w = (dice >>> 6) & (words - 1); ; w = (w + 1) & (words - 1)) {
      long members = all[start + w] & (target[w] ^ mask);
      if (members != 0) {
        return (w << 6)
            | ((Long.numberOfTrailingZeros(Long.rotateRight(members, dice)) + dice) & 63);
      }
    }
  }

  /** A care pattern, as likely of the target's rarer value as of the other. */
  int carePattern() {
    return classCounts[0] == 0
        ? random.nextInt(64 * words)
        : member(classes[0], 0, -random.nextInt(2), random.nextInt());
  }

  /**
   * Marks the minterms of a support that occur among the care patterns, by the target's value
   * there.
   */
  void collect(int[] support, long[] on, long[] off) {
    Step.SUPPORT_WORD.spend((long) words << support.length);
    splits = 0;
    collect(support, 0, 0, on, off);
  }

  /** Uses the first class of each size as its stack. */
  private void collect(int[] support, int size, int minterm, long[] on, long[] off) {
    long[] members = classes[size];
    int w = 0;
    while (w < words && members[w] == 0) {
      w++;
    }
    if (w < words && size == support.length) {
      ((members[w] & target[w]) != 0 ? on : off)[minterm >> 6] |= 1L << minterm;
    } else if (w < words) {
      for (int value = 0; value < 2; value++) {
        keepHalf(members, 0, support[size] * words, value - 1L, classes[size + 1], 0);
        collect(support, size + 1, minterm | (value << size), on, off);
      }
    }
  }
}
