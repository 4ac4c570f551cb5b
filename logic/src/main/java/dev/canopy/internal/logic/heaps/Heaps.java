package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.algebra.Monomial;
import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.logic.sums.Majorities;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The heaps of a design: popcounts, sums of several words, products and sums of products. They are
 * found by function, and are guesses until they are proved.
 *
 * @param drawn the design's gates, with some that the heaps need beside them
 * @param adders the same nodes, as the heaps' forms rewrite them
 * @param all with those that feed others first
 */
public record Heaps(LooseNetwork drawn, LooseNetwork adders, List<Heap> all) {
  /** A group that is no heap is cut down so many times. */
  private static final int MOST_CUTS = 16;

  /** {@code whole} says that it has not lost its low columns. */
  private record Group(Columns columns, int last, int cuts, boolean whole) {}

  /** {@code patterns} have refuted earlier guesses. Each is the inputs that are 1. */
  public static Heaps of(
      Aig aig,
      Majorities shapes,
      List<BitSet> patterns,
      SplittableRandom random,
      BooleanSupplier stop) {
    AdderForm form =
        new AdderForm(new AdderCandidates(aig, shapes, new Signatures(aig, patterns, random)));
    PriorityQueue<Group> open =
        new PriorityQueue<>(Comparator.comparingInt(Group::last).reversed());
    open.addAll(groups(form.adders, form, 0, true));
    List<Heap> heaps = new ArrayList<>();
    BitSet taken = new BitSet();
    while (!open.isEmpty() && !stop.getAsBoolean()) {
      Group group = open.remove();
      List<Adder> free =
          group.columns().places.keySet().stream()
              .filter(adder -> adder.results().noneMatch(taken::get))
              .toList();
      if (free.size() < group.columns().places.size()) {
        open.addAll(groups(free, form, group.cuts(), group.whole()));
        continue;
      }
      HeapReader reader = new HeapReader(form, group.columns(), HeapReader.Top.ADDERS);
      Optional<Heap> heap =
          another(reader, group, HeapReader.Top.OUTPUTS, form)
              .or(() -> heap(reader, form, group.whole()))
              .or(() -> another(reader, group, HeapReader.Top.JOINED, form))
              .or(() -> reader.innerWord().flatMap(inner -> heap(inner, form, group.whole())));

      if (heap.isPresent()) {
        heaps.add(0, heap.get());
        heap.get().forms().get(0).order().intStream().filter(step -> step > 0).forEach(taken::set);
      } else if (group.cuts() < MOST_CUTS) {
        List<List<Adder>> pieces = pieces(group.columns(), reader, form);
        boolean whole = group.whole() && reader.withoutLowColumns().isEmpty();
        // What is left beside a part has lost nothing that belongs to it.
        IntStream.range(0, pieces.size())
            .forEach(i -> open.addAll(groups(pieces.get(i), form, group.cuts() + 1 - i, whole)));
      }
    }
    return new Heaps(form.drawn, form.graph, heaps);
  }

  /** What to try in the place of a group that is no heap. */
  private static List<List<Adder>> pieces(Columns columns, HeapReader reader, AdderForm form) {
    return reader
        .withoutLowColumns()
        .or(reader::withoutDetours)
        .or(reader::withoutStrayCarries)
        .map(List::of)
        .or(
            () ->
                columns
                    .largestPart(form)
                    .filter(part -> Columns.of(part, form).stream().anyMatch(Columns::isTall))
                    .map(
                        part ->
                            List.of(
                                List.copyOf(part),
                                columns.places.keySet().stream()
                                    .filter(adder -> !part.contains(adder))
                                    .toList())))
        .orElse(List.of());
  }

  /** Some of them. */
  public Heaps only(Predicate<Heap> wanted) {
    return new Heaps(drawn, adders, all.stream().filter(wanted).toList());
  }

  private static List<Group> groups(List<Adder> adders, AdderForm form, int cuts, boolean whole) {
    return Columns.of(adders, form).stream()
        .filter(Columns::isTall)
        .map(
            own ->
                new Group(
                    own,
                    own.places.keySet().stream()
                        .mapToInt(adder -> form.rank[Lit.node(adder.carry())])
                        .max()
                        .orElseThrow(),
                    cuts,
                    whole))
        .toList();
  }

  private static Optional<Heap> another(
      HeapReader plain, Group group, HeapReader.Top top, AdderForm form) {
    return Optional.of(new HeapReader(form, group.columns(), top))
        .filter(other -> !other.isLike(plain))
        .flatMap(other -> heap(other, form, group.whole()));
  }

  private static Optional<Heap> heap(HeapReader reader, AdderForm form, boolean whole) {
    return reader
        .sum()
        .map(bits -> heap(bits.word, bits.sum, bits.order, form, whole))
        .filter(own -> !own.forms().isEmpty());
  }

  private static Heap heap(
      IntList word, Polynomial bits, IntList order, AdderForm form, boolean whole) {
    return new Heap(
        word,
        Stream.concat(
                Stream.of(bits)
                    .filter(own -> Operands.hasMostly(1, own))
                    .map(own -> form(own, order, IntList.of())),
                Operands.of(form, bits, order, whole)
                    .map(own -> form(own.sum, own.order, own.spared))
                    .stream())
            .toList());
  }

  private static Heap.Form form(Polynomial ofNodes, IntList order, IntList spared) {
    int[] nodes = ofNodes.variables();
    Polynomial sum = new Polynomial(ofNodes.bits);
    ofNodes
        .terms()
        .forEach(
            (term, value) ->
                sum.add(
                    Monomial.of(
                        term.variables()
                            .map(node -> 1 + Arrays.binarySearch(nodes, node))
                            .toArray()),
                    value));
    BitSet flipped = Phases.fit(sum);
    IntList operands =
        IntArrayList.toList(
            IntStream.range(0, nodes.length).map(i -> Lit.of(nodes[i], flipped.get(i + 1))));
    return missingCorner(sum)
        .map(
            corner -> {
              Polynomial whole = new Polynomial(sum.bits + 1);
              sum.terms().forEach((term, value) -> whole.add(term, value.shiftLeft(1)));
              whole.add(corner, BigInteger.ONE);
              return new Heap.Form(
                  whole,
                  operands,
                  order,
                  spared,
                  IntArrayList.toList(
                      corner.variables().map(variable -> operands.getInt(variable - 1))));
            })
        .orElseGet(() -> new Heap.Form(sum, operands, order, spared, IntList.of()));
  }

  /**
   * The product of the two lowest bits of a multiplier goes through no adder, and so is no part of
   * its heap.
   */
  private static Optional<Monomial> missingCorner(Polynomial sum) {
    List<Monomial> lowest =
        sum.terms().keySet().stream()
            .filter(term -> term.degree() == 2 && sum.coefficient(term).equals(BigInteger.ONE))
            .toList();
    return IntStream.range(0, lowest.size() == 2 ? 4 : 0)
        .filter(
            sides ->
                sum.coefficient(
                        Monomial.of(
                            lowest.get(0).variable(sides & 1), lowest.get(1).variable(sides >> 1)))
                    .equals(BigInteger.TWO))
        .mapToObj(
            sides ->
                Monomial.of(
                    lowest.get(0).variable(1 - (sides & 1)),
                    lowest.get(1).variable(1 - (sides >> 1))))
        .filter(corner -> corner.degree() == 2 && sum.coefficient(corner).signum() == 0)
        .findFirst();
  }
}
