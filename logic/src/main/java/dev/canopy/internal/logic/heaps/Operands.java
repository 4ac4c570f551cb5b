package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.algebra.Monomial;
import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.ints.IntSortedSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Rewrites the bits of a heap further, as products of operands. A partial product is a small
 * function of <em>hubs</em>, the signals with many readers. Where a multiplier is recoded, some
 * hubs are selectors or the bits of a multiple. Those are rewritten too, until each term has two
 * factors. For one thread.
 */
final class Operands {
  private static final int HUB_READERS = 4;
  private static final int MOST_PRODUCT_GATES = 24;
  private static final int MOST_SHARED_GATES = 60;
  private static final int MOST_EDGE_GATES = 12;

  /** A digit of radix 8 reads so many bits. */
  private static final int MOST_DIGIT_BITS = 4;

  private static final int MOST_CUTS = 60;
  private static final int MOST_SELECTOR_GATES = 48;
  private static final int MOST_GROWTH = 100;
  private static final int MOST_TRIED_GROWTH = 4;
  private static final int SPARE_TERMS = 200;

  final Polynomial sum;
  final IntList order;
  final IntList spared = new IntArrayList();
  private final AdderForm form;
  private final int mostTerms;

  private Operands(AdderForm form, Polynomial bits, IntList order, boolean whole) {
    this.form = form;
    this.order = new IntArrayList(order);
    sum = bits.copy();
    mostTerms = (whole ? MOST_GROWTH : MOST_TRIED_GROWTH) * bits.terms().size();
  }

  /**
   * Nothing if the bits are no products, or many terms keep more factors. Recoded rows only cancel
   * if the heap is {@code whole}.
   */
  static Optional<Operands> of(AdderForm form, Polynomial bits, IntList order, boolean whole) {
    return of(new Operands(form, bits, order, whole), false)
        .or(() -> of(new Operands(form, bits, order, whole), true));
  }

  private static Optional<Operands> of(Operands operands, boolean shared) {
    if (shared) {
      operands.sharedProducts();
    } else {
      operands.products();
    }
    if (operands.sum.terms().size() > operands.mostTerms) {
      return Optional.empty();
    }
    operands.selectors();
    operands.multiples();
    operands.edges();
    return Optional.of(operands).filter(own -> !own.spared.isEmpty() && hasMostly(2, own.sum));
  }

  /** Whether few terms have more than so many factors. */
  static boolean hasMostly(int factors, Polynomial sum) {
    return 8 * sum.terms().keySet().stream().filter(term -> term.degree() > factors).count()
        <= sum.terms().size();
  }

  private void rewrite(IntSortedSet gates) {
    for (int gate : gates.toIntArray()) {
      if (sum.terms().size() <= mostTerms && sum.has(gate)) {
        form.rewrite(sum, gate);
        order.add(gate);
      }
    }
  }

  private boolean pays(IntSortedSet gates) {
    int most =
        SPARE_TERMS
            + MOST_TRIED_GROWTH * gates.intStream().map(gate -> sum.with(gate).size()).sum();
    return sum.growth(
            gates,
            part ->
                gates
                    .intStream()
                    .takeWhile(any -> part.terms().size() <= most)
                    .forEachOrdered(gate -> form.rewrite(part, gate)))
        <= 0;
  }

  /**
   * The gates from a root down to some leaves. Nothing if they are too many, or an input is no
   * leaf.
   */
  private Optional<IntSortedSet> cone(int root, IntPredicate isLeaf, int most) {
    IntSortedSet gates = form.latestFirst();
    for (IntArrayList open = IntArrayList.of(root); !open.isEmpty(); ) {
      Step.NODE.spend(4);
      int node = open.popInt();
      if (!form.graph.isGate(node) || gates.size() > most) {
        return Optional.empty();
      }
      if (gates.add(node)) {
        Arrays.stream(form.graph.fanins(node)).filter(isLeaf.negate()).forEach(open::add);
      }
    }
    return Optional.of(gates);
  }

  private IntStream leaves(IntSet gates) {
    return gates
        .intStream()
        .flatMap(gate -> Arrays.stream(form.graph.fanins(gate)))
        .filter(node -> !gates.contains(node))
        .distinct();
  }

  static boolean isHub(AdderForm form, int node) {
    return form.readers[node]
            .intStream()
            .map(reader -> form.adderOf(reader).map(Adder::carry).orElse(-reader))
            .distinct()
            .limit(HUB_READERS)
            .count()
        >= (form.graph.isGate(node) ? HUB_READERS : 2);
  }

  private boolean isInLongTerm(int node) {
    return sum.with(node).stream().anyMatch(term -> term.degree() > 2);
  }

  /**
   * Where a sign is extended, products and their sums have many readers too. Then only inputs count
   * as operands.
   */
  private void sharedProducts() {
    IntSortedSet gates = form.latestFirst();
    for (int bit : sum.variables()) {
      cone(bit, node -> !form.graph.isGate(node), MOST_SHARED_GATES)
          .ifPresent(
              own -> {
                gates.addAll(own);
                spared.add((int) leaves(own).count());
              });
    }
    rewrite(gates);
  }

