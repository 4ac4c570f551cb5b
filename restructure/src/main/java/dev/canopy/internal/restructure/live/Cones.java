package dev.canopy.internal.restructure.live;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Cuts the logic that only one LUT needs, together with a copy of the decoders that it shares with
 * others. Each cone is offered once.
 */
final class Cones {
  private static final int LEAST_LUTS = 8;
  private static final int MOST_LUTS = 3000;
  private static final int DECODER_LEVELS = 3;

  /** A leaf counts as a decoder if each signal that it reads has this many such readers. */
  private static final int LEAST_SHARING = 2;

  private final Board board;
  private final LiveGraph graph;
  private final BitSet offered = new BitSet();

  Cones(Board board) {
    this.board = board;
    graph = board.graph;
  }

  /** The cone that holds a LUT, if it is large and new. */
  Optional<Region> above(int seed) {
    int root = seed;
    while (graph.readerCount(root) == 1 && board.growth.isFree(graph.reader(root, 0))) {
      root = graph.reader(root, 0);
    }
    if (offered.get(root)) {
      return Optional.empty();
    }
    int[] luts = board.sorted(cone(root));
    // What another worker holds could not be copied, so the cone waits for a later turn.
    if (read(new IntOpenHashSet(luts))
        .anyMatch(leaf -> graph.isLut(leaf) && !board.growth.isFree(leaf))) {
      return Optional.empty();
    }
    offered.set(root);
    return luts.length < LEAST_LUTS || board.outputsOf(luts).cardinality() > 1
        ? Optional.empty()
        : Optional.of(board.cutCone(luts, decoders(luts)));
  }

  private int[] cone(int root) {
    IntArrayList luts = IntArrayList.of(root);
    Int2IntOpenHashMap innerReaders = new Int2IntOpenHashMap();
    for (int i = 0; i < luts.size() && luts.size() < MOST_LUTS; i++) {
      for (int fanin : graph.fanins[luts.getInt(i)]) {
        if (innerReaders.addTo(fanin, 1) + 1 == graph.readerCount(fanin)
            && board.growth.isFree(fanin)) {
          luts.add(fanin);
        }
      }
    }
    return luts.toIntArray();
  }

  /** Only free LUTs, since the inner signals of a region that is out may go at any time. */
  private int[] decoders(int[] luts) {
    IntLinkedOpenHashSet inside = new IntLinkedOpenHashSet(luts);
    for (int level = 0; level < DECODER_LEVELS; level++) {
      int[] leaves = read(inside).filter(board.growth::isFree).toArray();
      Int2IntOpenHashMap readers = new Int2IntOpenHashMap();
      Arrays.stream(leaves)
          .flatMap(leaf -> Arrays.stream(graph.fanins[leaf]))
          .forEach(signal -> readers.addTo(signal, 1));
      Arrays.stream(leaves)
          .filter(
              leaf ->
                  Arrays.stream(graph.fanins[leaf])
                      .allMatch(signal -> readers.get(signal) >= LEAST_SHARING))
          .forEach(inside::add);
    }
    IntOpenHashSet known = new IntOpenHashSet(read(inside).toArray());
    for (int leaf : read(inside).toArray()) {
      absorb(leaf, DECODER_LEVELS, known, inside);
    }

    return inside.intStream().skip(luts.length).toArray();
  }

  /** The signals that some LUTs read from outside. */
  private IntStream read(IntSet inside) {
    return inside
        .intStream()
        .flatMap(lut -> Arrays.stream(graph.fanins[lut]))
        .distinct()
        .filter(leaf -> !inside.contains(leaf));
  }

  /**
   * Takes a LUT inside if it follows, within some levels, from signals that are there or are read
   * already.
   */
  private boolean absorb(int lut, int levels, IntSet known, IntSet inside) {
    boolean follows =
        levels > 0
            && board.growth.isFree(lut)
            && Arrays.stream(graph.fanins[lut])
                .allMatch(
                    fanin ->
                        known.contains(fanin)
                            || inside.contains(fanin)
                            || absorb(fanin, levels - 1, known, inside));
    if (follows) {
      inside.add(lut);
    }
    return follows;
  }
}
