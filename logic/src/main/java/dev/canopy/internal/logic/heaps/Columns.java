package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Adders that hand their results on to each other, each in the column of its inputs. */
final class Columns {
  /** The inputs of an adder have the weight {@code 2^column}, or minus that. */
  record Place(int column, boolean negative) {}

  final Map<Adder, Place> places = new LinkedHashMap<>();

  private static final int MOST_PARTS = 2000;

  private Columns() {}

  /** The groups that some adders fall into. */
  static List<Columns> of(Collection<Adder> adders, AdderForm form) {
    Set<Adder> free = new HashSet<>(adders);
    List<Columns> groups = new ArrayList<>();
    for (Adder first :
        adders.stream().sorted(Comparator.comparing(adder -> !adder.isFull())).toList()) {
      if (free.remove(first)) {
        groups.add(new Columns());
        groups.get(groups.size() - 1).grow(first, free, form);
      }
    }
    return groups;
  }

  private void grow(Adder first, Set<Adder> free, AdderForm form) {
    places.put(first, new Place(0, false));
    for (Deque<Adder> open = new ArrayDeque<>(List.of(first)); !open.isEmpty(); ) {
      Step.TABLE.spend(2);
      Adder adder = open.pop();
      for (int node :
          IntStream.concat(adder.results(), adder.inputs().intStream().map(Lit::node)).toArray()) {
        Adder giver = form.adderOf(node).orElse(null);
        Adder taker = onlyReader(node, form).orElse(null);
        if (giver != null && taker != null) {
          Adder other = giver.equals(adder) ? taker : giver;
          if (free.remove(other)) {
            boolean carry = Lit.node(giver.carry()) == node;
            Place own = place(adder);
            places.put(
                other,
                new Place(
                    own.column() + (!carry ? 0 : other.equals(taker) ? 1 : -1),
                    own.negative()
                        ^ !taker.inputs().contains(carry ? giver.carry() : giver.sum())));
            // Any AND beside an XOR looks like a half adder, so those are believed last.
            if (other.isFull()) {
              open.addFirst(other);
            } else {
              open.addLast(other);
            }
          }
        }
      }
    }
    List.copyOf(places.keySet()).stream()
        .filter(adder -> !adder.isFull())
        .forEach(adder -> raise(adder, form));
    places.keySet().stream()
        .filter(adder -> !adder.isFull() && isFedByLeaves(adder, form) && !agrees(adder, form))
        .toList()
        .forEach(places::remove);
  }

  /** A half adder that rounds takes in a bit of the column below its own. */
  private void raise(Adder adder, AdderForm form) {
    for (int input : adder.inputs().toIntArray()) {
      form.adderOf(Lit.node(input))
          .filter(
              giver ->
                  places.containsKey(giver)
                      && Lit.node(giver.sum()) == Lit.node(input)
                      && place(giver).column() == place(adder).column() + 1)
          .ifPresent(
              giver ->
                  places.put(
                      adder,
                      new Place(
                          place(giver).column(),
                          place(giver).negative() ^ (input != giver.sum()))));
    }
  }

  /** Whether a node is only read by a half adder in the column above this one. */
  boolean roundsUp(int node, int column, AdderForm form) {
    return onlyReader(node, form)
        .filter(
            next ->
                !next.isFull() && places.containsKey(next) && place(next).column() == column + 1)
        .isPresent();
  }

  private boolean isFedByLeaves(Adder adder, AdderForm form) {
    return adder
        .inputs()
        .intStream()
        .noneMatch(input -> form.adderOf(Lit.node(input)).filter(places::containsKey).isPresent());
  }

  /** Whether its results go to the columns that they should. */
  private boolean agrees(Adder adder, AdderForm form) {
    return IntStream.range(0, 2)
        .allMatch(
            up ->
                onlyReader(Lit.node(up == 0 ? adder.sum() : adder.carry()), form)
                    .filter(places::containsKey)
                    .stream()
                    .allMatch(next -> place(next).column() == place(adder).column() + up));
  }

  private static Optional<Adder> onlyReader(int node, AdderForm form) {
    IntList readers = form.readers[node];
    return readers.isEmpty() || readers.size() > 2 || form.isOutput(node)
        ? Optional.empty()
        : form.adderOf(readers.getInt(0))
            .filter(
                adder ->
                    form.adderOf(readers.getInt(readers.size() - 1))
                        .filter(adder::equals)
                        .isPresent());
  }

  /**
   * The most adders, short of all, that lead to one adder and leave one bit in each column. That
   * adder is the top of a partial sum.
   */
  Optional<Set<Adder>> largestPart(AdderForm form) {
    List<Adder> adders =
        places.keySet().stream()
            .sorted(Comparator.comparingInt(own -> form.rank[Lit.node(own.carry())]))
            .toList();
    Map<Adder, Integer> numbers = new HashMap<>();
    adders.forEach(adder -> numbers.put(adder, numbers.size()));
    int[][] takers =
        adders.stream()
            .map(
                adder ->
                    adder
                        .results()
                        .map(node -> onlyReader(node, form).map(numbers::get).orElse(adders.size()))
                        .toArray())
            .toArray(int[][]::new);
    List<BitSet> parts = Stream.generate(BitSet::new).limit(adders.size() + 1L).toList();
    for (int i = 0; i < adders.size(); i++) {
      Step.NODE.spend(adders.size() / Long.SIZE);
      parts.get(i).set(i);
      for (int taker : takers[i]) {
        parts.get(taker).or(parts.get(i));
      }
    }
    return parts.stream()
        .limit(adders.size())
        .filter(part -> part.cardinality() < adders.size())
        .sorted(Comparator.comparingInt(BitSet::cardinality).reversed())
        .limit(MOST_PARTS)
        .filter(
            part -> {
              Step.NODE.spend(part.cardinality());
              IntSet filled = new IntOpenHashSet();
              return part.stream()
                  .allMatch(
                      i ->
                          IntStream.range(0, 2)
                              .allMatch(
                                  up ->
                                      part.get(takers[i][up])
                                          || filled.add(place(adders.get(i)).column() + up)));
            })
        .findFirst()
        .map(
            part ->
                part.stream()
                    .mapToObj(adders::get)
                    .collect(Collectors.toCollection(LinkedHashSet::new)));
  }

  /** Some of them, in the same places. */
  Columns only(Set<Adder> adders) {
    Columns some = new Columns();
    some.places.putAll(places);
    some.places.keySet().retainAll(adders);
    return some;
  }

  Place place(Adder adder) {
    return Objects.requireNonNull(places.get(adder));
  }

  IntSummaryStatistics span() {
    return places.values().stream().mapToInt(Place::column).summaryStatistics();
  }

  /** Whether it is more than the sum of two words. */
  boolean isTall() {
    return places.keySet().stream().filter(Adder::isFull).count()
        > span().getMax() - span().getMin() + 3;
  }
}
