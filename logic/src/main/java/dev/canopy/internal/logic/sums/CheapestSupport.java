package dev.canopy.internal.logic.sums;

import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * The cheapest few signals that determine a target on some samples. Two samples on which the target
 * differs give a set of signals of which one must be chosen, so this is a hitting set, whose sets
 * are found as they are needed. Greedy choice would fail, since no part of a sum's inputs tells
 * anything about it.
 *
 * <p>A set of signals is a mask. A sample is the mask of those that are 1, with the target's value
 * as its sign.
 */
final class CheapestSupport {
  static final int NONE = -1;

  private static final int MOST_BRANCHES = 1500;
  private static final int SIGNALS = Integer.MAX_VALUE;

  private final IntArrayList samples;
  private final double[] costs;
  private final int most;
  private final IntArrayList needs = new IntArrayList();

  /** For each minterm of the chosen signals and each value of the target, a sample's place. */
  private final int[] seen;

  private int best;
  private double bestCost;
  private int branches;

  /** The signals come in the order of rising {@code costs}. */
  CheapestSupport(IntArrayList samples, double[] costs, int most) {
    this.samples = samples;
    this.costs = costs;
    this.most = most;
    seen = new int[2 << most];
  }

  void add(int sample) {
    samples.add(sample);
  }

  /** The cheapest set that it finds below a cost, or {@link #NONE}. */
  int find(double bound) {
    best = NONE;
    bestCost = bound;
    branches = 0;
    extend(0, SIGNALS, 0);
    return best;
  }

  private void extend(int chosen, int allowed, double cost) {
    int need = NONE;
    int[] known = needs.elements();
    for (int i = 0; i < needs.size(); i++) {
      if ((known[i] & chosen) == 0
          && Integer.bitCount(known[i] & allowed) < Integer.bitCount(need)) {
        need = known[i] & allowed;
      }
    }
    if (need == NONE) {
      need = missingFrom(chosen);
      if (need == NONE) {
        best = chosen;
        bestCost = cost;
        return;
      }
      needs.add(need);
    }
    int left = allowed;
    for (int rest = need & allowed;
        rest != 0 && Integer.bitCount(chosen) < most;
        rest &= rest - 1) {
      int signal = Integer.numberOfTrailingZeros(rest);
      if (cost + costs[signal] >= bestCost || ++branches > MOST_BRANCHES) {
        return;
      }
      left &= ~(1 << signal);
      extend(chosen | 1 << signal, left, cost + costs[signal]);
    }
  }

  /** A small set of signals of which {@code chosen} lacks one, or {@link #NONE}. */
  private int missingFrom(int chosen) {
    Arrays.fill(seen, -1);
    int[] all = samples.elements();
    int need = NONE;
    for (int i = 0; i < samples.size(); i++) {
      int slot = 2 * minterm(all[i], chosen) + (all[i] >>> AdderGraph.MOST_NEAR);
      seen[slot] = i;
      if (seen[slot ^ 1] >= 0) {
        int differing = (all[i] ^ all[seen[slot ^ 1]]) & SIGNALS;
        need = Integer.bitCount(differing) < Integer.bitCount(need) ? differing : need;
      }
    }
    return need;
  }

  private static int minterm(int sample, int chosen) {
    int minterm = 0;
    for (int rest = chosen, pin = 0; rest != 0; rest &= rest - 1, pin++) {
      minterm |= ((sample >> Integer.numberOfTrailingZeros(rest)) & 1) << pin;
    }
    return minterm;
  }

  /** The target as a function of a set that {@link #find} returned; 0 where no sample tells. */
  long[] table(int chosen) {
    missingFrom(chosen);
    return Truth.of(Integer.bitCount(chosen), minterm -> seen[2 * minterm + 1] >= 0);
  }
}
