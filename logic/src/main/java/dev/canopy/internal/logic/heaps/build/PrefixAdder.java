package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.netlist.Lit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Adds the last two rows of a heap by a Sklansky tree. Its radix fills a LUT, and the blocks that
 * arrive late lie near its root. For one thread.
 */
final class PrefixAdder {
  /** Blocks that are earlier by more levels than this count the same. */
  private static final int MOST_LEAD = 8;

  /**
   * The carry out of some columns, without a carry in and with one. They have no literal among the
   * adders.
   */
  private record Span(Bit without, Bit with) {}

  private static final Span EMPTY = new Span(Bit.ZERO, Bit.ONE);

  private final TwoCircuits circuits;
  private final int radix;

  private PrefixAdder(TwoCircuits circuits) {
    this.circuits = circuits;
    radix = (circuits.k + 1) / 2;
  }

  static List<Bit> sum(TwoCircuits circuits, BitHeap heap) {
    return new PrefixAdder(circuits)
        .sum(IntStream.range(0, heap.width).mapToObj(column -> heap.take(column, 2)).toList());
  }

  private Bit lut(IntPredicate onSet, Bit... bits) {
    return circuits.standingFor(Lit.FALSE, onSet, List.of(bits));
  }

  private List<Bit> sum(List<List<Bit>> columns) {
    List<Span> blocks = new ArrayList<>();
    List<Span> within = new ArrayList<>();
    int[] blockOf = new int[columns.size()];
    Span open = EMPTY;
    for (List<Bit> column : columns) {
      if (!open.equals(EMPTY)
          && !circuits.fit(List.of(open.without(), open.with(), column.get(0), column.get(1)))) {
        blocks.add(new Span(circuits.solid(open.without()), circuits.solid(open.with())));
        open = EMPTY;
      }
      blockOf[within.size()] = blocks.size();
      within.add(open);
      open = new Span(carry(column, open.without()), carry(column, open.with()));
    }
    prefixes(blocks);
    List<Bit> sum = new ArrayList<>();
    int carry = Lit.FALSE;
    for (int i = 0; i < columns.size(); i++) {
      List<Bit> column = columns.get(i);
      int[] results = circuits.adder(column.get(0).adders(), column.get(1).adders(), carry);
      carry = results[1];
      Bit half = lut(minterm -> minterm == 1 || minterm == 2, column.get(0), column.get(1));
      Bit into = blockOf[i] == 0 ? Bit.ZERO : blocks.get(blockOf[i] - 1).without();
      sum.add(
          circuits.standingFor(
              results[0],
              minterm -> picked(minterm, 1) != (minterm >= 8),
              List.of(into, within.get(i).without(), within.get(i).with(), half)));
    }
    return sum;
  }

  private Bit carry(List<Bit> column, Bit into) {
    return lut(minterm -> Integer.bitCount(minterm) > 1, column.get(0), column.get(1), into);
  }

  /** The last carry, if the minterm has a carry and then both of each of some spans. */
  private static boolean picked(int minterm, int spans) {
    int carry = minterm & 1;
    for (int i = 0; i < spans; i++) {
      carry = ((minterm >> (1 + 2 * i)) | (carry & (minterm >> (2 + 2 * i)))) & 1;
    }
    return carry != 0;
  }

  /** Lets each span start at the first. */
  private void prefixes(List<Span> spans) {
    if (spans.size() < 2) {
      return;
    }
    List<Span> lasts = new ArrayList<>();
    for (List<Span> part : parts(spans)) {
      prefixes(part);
      Span last = part.get(part.size() - 1);
      part.replaceAll(
          own ->
              lasts.isEmpty()
                  ? own
                  : new Span(
                      joined(lasts.get(0).without(), lasts, own),
                      joined(lasts.get(0).with(), lasts, own)));
      lasts.add(last);
    }
  }

  private Bit joined(Bit first, List<Span> lower, Span own) {
    Bit[] bits =
        Stream.concat(
                Stream.of(first),
                Stream.concat(lower.stream().skip(1), Stream.of(own))
                    .flatMap(span -> Stream.of(span.without(), span.with())))
            .toArray(Bit[]::new);
    return circuits.solid(lut(minterm -> picked(minterm, lower.size()), bits));
  }

  /**
   * Each has about the same share of the tree's leaves, where a block that is a level later counts
   * as so many.
   */
  private List<List<Span>> parts(List<Span> spans) {
    int[] levels =
        spans.stream()
            .mapToInt(span -> Math.max(circuits.ready(span.without()), circuits.ready(span.with())))
            .toArray();
    int latest = Arrays.stream(levels).max().orElseThrow();
    long[] weights =
        Arrays.stream(levels)
            .mapToLong(
                level -> (long) StrictMath.pow(radix, Math.max(0, MOST_LEAD + level - latest)))
            .toArray();
    long rest = Arrays.stream(weights).sum();
    List<List<Span>> parts = new ArrayList<>();
    for (int from = 0, left = Math.min(radix, spans.size()); left > 0; left--) {
      int to = from + 1;
      long taken = weights[from];
      while (to <= spans.size() - left
          && (left == 1 || (2 * taken + weights[to]) * left <= 2 * rest)) {
        taken += weights[to++];
      }
      parts.add(spans.subList(from, to));
      rest -= taken;
      from = to;
    }
    return parts;
  }
}