  private void products() {
    IntSortedSet gates = form.latestFirst();
    for (int bit : sum.variables()) {
      if (!isHub(form, bit)) {
        cone(bit, node -> isHub(form, node), MOST_PRODUCT_GATES)
            .filter(
                own ->
                    own.intStream()
                        .noneMatch(
                            gate ->
                                form.adderOf(gate)
                                    .filter(
                                        adder ->
                                            adder.isFull()
                                                && form.fanout(Lit.node(adder.sum())) > 0)
                                    .isPresent()))
            .ifPresent(
                own -> {
                  gates.addAll(own);
                  spared.add((int) leaves(own).count());
                });
      }
    }
    rewrite(gates);
  }

  /**
   * The selectors of one digit are at least as many as the few signals that they all follow from.
   */
  private void selectors() {
    for (int hub : sum.variables()) {
      if (form.graph.isGate(hub) && isInLongTerm(hub)) {
        cuts(hub).stream()
            .skip(1)
            .map(this::above)
            .filter(gates -> gates.contains(hub) && surplus(gates) >= 0)
            .max(Comparator.comparingLong(this::surplus))
            .filter(this::pays)
            .ifPresent(this::rewrite);
      }
    }
  }

  /** By how many the variables get fewer if some gates are rewritten. */
  private long surplus(IntSortedSet gates) {
    return gates.intStream().filter(sum::has).count()
        - leaves(gates).filter(leaf -> !sum.has(leaf)).count();
  }

  /** The nearest first. On the way to one, a cut may have a few leaves more. */
  private List<IntSet> cuts(int root) {
    List<IntSet> cuts = new ArrayList<>(List.of(IntSet.of(root)));
    for (int i = 0; i < cuts.size() && cuts.size() < MOST_CUTS; i++) {
      for (int leaf : cuts.get(i).intStream().filter(form.graph::isGate).sorted().toArray()) {
        Step.TABLE.spend(1);
        IntSet deeper = new IntArraySet(cuts.get(i));
        deeper.remove(leaf);
        Arrays.stream(form.graph.fanins(leaf)).forEach(deeper::add);
        if (deeper.size() <= MOST_DIGIT_BITS + 1 && !cuts.contains(deeper)) {
          cuts.add(deeper);
        }
      }
    }
    return cuts.stream().filter(cut -> cut.size() <= MOST_DIGIT_BITS).toList();
  }

  /** The variables that follow from a cut alone, with the gates between. */
  private IntSortedSet above(IntSet cut) {
    IntArrayList reached = new IntArrayList(cut);
    IntSet known = new IntOpenHashSet(cut);
    for (int i = 0; i < reached.size() && reached.size() < MOST_SELECTOR_GATES; i++) {
      IntList readers = form.readers[reached.getInt(i)];
      Step.NODE.spend(readers.size());
      for (int j = 0; j < readers.size(); j++) {
        int[] fanins = form.graph.fanins(readers.getInt(j));
        if (known.contains(fanins[0])
            && known.contains(fanins[1])
            && Arrays.stream(fanins).allMatch(known::contains)
            && known.add(readers.getInt(j))) {
          reached.add(readers.getInt(j));
        }
      }
    }
    IntSortedSet gates = form.latestFirst();
    reached
        .intStream()
        .skip(cut.size())
        .filter(sum::has)
        .forEach(root -> cone(root, cut::contains, MOST_SELECTOR_GATES).ifPresent(gates::addAll));
    return gates;
  }

  /** Each bit of a multiple follows from bits of the operand, and from one carry. */
  private void multiples() {
    IntSortedSet open = form.latestFirst();
    Arrays.stream(sum.variables()).filter(form.graph::isGate).forEach(open::add);
    // If the chain has a gap, each further carry doubles the terms.
    for (int most = 2 * sum.terms().size(); !open.isEmpty() && sum.terms().size() < most; ) {
      int node = open.firstInt();
      open.remove(node);
      overOneCarry(node, leaf -> form.adderOf(leaf).isPresent())
          .or(() -> overOneCarry(node, leaf -> form.fanout(leaf) > 1))
          .filter(
              gates ->
                  isInLongTerm(node)
                      || (sum.has(node) && leaves(gates).filter(this::isInLongTerm).count() > 2))
          .ifPresent(
              gates -> {
                rewrite(gates);
                leaves(gates).filter(form.graph::isGate).forEach(open::add);
              });
    }
  }

  private Optional<IntSortedSet> overOneCarry(int node, IntPredicate isCarry) {
    return cone(node, isCarry.or(sum::has), MOST_EDGE_GATES)
        .filter(gates -> leaves(gates).filter(leaf -> !sum.has(leaf)).count() <= 1);
  }

  /** At the ends of rows, the design has simplified the products. */
  private void edges() {
    IntSortedSet variables = form.latestFirst();
    Arrays.stream(sum.variables()).filter(form.graph::isGate).forEach(variables::add);
    IntSet factors =
        IntOpenHashSet.toSet(
            sum.terms().keySet().stream()
                .filter(term -> term.degree() > 1)
                .flatMapToInt(Monomial::variables));
    List<IntSortedSet> cones =
        variables
            .intStream()
            .filter(any -> hasMostly(2, sum))
            .mapToObj(node -> cone(node, factors::contains, MOST_PRODUCT_GATES))
            .flatMap(Optional::stream)
            .toList();
    IntSortedSet all = form.latestFirst();
    cones.forEach(all::addAll);
    // Some only cancel together.
    Stream.concat(Stream.of(all), cones.stream())
        .filter(gates -> !gates.isEmpty() && sum.has(gates.firstInt()) && pays(gates))
        .forEachOrdered(this::rewrite);
  }
}
