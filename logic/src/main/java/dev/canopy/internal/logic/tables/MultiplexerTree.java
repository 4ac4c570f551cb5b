package dev.canopy.internal.logic.tables;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Builds logic afresh from its truth tables, at a depth that follows from the number of inputs
 * alone. Each LUT of the first level holds a piece of a table, and multiplexers pick among those.
 * Equal pieces are shared, but the tree can be huge. For one thread.
 */
public final class MultiplexerTree {
  private static final int WIDEST = 6;
  private static final int INFLUENCE_WORDS = 4;

  private final LutNetworkBuilder builder;
  private final int[] order;
  private final int k;
  private final int most;
  private final BooleanSupplier stop;
  private final Long2IntOpenHashMap pieces = new Long2IntOpenHashMap();
  private final Map<IntList, Integer> multiplexers = new HashMap<>();

  private MultiplexerTree(int[] order, int k, int most, BooleanSupplier stop) {
    this.most = most;
    this.stop = stop;
    this.order = order;
    this.k = Math.min(WIDEST, k);
    builder = new LutNetworkBuilder(order.length);
  }

  /** The selects of a multiplexer that fits a LUT of at least three inputs. */
  private static int selects(int k) {
    return k < WIDEST ? 1 : 2;
  }

  /** The most levels that it has. */
  public static int depth(int inputs, int k) {
    return 1 + (Math.max(0, inputs - Math.min(WIDEST, k)) + selects(k) - 1) / selects(k);
  }

  /** Nothing if it takes more LUTs than {@code most}, or is stopped. */
  public static Optional<LutNetwork> of(Aig logic, int k, int most, BooleanSupplier stop) {
    MultiplexerTree tree = new MultiplexerTree(byInfluence(logic), k, most, stop);
    return TruthTables.of(logic, tree.order, stop)
        .flatMap(
            tables -> {
              int[] outputs = new int[tables.size()];
              for (int output = 0; output < outputs.length; output++) {
                outputs[output] = tree.add(tables.get(output));
                if (outputs[output] < 0) {
                  return Optional.empty();
                }
              }
              return Optional.of(tree.builder.build(outputs));
            });
  }

  /**
   * The inputs that change the fewest outputs come first. The pieces over those are most often
   * equal.
   */
  private static int[] byInfluence(Aig logic) {
    SplittableRandom random = new SplittableRandom(1);
    int[] changes = new int[logic.inputs()];
    for (int round = 0; round < INFLUENCE_WORDS; round++) {
      long[] values = random.longs(logic.size()).toArray();
      values[0] = 0;
      logic.simulate(values);
      for (int input = 0; input < changes.length; input++) {
        long[] flipped = values.clone();
        flipped[input + 1] ^= -1L;
        logic.simulate(flipped);
        changes[input] +=
            Arrays.stream(logic.outputs())
                .map(Lit::node)
                .map(node -> Long.bitCount(values[node] ^ flipped[node]))
                .sum();
      }
    }
    int[] order = IntStream.range(0, changes.length).toArray();
    IntArrays.stableSort(order, (a, b) -> Integer.compare(changes[a], changes[b]));
    return order;
  }

  /** Returns its literal, or -1 if it is given up. */
  private int add(long[] table) {
    int low = Math.min(k, order.length);
    int[] literals = new int[1 << (order.length - low)];
    Step.NODE.spend(4L * literals.length);
    Arrays.setAll(
        literals,
        i ->
            pieces.computeIfAbsent(
                (table[(i << low) >> 6] >>> (i << low)) & (-1L >>> (Long.SIZE - (1 << low))),
                (long piece) ->
                    builder.add(
                        inputs(0, low).toArray(),
                        Truth.of(low, minterm -> ((piece >> minterm) & 1) != 0))));
    IntList level = IntArrayList.wrap(literals);
    for (int place = low; place < order.length && !isOver(); place += selects(k)) {
      level = picked(level, inputs(place, Math.min(order.length, place + selects(k))).toArray());
    }
    return isOver() ? -1 : level.getInt(0);
  }

  private boolean isOver() {
    return builder.size() > most || stop.getAsBoolean();
  }

  private IntStream inputs(int from, int to) {
    return Arrays.stream(order, from, to).map(input -> Lit.of(input + 1));
  }

  private IntList picked(IntList literals, int[] selects) {
    int ways = 1 << selects.length;
    long[] table =
        Truth.of(
            selects.length + ways,
            minterm -> ((minterm >> (selects.length + minterm % ways)) & 1) != 0);
    IntList picked = new IntArrayList();
    for (int first = 0; first < literals.size() && builder.size() <= most; first += ways) {
      IntList pins = new IntArrayList(selects);
      pins.addAll(literals.subList(first, first + ways));
      picked.add(
          multiplexers
              .computeIfAbsent(pins, any -> builder.add(pins.toIntArray(), table))
              .intValue());
    }
    return picked;
  }
}
