package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.resub.TwoLuts;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.family.Family;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Remaps along the critical paths of a placement. A LUT takes in the one that makes it late, as one
 * LUT or as two with the late signals on top; or it gets a copy of that one where the wires are
 * shortest. For one thread.
 */
final class Rework {
  // What a change must gain, and one more cell, over the delay of the shortest wire.
  private static final double LEAST_GAIN = 0.1;
  private static final double CELL_PRICE = 0.25;

  /** The node by which a function reads its helper. */
  private static final int HELPER = Integer.MAX_VALUE / 4;

  /**
   * A new function for a LUT, perhaps with a helper in a tile. Their nodes are signals plus one.
   */
  private record Change(LutFunction function, Optional<LutFunction> helper, int tile, int cost) {}

  private final LayoutEdit edit;
  private final SplittableRandom random;

  Rework(LayoutEdit edit, SplittableRandom random) {
    this.edit = edit;
    this.random = random;
  }

  void run() {
    for (int signal : edit.critical(edit.luts.keySet())) {
      Layout.Lut lut = requireNonNull(edit.luts.get(signal));
      int tile = Grid.tileOf(lut.place());
      if (edit.isUntouched(signal)) {
        lut.inputs()
            .boxed()
            .max(Comparator.comparingInt(read -> edit.reach(read, tile)))
            .filter(edit::isUntouched)
            .map(edit.luts::get)
            .ifPresent(late -> change(lut, late, tile));
      }
    }
  }

  private void change(Layout.Lut lut, Layout.Lut late, int tile) {
    boolean frees = edit.readers(late.output()) == 1;
    changes(lut, late, tile, frees).stream()
        .filter(change -> change.cost() < edit.slacks.arrival(lut.output()) - LEAST_GAIN * edit.hop)
        .min(Comparator.comparingInt(Change::cost))
        .ifPresent(
            best -> {
              edit.room -= (best.helper().isPresent() ? 1 : 0) - (frees ? 1 : 0);
              LutFunction function =
                  best.helper()
                      .map(
                          helper ->
                              best.function()
                                  .reading(HELPER, 1 + edit.add(late.name(), helper, best.tile())))
                      .orElse(best.function());
              edit.put(Layout.Lut.of(lut.name(), lut.output(), function, lut.place()));
              edit.touch(lut.output());
              if (frees) {
                edit.touch(late.output());
              }
            });
  }

  private List<Change> changes(Layout.Lut lut, Layout.Lut late, int tile, boolean frees) {
    int[] leaves =
        IntStream.concat(lut.inputs(), late.inputs())
            .filter(leaf -> leaf != late.output())
            .distinct()
            .toArray();
    IntArrays.stableSort(
        leaves, (a, b) -> Integer.compare(edit.reach(b, tile), edit.reach(a, tile)));
    long[] table = new long[Truth.words(leaves.length)];
    Arrays.setAll(
        table,
        word -> {
          IntToLongFunction leaf =
              signal ->
                  signal < 0
                      ? 0
                      : Truth.variableWord(IntArrayList.wrap(leaves).indexOf(signal), word);
          return value(
              lut,
              signal -> signal == late.output() ? value(late, leaf) : leaf.applyAsLong(signal));
        });
    List<Change> changes = new ArrayList<>();
    LutFunction merged =
        LutFunction.reduced(Arrays.stream(leaves).map(leaf -> leaf + 1).toArray(), table);
    if (merged.fanins.length <= Family.K) {
      changes.add(new Change(merged, Optional.empty(), 0, ready(merged, tile, 0)));
    } else if (frees || edit.room > 0) {
      UnaryOperator<LutFunction> onNodes =
          own ->
              LutFunction.reduced(
                  Arrays.stream(own.fanins)
                      .map(variable -> variable == leaves.length ? HELPER : leaves[variable] + 1)
                      .toArray(),
                  own.table);
      for (int count = 1; count < Family.K; count++) {
        TwoLuts.of(table, leaves.length, Family.K, (1 << count) - 1, random)
            .ifPresent(
                two ->
                    changes.add(
                        placed(
                            onNodes.apply(two.outer()), onNodes.apply(two.helper()), tile, frees)));
      }
      if (!frees) {
        changes.add(
            placed(
                lut.function().reading(late.output() + 1, HELPER), late.function(), tile, false));
      }
    }
    return changes;
  }

  private static long value(Layout.Lut lut, IntToLongFunction signals) {
    return Truth.evaluate(
        new long[] {lut.table()}, lut.reads().intStream().mapToLong(signals).toArray(), Family.K);
  }

  /** {@code helper} is when that reaches the tile. */
  private int ready(LutFunction function, int tile, int helper) {
    return edit.through(
        Arrays.stream(function.fanins)
            .map(node -> node == HELPER ? helper : edit.reach(node - 1, tile)));
  }

  /**
   * The helper goes where it makes the LUT earliest: around that, or around one of its own fanins.
   */
  private Change placed(LutFunction outer, LutFunction helper, int tile, boolean frees) {
    PlacedGraph graph = edit.graph;
    return IntStream.concat(
            IntStream.of(tile),
            Arrays.stream(helper.fanins)
                .map(node -> graph.driver(node - 1))
                .filter(cell -> cell != PlacedGraph.NO_CELL)
                .map(graph::tile))
        .flatMap(near -> edit.fixtures.grid.around(near, 1))
        .distinct()
        // Among places that are early enough, the nearest.
        .mapToObj(
            place ->
                new Change(
                    outer,
                    Optional.of(helper),
                    place,
                    ready(outer, tile, ready(helper, place, 0) + graph.between(place, tile))
                        + edit.crowding(place)
                        + graph.between(place, tile) / 32
                        + (frees ? 0 : (int) (CELL_PRICE * edit.hop))))
        .min(Comparator.comparingInt(Change::cost))
        .orElseThrow();
  }
}
