package dev.canopy.internal.netlist.rules;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses LUTs over {@link DrawnLogic}, by area flow among a few cuts for each gate. */
final class DrawnCover {
  private static final int KEPT_CUTS = 8;
  private static final int KEPT_PARTS = 48;

  private record Cut(IntList leaves, int depth, double flow) {}

  private static final Comparator<Cut> FASTEST =
      Comparator.comparingInt(Cut::depth)
          .thenComparingInt(cut -> cut.leaves().size())
          .thenComparingDouble(Cut::flow);
  private static final Comparator<Cut> SMALLEST =
      Comparator.comparingDouble(Cut::flow)
          .thenComparingInt(cut -> cut.leaves().size())
          .thenComparingInt(Cut::depth);

  private final LutNetwork drawn;
  private final int k;
  private final IntUnaryOperator area;
  private final Int2IntMap given;
  private final List<List<Cut>> cuts = new ArrayList<>();

  /** For each node as a leaf, its least depth and its share of the area. */
  private final int[] depths;

  private final double[] flows;

  /**
   * Finds the cuts.
   *
   * @param area of a LUT, by its inputs
   * @param given the gates that have a LUT already, with its level
   * @param favoured gates that cost nothing as leaves, so that the cover stays near an earlier one
   */
  DrawnCover(
      LutNetwork drawn, int k, IntUnaryOperator area, Int2IntMap given, IntPredicate favoured) {
    this.drawn = drawn;
    this.k = k;
    this.area = area;
    this.given = given;
    depths = new int[drawn.size()];
    flows = new double[drawn.size()];
    int[] readers = new int[drawn.size()];
    IntStream.range(0, drawn.size())
        .flatMap(node -> Arrays.stream(drawn.fanins(node)))
        .forEach(fanin -> readers[fanin]++);
    for (int node = 0; node < drawn.size(); node++) {
      cuts.add(drawn.isGate(node) ? cutsOf(node) : List.of());
      if (given.containsKey(node)) {
        depths[node] = given.get(node);
      } else if (drawn.isGate(node)) {
        depths[node] = Collections.min(cuts.get(node), FASTEST).depth();
        flows[node] =
            favoured.test(node)
                ? 0
                : Collections.min(cuts.get(node), SMALLEST).flow() / Math.max(1, readers[node]);
      }
    }
  }

  /** How many LUTs a small cover of all outputs has. */
  static int luts(LutNetwork drawn, int k) {
    Map<Integer, Integer> wanted = new HashMap<>();
    Arrays.stream(drawn.outputs())
        .forEach(output -> wanted.put(Lit.node(output), Integer.MAX_VALUE));
    return new DrawnCover(drawn, k, width -> 1, new Int2IntOpenHashMap(), node -> false)
        .of(wanted)
        .size();
  }

  private List<Cut> cutsOf(int node) {
    List<Cut> parts = List.of(cut(IntList.of()));
    for (int fanin : drawn.fanins(node)) {
      List<IntList> below =
          Stream.concat(Stream.of(IntList.of(fanin)), cuts.get(fanin).stream().map(Cut::leaves))
              .toList();
      parts =
          best(
              parts.stream()
                  .flatMap(
                      part ->
                          below.stream()
                              .<IntList>map(
                                  more ->
                                      IntArrayList.toList(
                                          IntStream.concat(
                                                  part.leaves().intStream(), more.intStream())
                                              .distinct()
                                              .sorted())))
                  .filter(leaves -> leaves.size() <= k)
                  .distinct()
                  .map(this::cut)
                  .toList(),
              KEPT_PARTS);
    }
    Cut own = cut(IntArrayList.wrap(drawn.fanins(node)));
    return best(Stream.concat(parts.stream(), Stream.of(own)).toList(), KEPT_CUTS);
  }

  private static List<Cut> best(List<Cut> all, int most) {
    return Stream.of(FASTEST, SMALLEST)
        .flatMap(order -> all.stream().sorted(order).limit(most))
        .distinct()
        .toList();
  }

  private Cut cut(IntList leaves) {
    return new Cut(
        leaves,
        1 + leaves.intStream().map(leaf -> depths[leaf]).max().orElse(0),
        area.applyAsInt(leaves.size()) + leaves.intStream().mapToDouble(leaf -> flows[leaf]).sum());
  }

  /** The leaves of each new LUT. {@code wanted} has the roots, each with the level to aim at. */
  NavigableMap<Integer, int[]> of(Map<Integer, Integer> wanted) {
    NavigableMap<Integer, Integer> open = new TreeMap<>(wanted);
    NavigableMap<Integer, int[]> chosen = new TreeMap<>();
    while (!open.isEmpty()) {
      Map.Entry<Integer, Integer> next = open.pollLastEntry();
      int node = next.getKey();
      if (drawn.isGate(node) && !given.containsKey(node)) {
        int due = Math.max(next.getValue(), depths[node]);
        Cut cut =
            cuts.get(node).stream()
                .filter(own -> own.depth() <= due)
                .min(
                    Comparator.<Cut>comparingDouble(
                            own ->
                                own.flow()
                                    - own.leaves()
                                        .intStream()
                                        .filter(open::containsKey)
                                        .mapToDouble(leaf -> flows[leaf])
                                        .sum())
                        .thenComparing(SMALLEST))
                .orElseThrow();
        chosen.put(node, cut.leaves().toIntArray());
        cut.leaves().intStream().forEach(leaf -> open.merge(leaf, due - 1, Math::min));
      }
    }
    return chosen;
  }
}
