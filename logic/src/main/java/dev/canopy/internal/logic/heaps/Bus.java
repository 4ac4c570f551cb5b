package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Neighbouring outputs that a heap drives, but for the bits at their two ends. Tools mix the gates
 * of those most, since they have few inputs or a small range.
 *
 * @param column that of the lowest bit
 * @param gates those that the ends add to the heap
 */
record Bus(int column, IntList word, IntSet gates) {
  private static final int MOST_END_BITS = 6;
  private static final int MOST_END_GATES = 500;

  /** {@code results} are the literals that the heap's adders give, by their columns. */
  static Optional<Bus> around(AdderForm form, Map<Integer, IntSet> results) {
    int[] outputs = form.graph.outputs();
    List<Map.Entry<Integer, Integer>> known =
        results.entrySet().stream()
            .flatMap(
                column ->
                    column
                        .getValue()
                        .intStream()
                        .filter(literal -> form.isOutput(Lit.node(literal)))
                        .mapToObj(literal -> Map.entry(column.getKey(), literal)))
            .toList();
    if (2 * known.size() <= results.size()) {
      return Optional.empty();
    }
    Step.NODE.spend(outputs.length);
    Map.Entry<Integer, Integer> middle = known.get(known.size() / 2);
    int place =
        IntStream.range(0, outputs.length)
            .filter(i -> Lit.node(outputs[i]) == Lit.node(middle.getValue()))
            .findFirst()
            .orElseThrow();
    int offset = place - middle.getKey();
    // Among mixed gates, some adders are in the wrong column.
    int[] places =
        known.stream()
            .filter(
                bit ->
                    bit.getKey() + offset >= 0
                        && bit.getKey() + offset < outputs.length
                        && Lit.node(outputs[bit.getKey() + offset]) == Lit.node(bit.getValue()))
            .mapToInt(bit -> bit.getKey() + offset)
            .toArray();
    if (2 * places.length <= results.size()) {
      return Optional.empty();
    }
    int low = places[0];
    int high = places[places.length - 1];
    int top = high - offset;
    IntSet gates = new IntLinkedOpenHashSet();
    IntStream.range(low, Math.min(high, low + MOST_END_BITS))
        .filter(own -> Arrays.binarySearch(places, own) < 0)
        .flatMap(own -> cone(form, outputs[own]).intStream())
        .filter(form.graph::isGate)
        .forEach(gates::add);
    IntSet above =
        reached(
            results.entrySet().stream()
                .filter(column -> column.getKey() > top - MOST_END_BITS)
                .flatMapToInt(column -> column.getValue().intStream())
                .map(Lit::node),
            node -> form.isOutput(node) ? IntStream.empty() : form.readers[node].intStream());
    for (; high + 1 < outputs.length && above.contains(Lit.node(outputs[high + 1])); high++) {
      gates.addAll(above);
    }
    IntSet inputs = cone(form, outputs[low]);
    for (int left = MOST_END_BITS;
        left > 0 && low > 0 && form.graph.isGate(Lit.node(outputs[low - 1]));
        left--) {
      IntSet own = cone(form, outputs[low - 1]);
      if (own.isEmpty()
          || !own.intStream().allMatch(node -> form.graph.isGate(node) || inputs.contains(node))) {
        break;
      }
      own.intStream().filter(form.graph::isGate).forEach(gates::add);
      low--;
    }
    int phase = outputs[place] ^ middle.getValue();
    IntList word =
        IntArrayList.toList(Arrays.stream(outputs, low, high + 1).map(output -> output ^ phase));
    word.intStream().map(Lit::node).forEach(gates::add);
    return Optional.of(new Bus(low - offset, word, gates))
        .filter(
            any ->
                word.intStream().map(Lit::node).filter(form.graph::isGate).distinct().count()
                    == word.size());
  }

  private static IntSet cone(AdderForm form, int literal) {
    return reached(IntStream.of(Lit.node(literal)), node -> Arrays.stream(form.graph.fanins(node)));
  }

  /** None if they are too many. */
  private static IntSet reached(IntStream first, IntFunction<IntStream> next) {
    IntSet seen = new IntLinkedOpenHashSet();
    for (IntArrayList open = IntArrayList.toList(first);
        !open.isEmpty() && seen.size() <= MOST_END_GATES; ) {
      Step.NODE.spend(4);
      int node = open.popInt();
      if (seen.add(node)) {
        next.apply(node).forEach(open::add);
      }
    }
    return seen.size() > MOST_END_GATES ? IntSet.of() : seen;
  }
}
