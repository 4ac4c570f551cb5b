package dev.canopy.internal.memories;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Chooses the outputs for given inputs. SMAP takes the gates with the largest cones of their own;
 * here each counts for what it saves beside the others, and is then exchanged while that pays. For
 * one thread.
 */
final class OutputChoice {
  private static final int SHORTLIST = 16;

  private final Frames frames;
  private final Usage usage;
  private final SplittableRandom random;
  private final IntArrayList chosen = new IntArrayList();

  /** Each as it was last {@link #ranked}. */
  private long[] candidates = {};

  OutputChoice(Frames frames, Usage usage, SplittableRandom random) {
    this.frames = frames;
    this.usage = usage;
    this.random = random;
  }

  /**
   * At most so many of the gates, which come after those that they read. It leaves the usage as it
   * was.
   *
   * @param peels whether to start from all the outputs that would free every gate, and let go of
   *     some
   */
  IntList choose(int[] gates, int most, boolean peels) {
    candidates = Arrays.stream(gates).asLongStream().toArray();
    chosen.clear();
    if (peels) {
      peel(gates, most);
    }
    int picks = 0;
    for (boolean gains = true; gains && chosen.size() < most; ) {
      gains = addBest(picks++ == 0);
    }
    for (int turns = chosen.size(); peels && turns > 0 && !chosen.isEmpty(); turns--) {
      int gate = chosen.removeInt(0);
      set(gate, false);
      shortlist(gate);
      addBest(picks++ == 0);
    }
    IntList outputs =
        IntArrayList.toList(
            chosen.intStream().filter(gate -> usage.isNeeded(frames.real.getInt(gate))).sorted());
    chosen.intStream().forEach(gate -> set(gate, false));
    return outputs;
  }

  private void shortlist(int gate) {
    for (int i = 0; i < candidates.length; i++) {
      if ((int) candidates[i] == gate) {
        System.arraycopy(candidates, 0, candidates, 1, i);
        candidates[0] = gate;
      }
    }
  }

  private void peel(int[] gates, int most) {
    for (int i = gates.length - 1; i >= 0; i--) {
      if (isOpen(gates[i])) {
        chosen.add(gates[i]);
        set(gates[i], true);
      }
    }
    while (chosen.size() > most) {
      long[] ranked =
          chosen
              .intStream()
              .mapToLong(gate -> ranked(change(gate, false), gate))
              .sorted()
              .toArray();
      int dropped = (chosen.size() - most + 1) / 2;
      chosen.clear();
      for (int i = 0; i < ranked.length; i++) {
        if (i < dropped) {
          set((int) ranked[i], false);
        } else {
          chosen.add((int) ranked[i]);
        }
      }
    }
  }

  /** Rates all candidates if {@code anew}, and else only those that were rated best. */
  private boolean addBest(boolean anew) {
    int rated = anew ? candidates.length : Math.min(candidates.length, SHORTLIST);
    for (int i = 0; i < rated; i++) {
      int gate = (int) candidates[i];
      candidates[i] = ranked(isOpen(gate) ? change(gate, true) : 0, gate);
    }
    long best = Arrays.stream(candidates, 0, rated).min().orElse(0);
    if (best < 0) {
      chosen.add((int) best);
      set((int) best, true);
    }
    Arrays.sort(candidates);
    return best < 0 || (rated < candidates.length && addBest(true));
  }

  /** Sorts by the change, and then at random. */
  private long ranked(int change, int gate) {
    return ((long) change << 40) | ((long) random.nextInt(1 << 8) << 32) | gate;
  }

  private boolean isOpen(int gate) {
    int node = frames.real.getInt(gate);
    return usage.isNeeded(node) && !usage.isTaken(node);
  }

  private int change(int gate, boolean taken) {
    int before = usage.cost();
    set(gate, taken);
    int change = usage.cost() - before;
    set(gate, !taken);
    return change;
  }

  private void set(int gate, boolean taken) {
    usage.take(frames.real.getInt(gate), taken);
  }
}
