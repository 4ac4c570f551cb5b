package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.algebra.Identity;
import dev.canopy.internal.logic.algebra.Monomial;
import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.ints.IntSortedSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Rewrites a word down to the bits that enter its heap. An adder whose carry has twice the weight
 * of its sum leaves no product, and goes first. Where a tool has mixed the gates of adders,
 * products appear, and cancel a few gates further down. There the gate goes first that adds the
 * fewest terms. For one thread.
 */
final class Rewriter {
  /** If so many products are left, the gates are no heap. */
  private static final int MOST_PRODUCTS = 1500;

  private static final int DEEPEST_PRODUCT = 2;
  private static final int MOST_EXCLUSIVE = 3;

  final IntList word;
  final Polynomial sum;

  /** The gates that have been rewritten. */
  final IntList order = new IntArrayList();

  private final AdderForm form;
  private final BitSet due;

  /**
   * For each gate that is left, by the node that stands for it, the pins of such gates that read
   * it.
   */
  private final Int2IntOpenHashMap readers = new Int2IntOpenHashMap();

  private final IntSortedSet ready;
  private final IntSortedSet tangled;

  /**
   * Those of the {@code gates} that are not {@code due} are adders, and only rewritten if the sum
   * has both their results.
   */
  Rewriter(AdderForm form, IntList word, IntSet gates, BitSet due) {
    this.form = form;
    this.due = due;
    this.word = word;
    sum = new Polynomial(word.size());
    sum.addWord(word, 1);
    ready = form.latestFirst();
    tangled = form.latestFirst();
    gates.intStream().map(this::head).forEach(head -> readers.put(head, 0));
    readers
        .keySet()
        .intStream()
        .flatMap(this::fanins)
        .boxed()
        .toList()
        .forEach(fanin -> readers.addTo(fanin.intValue(), 1));
    readers.keySet().intStream().filter(head -> readers.get(head) == 0).forEach(ready::add);
  }

  /** An adder goes by its carry. */
  private int head(int node) {
    return form.adderOf(node).map(adder -> Lit.node(adder.carry())).orElse(node);
  }

  private IntList results(int head) {
    return form.adderOf(head)
        .map(adder -> IntArrayList.toList(adder.results()))
        .orElseGet(() -> IntArrayList.of(head));
  }

  private IntStream fanins(int head) {
    return Arrays.stream(form.graph.fanins(head)).map(this::head).filter(readers::containsKey);
  }

  /** Returns whether it has come through. */
  boolean run() {
    while (!ready.isEmpty() || !tangled.isEmpty()) {
      if (ready.isEmpty()) {
        openProducts();
      }
      int head = ready.isEmpty() ? cheapest() : ready.firstInt();
      if (ready.remove(head) && isTangled(head)) {
        tangled.add(head);
        continue;
      }
      tangled.remove(head);
      if (due.get(head) || results(head).intStream().allMatch(sum::has)) {
        results(head)
            .intStream()
            .forEach(
                gate -> {
                  form.rewrite(sum, gate);
                  order.add(gate);
                });
        dropImpossible(head);
      }
      fanins(head).filter(fanin -> readers.addTo(fanin, -1) == 1).forEach(ready::add);
      if (sum.terms().size() > sum.bits + order.size() + MOST_PRODUCTS) {
        return false;
      }
    }
    return true;
  }

  /**
   * Tools join carries by OR where they exclude each other. Such products would never cancel, or
   * only far below.
   */
  private void dropImpossible(int head) {
    for (int fanin : form.graph.fanins(head)) {
      for (Monomial term : sum.with(fanin)) {
        for (int size = 2;
            size <= Math.min(term.degree(), MOST_EXCLUSIVE) && term.degree() <= 2 * MOST_EXCLUSIVE;
            size++) {
          parts(term, size)
              .filter(any -> sum.coefficient(term).signum() != 0)
              .mapToInt(form::exclusion)
              .filter(node -> node != 0)
              .findFirst()
              .ifPresent(
                  node -> {
                    Identity.apply(sum, -node, form.graph);
                    order.add(-node);
                  });
        }
      }
    }
  }

  private static Stream<Monomial> parts(Monomial term, int size) {
    return IntStream.range(0, 1 << term.degree())
        .filter(subset -> Integer.bitCount(subset) == size)
        .mapToObj(
            subset ->
                Monomial.of(
                    IntStream.range(0, term.degree())
                        .filter(i -> ((subset >> i) & 1) != 0)
                        .map(term::variable)
                        .toArray()));
  }

  private boolean isTangled(int head) {
    return results(head)
        .intStream()
        .anyMatch(gate -> sum.with(gate).stream().anyMatch(term -> term.degree() > 1));
  }

  /**
   * A tool may have used that some partial products exclude each other. That only shows in their
   * factors.
   */
  private void openProducts() {
    for (int node :
        tangled
            .intStream()
            .flatMap(head -> results(head).intStream())
            .mapToObj(sum::with)
            .flatMap(List::stream)
            .flatMapToInt(Monomial::variables)
            .distinct()
            .toArray()) {
      open(node, DEEPEST_PRODUCT);
    }
  }

  private void open(int node, int depth) {
    if (depth > 0
        && form.graph.isGate(node)
        && !readers.containsKey(head(node))
        && !Operands.isHub(form, node)
        && sum.has(node)) {
      form.rewrite(sum, node);
      order.add(node);
      Arrays.stream(form.graph.fanins(node)).forEach(fanin -> open(fanin, depth - 1));
    }
  }

  private int cheapest() {
    return tangled
        .intStream()
        .mapToObj(
            head ->
                Map.entry(
                    head,
                    sum.growth(
                        results(head),
                        part ->
                            results(head).intStream().forEach(gate -> form.rewrite(part, gate)))))
        .min(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
  }
}
