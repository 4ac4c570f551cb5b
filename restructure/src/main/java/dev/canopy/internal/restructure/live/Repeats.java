package dev.canopy.internal.restructure.live;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;

/** Cuts a region together with the other places where the same logic occurs. */
final class Repeats {
  private static final int MOST_COPIES = 256;
  private static final int TRIED_PARTNERS = 4;
  private static final int LEAST_LUTS = 16;
  private static final double EARLY_VISITS = 2.5;

  /**
   * Of the size that was wanted, a piece needs this part. Until it has had some visits, its copies
   * count too.
   */
  private static final double LEAST_SHARE = 0.2;

  /**
   * Where copies differ in many LUTs, the common piece is full of holes, and nearly all of it is
   * outputs that must stay.
   */
  private static final double MOST_OUTPUTS = 0.5;

  private Repeats() {}

  /** Regions of equal logic around a seed and its twins; none if no large enough piece repeats. */
  static List<Region> around(Board board, int seed, int size, SplittableRandom random) {
    int[] candidates = board.twins.candidates(seed, MOST_COPIES, random);
    int[] piece = {};
    for (int i = 0; i < Math.min(TRIED_PARTNERS, candidates.length) && piece.length < size; i++) {
      int[] grown =
          board
              .growth
              .within(seed, size, board.twins.match(seed, candidates[i])::extend, random)
              .toIntArray();
      piece = grown.length > piece.length ? grown : piece;
    }

    if (piece.length < LEAST_LUTS) {
      return List.of();
    }
    List<int[]> copies = copies(board, piece, candidates);
    if (piece.length * (board.prospects.visits(piece) < EARLY_VISITS ? copies.size() : 1)
        < LEAST_SHARE * size) {
      return List.of();
    }
    BitSet outputs = new BitSet();
    copies.forEach(copy -> outputs.or(board.outputsOf(copy)));
    if (outputs.cardinality() > MOST_OUTPUTS * piece.length) {
      return List.of();
    }
    double share = random.nextDouble();
    List<Region> regions = new ArrayList<>();
    for (int[] copy : copies) {
      Region region = board.cut(copy, outputs, share);
      // This comparison is what lets one proof stand for all the copies.
      if (regions.isEmpty() || region.task().logic().isSameAs(regions.get(0).task().logic())) {
        regions.add(region);
      } else {
        board.release(region);
      }
    }
    return regions;
  }

  /** The piece and those of its images that overlap no other, each with fanins before readers. */
  private static List<int[]> copies(Board board, int[] piece, int[] candidates) {
    int[] own = board.sorted(piece.clone());
    List<int[]> copies = new ArrayList<>(List.of(own));
    IntOpenHashSet used = new IntOpenHashSet(piece);
    for (int candidate : candidates) {
      Twins.Match match = board.twins.match(piece[0], candidate);
      if (Arrays.stream(piece)
          .allMatch(lut -> match.extend(lut) && !used.contains(match.imageOf(lut)))) {
        int[] copy = Arrays.stream(own).map(match::imageOf).toArray();
        Arrays.stream(copy).forEach(used::add);
        copies.add(copy);
      }
    }
    return copies;
  }
}
