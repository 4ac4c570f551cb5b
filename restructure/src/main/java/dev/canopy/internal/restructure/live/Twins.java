package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.TableKey;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/**
 * Finds the places where the same LUTs stand in the same arrangement. It only proposes: the caller
 * compares what it cuts there.
 */
final class Twins {
  /** A LUT's colour stands for the functions of this many levels of LUTs, from itself down. */
  private static final int LEVELS = 3;

  private final LiveGraph graph;
  private final IntPredicate isFree;
  private final int[][] colours;

  /** A LUT stays listed after it has gone, until {@link #recolour}. */
  private final Int2ObjectOpenHashMap<IntArrayList> byColour = new Int2ObjectOpenHashMap<>();

  Twins(LiveGraph graph, IntPredicate isFree) {
    this.graph = graph;
    this.isFree = isFree;
    colours = new int[LEVELS][graph.capacity];
    recolour();
  }

  void recolour() {
    byColour.clear();
    Arrays.stream(graph.order()).filter(graph::isLut).forEach(this::add);
  }

  /** Takes in a new LUT, after its fanins. */
  void add(int lut) {
    colours[0][lut] = new TableKey(graph.tables[lut]).hashCode();
    for (int level = 1; level < LEVELS; level++) {
      int colour = colours[0][lut];
      for (int fanin : graph.fanins[lut]) {
        colour = HashCommon.mix(colour) + colours[level - 1][fanin];
      }
      colours[level][lut] = colour;
    }
    byColour.computeIfAbsent(colour(lut), key -> new IntArrayList(1)).add(lut);
  }

  private int colour(int lut) {
    return colours[LEVELS - 1][lut];
  }

  /** Up to so many other free LUTs that look like the seed, from a random one on. */
  int[] candidates(int seed, int most, SplittableRandom random) {
    IntArrayList listed = byColour.get(colour(seed));
    IntLinkedOpenHashSet found = new IntLinkedOpenHashSet();
    int first = random.nextInt(listed.size());
    for (int i = 0; i < Math.min(listed.size(), 2 * most) && found.size() < most; i++) {
      int lut = listed.getInt((first + i) % listed.size());
      if (lut != seed && isFree.test(lut) && colour(lut) == colour(seed)) {
        found.add(lut);
      }
    }
    return found.toIntArray();
  }

  Match match(int seed, int twin) {
    return new Match(seed, twin);
  }

  /** A growing piece of logic, and its image elsewhere. The two share no LUT. */
  final class Match {
    /** A LUT is not looked for among the readers of a signal that has more. */
    private static final int MOST_READERS = 64;

    /** For the piece's LUTs and the signals that they read. */
    private final Int2IntOpenHashMap images = new Int2IntOpenHashMap();

    private final IntOpenHashSet imaged = new IntOpenHashSet();
    private final IntOpenHashSet used = new IntOpenHashSet();

    private Match(int seed, int twin) {
      images.defaultReturnValue(-1);
      pair(0, 0);
      pair(seed, twin);
    }

    int imageOf(int lut) {
      return images.get(lut);
    }

    private void pair(int signal, int image) {
      images.put(signal, image);
      imaged.add(image);
    }

    /** Adds a LUT that touches the piece, if it has an image. */
    boolean extend(int lut) {
      int image = images.containsKey(lut) ? images.get(lut) : amongReaders(lut);
      if (image < 0 || !fits(lut, image)) {
        return false;
      }
      pair(lut, image);
      for (int pin = 0; pin < graph.fanins[lut].length; pin++) {
        pair(graph.fanins[lut][pin], graph.fanins[image][pin]);
      }
      used.add(lut);
      used.add(image);
      return true;
    }

    private int amongReaders(int lut) {
      int signal = -1;
      for (int fanin : graph.fanins[lut]) {
        int image = images.get(fanin);
        signal =
            image > 0
                    && graph.readerCount(image)
                        <= (signal < 0 ? MOST_READERS : graph.readerCount(signal))
                ? image
                : signal;
      }
      int best = -1;
      for (int i = 0; signal > 0 && i < graph.readerCount(signal); i++) {
        int reader = graph.reader(signal, i);
        if (!imaged.contains(reader)
            && fits(lut, reader)
            && (best < 0 || (colour(reader) == colour(lut) && colour(best) != colour(lut)))) {
          best = reader;
        }
      }
      return best;
    }

    private boolean fits(int lut, int image) {
      int[] reads = graph.fanins[lut];
      boolean fits =
          lut != image
              && isFree.test(image)
              && !used.contains(lut)
              && !used.contains(image)
              && reads.length == graph.fanins[image].length
              && Arrays.equals(graph.tables[lut], graph.tables[image]);
      for (int pin = 0; fits && pin < reads.length; pin++) {
        int known = images.get(reads[pin]);
        fits =
            known < 0
                ? !imaged.contains(graph.fanins[image][pin])
                : known == graph.fanins[image][pin];
      }
      return fits;
    }
  }
}
