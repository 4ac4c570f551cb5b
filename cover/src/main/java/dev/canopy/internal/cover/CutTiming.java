package dev.canopy.internal.cover;

import dev.canopy.internal.targets.LutLibrary;

/** Works out the times of cuts under a library. It has scratch space, so it serves one thread. */
public final class CutTiming {
  private final CutSet cuts;
  private final LutLibrary library;
  private final boolean plain;
  private final int[] times = new int[LutLibrary.WIDEST];

  public CutTiming(CutSet cuts, LutLibrary library) {
    this.cuts = cuts;
    this.library = library;
    plain = library.isPlain();
  }

  /** When the cut's root arrives, given the arrival of every node. */
  public int arrival(int node, long mask, int[] arrivals) {
    if (!plain) {
      return library.arrival(times, gather(node, mask, arrivals));
    }
    int latest = 0;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      latest = Math.max(latest, arrivals[cuts.leaf(node, rest)]);
    }
    return latest + 1;
  }

  /**
   * The delay from the leaf at the lowest bit of {@code rest}, a tail of {@code mask}, to the root.
   */
  public int delay(int node, long mask, long rest, int[] arrivals) {
    if (plain) {
      return 1;
    }
    int size = gather(node, mask, arrivals);
    return library.delay(size, LutLibrary.rank(times, size, size - Long.bitCount(rest)));
  }

  private int gather(int node, long mask, int[] arrivals) {
    int size = 0;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      times[size++] = arrivals[cuts.leaf(node, rest)];
    }
    return size;
  }
}
