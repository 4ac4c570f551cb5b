package dev.canopy.internal.blocks;

/** Sets of variables as bit masks. */
final class Bits {
  private Bits() {}

  /** The bits of a value that a mask selects, moved together. */
  static int gather(int value, int mask) {
    int gathered = 0;
    for (int rest = mask, place = 0; rest != 0; rest &= rest - 1, place++) {
      gathered |= (value & rest & -rest) == 0 ? 0 : 1 << place;
    }
    return gathered;
  }

  /** The subset of a mask that follows another; 0 after the last. */
  static int nextSubset(int subset, int mask) {
    return (subset - mask) & mask;
  }

  /** The next larger set of the same size. */
  static int nextOfSize(int set) {
    int carried = set + (set & -set);
    return set == 0 ? Integer.MAX_VALUE : carried | (((set ^ carried) >>> 2) / (set & -set));
  }

  /** The items that a mask selects. */
  static int[] select(int[] items, int mask) {
    int[] selected = new int[Integer.bitCount(mask)];
    for (int rest = mask, place = 0; rest != 0; rest &= rest - 1) {
      selected[place++] = items[Integer.numberOfTrailingZeros(rest)];
    }
    return selected;
  }
}
