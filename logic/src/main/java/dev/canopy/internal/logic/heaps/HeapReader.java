package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.ints.IntSortedSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Reads what one group of adders computes: the word that leaves it, and the weighted bits that
 * enter. For one thread.
 */
final class HeapReader {

  private static final int TOP_COLUMNS = 4;

  /** At most one of so many adders may stay. */
  private static final int FEW = 8;

  private static final int MOST_JOINING_GATES = 24;

  /**
   * How a word may end. The range of a sum lets a tool use other gates than adders for its last
   * bits.
   */
  enum Top {
    ADDERS,
    /** Any gates join the last carries. */
    JOINED,
    /** It is a {@link Bus}. */
    OUTPUTS
  }

  private final AdderForm form;
  private final Columns columns;
  private final BitSet fed;

  /**
   * The rank of the top bit, if other adders read the word. Their parities may have been regrouped
   * over its terms.
   */
  private final int innerTop;

  /** The results of the adders, and the XORs of the top column, which has no carries. */
  private final IntSet members = new IntLinkedOpenHashSet();

  /** For each node, its readers that only the group needs. */
  private final Int2IntOpenHashMap innerReaders = new Int2IntOpenHashMap();

  /** The literals that may be bits of the word, by their columns. */
  private final Map<Integer, IntSet> results = new TreeMap<>();

  HeapReader(AdderForm form, Columns columns, Top ending) {
    this(form, columns, ending, Optional.empty());
  }

  private HeapReader(AdderForm form, Columns columns, Top ending, Optional<Bus> known) {
    this.form = form;
    this.columns = columns;
    innerTop =
        known
            .map(bus -> form.rank[Lit.node(bus.word().getInt(bus.word().size() - 1))])
            .orElse(Integer.MAX_VALUE);
    int top = columns.span().getMax() + 1;
    columns.places.forEach(
        (adder, place) -> {
          adder.results().forEach(members::add);
          int carry = Lit.notIf(adder.carry(), place.negative());
          results
              .computeIfAbsent(place.column(), any -> new IntLinkedOpenHashSet())
              .add(Lit.notIf(adder.sum(), place.negative()));
          results
              .computeIfAbsent(place.column() + 1, any -> new IntLinkedOpenHashSet())
              .add(place.column() + 1 == top ? throughXors(carry) : carry);
        });
    if (ending == Top.JOINED) {
      join(column(top));
    } else if (ending == Top.OUTPUTS) {
      known.or(() -> Bus.around(form, results)).ifPresent(this::take);
    }
    release();
    fed = fedByMembers();
  }

  private void take(Bus bus) {
    members.addAll(bus.gates());
    results.clear();
    IntStream.range(0, bus.word().size())
        .forEach(i -> results.put(bus.column() + i, IntSet.of(bus.word().getInt(i))));
  }

  private IntSet column(int index) {
    return Objects.requireNonNull(results.get(index));
  }

  /** Follows some literals to the gate where their paths meet. */
  private void join(IntSet literals) {
    IntSortedSet ends = form.latestFirst();
    literals.intStream().map(Lit::node).forEach(ends::add);
    IntList path = new IntArrayList();
    while (ends.size() > 1 && path.size() < MOST_JOINING_GATES && !form.isOutput(ends.lastInt())) {
      int node = ends.lastInt();
      ends.remove(node);
      form.readers[node].intStream().filter(ends::add).forEach(path::add);
    }
    if (ends.size() == 1
        && !path.isEmpty()
        && form.adderOf(ends.firstInt()).filter(columns.places::containsKey).isEmpty()) {
      members.addAll(path);
      literals.clear();
      literals.add(throughXors(Lit.of(ends.firstInt())));
    }
  }

  private int throughXors(int literal) {
    int last = literal;
    for (int node = Lit.node(last);
        form.fanout(node) == 1
            && !form.isOutput(node)
            && form.isPlainXor(form.readers[node].getInt(0));
        node = Lit.node(last)) {
      last = Lit.of(form.readers[node].getInt(0));
      members.add(Lit.node(last));
    }
    return last;
  }

  private void release() {
    for (IntArrayList open =
            IntArrayList.toList(members.intStream().filter(node -> form.fanout(node) > 0));
        !open.isEmpty(); ) {
      Step.NODE.spend(4);
      for (int fanin : form.graph.fanins(open.popInt())) {
        innerReaders.addTo(fanin, 1);
        if (isInner(fanin) && !members.contains(fanin)) {
          open.add(fanin);
        }
      }
    }
  }

  boolean isInner(int node) {
    long later =
        innerTop == Integer.MAX_VALUE
            ? 0
            : form.readers[node]
                .intStream()
                .filter(reader -> form.rank[reader] > innerTop && form.isPlainXor(reader))
                .count();
    return innerReaders.get(node) > 0 && innerReaders.get(node) + later == form.fanout(node);
  }

  private IntStream leaving(IntSet column) {
    return column.intStream().filter(literal -> !isInner(Lit.node(literal)));
  }

  /**
   * In each column, the last bit that the design reads. Only the rewriting shows whether they are a
   * sum.
   */
  private IntList word() {
    IntList word = new IntArrayList();
    results.forEach(
        (index, column) ->
            word.add(
                (int)
                    leaving(column)
                        .boxed()
                        .max(
                            Comparator.<Integer, Boolean>comparing(
                                    literal -> form.fanout(Lit.node(literal)) > 0)
                                .thenComparingInt(literal -> form.rank[Lit.node(literal)]))
                        // Rounding adds 1 to a bit, which leaves its complement, and itself as the
                        // carry.
                        .or(
                            () ->
                                column
                                    .intStream()
                                    .filter(
                                        literal -> columns.roundsUp(Lit.node(literal), index, form))
                                    .map(Lit::not)
                                    .boxed()
                                    .findFirst())
                        .orElse(Lit.FALSE)));
    return word;
  }

  /**
   * The word as a sum of bits that no member feeds. Nothing if the design would still need many of
   * the adders beside a new word.
   */
  Optional<Rewriter> sum() {
    IntList word = word();
    IntSet bits = IntOpenHashSet.toSet(word.intStream().map(Lit::node));
    IntSet gates = gates();

    return Optional.of(word)
        .filter(
            any ->
                isFew(
                    feeding(
                        gates
                            .intStream()
                            .filter(
                                node ->
                                    form.fanout(node) > 0
                                        && !isInner(node)
                                        && !bits.contains(node)))))
        .map(own -> new Rewriter(form, own, gates, fed))
        .filter(Rewriter::run);
  }

  /** Whether another would read the same word through the same gates. */
  boolean isLike(HeapReader other) {
    return members.equals(other.members);
  }

  /** The members, and the gates between them. */
  private IntSet gates() {
    IntSet gates = new IntLinkedOpenHashSet(members);
    for (IntArrayList open = new IntArrayList(members); !open.isEmpty(); ) {
      for (int fanin : form.graph.fanins(open.popInt())) {
        // One adder can stand in several columns, as in the extension of a sign.
        if ((fed.get(fanin)
                || form.adderOf(fanin)
                    .filter(adder -> adder.results().allMatch(this::isInner))
                    .isPresent())
            && gates.add(fanin)) {
          open.add(fanin);
        }
      }
    }
    return gates;
  }

  /** The adders that some nodes need. */
  private Set<Adder> feeding(IntStream nodes) {
    IntSet seen = new IntOpenHashSet();
    for (IntArrayList open = IntArrayList.toList(nodes); !open.isEmpty(); ) {
      Step.NODE.spend(2);
      int node = open.popInt();
      if (fed.get(node) && seen.add(node)) {
        open.addElements(open.size(), form.graph.fanins(node));
      }
    }
    return columns.places.keySet().stream()
        .filter(adder -> adder.results().anyMatch(seen::contains))
        .collect(Collectors.toSet());
  }

  private boolean isFew(Set<Adder> adders) {
    return FEW * adders.size() <= columns.places.size();
  }

  /**
   * The adders without those that feed others through gates which the design needs too, if they are
   * few. They belong to the columns below.
   */
  Optional<List<Adder>> withoutDetours() {
    return Optional.of(
            feeding(gates().intStream().filter(node -> !members.contains(node) && !isInner(node))))
        .filter(few -> !few.isEmpty() && isFew(few))
        .map(
            few -> columns.places.keySet().stream().filter(adder -> !few.contains(adder)).toList());
  }

  /**
   * That of an inner word which is cut short, such as a product whose sign is extended for a wider
   * sum. Its top bit is a parity that other adders take in, and their columns tell its other bits.
   */
  Optional<HeapReader> innerWord() {
    return columns.places.keySet().stream()
        .flatMapToInt(adder -> adder.inputs().intStream())
        .map(Lit::node)
        .filter(
            node ->
                fed.get(node) && form.adderOf(node).filter(columns.places::containsKey).isEmpty())
        .boxed()
        .max(Comparator.comparingInt(node -> form.rank[node]))
        .flatMap(this::below);
  }

  private Optional<HeapReader> below(int top) {
    Set<Adder> part = feeding(IntStream.of(top));
    IntPredicate isBit =
        literal ->
            Lit.node(literal) == top
                || form.adderOf(Lit.node(literal)).filter(part::contains).isPresent();
    NavigableMap<Integer, Integer> bits = new TreeMap<>();
    columns.places.forEach(
        (adder, place) ->
            adder
                .inputs()
                .intStream()
                .filter(isBit)
                .filter(any -> !part.contains(adder))
                .forEach(bit -> bits.put(place.column(), Lit.notIf(bit, place.negative()))));
    IntList word =
        IntArrayList.toList(bits.values().stream().mapToInt(Integer::intValue).distinct());
    return Optional.of(word)
        .filter(any -> !isFew(part) && word.size() > TOP_COLUMNS)
        .map(
            own ->
                new HeapReader(
                    form,
                    columns.only(part),
                    Top.OUTPUTS,
                    Optional.of(
                        new Bus(
                            0,
                            own,
                            new IntLinkedOpenHashSet(own.intStream().map(Lit::node).toArray())))));
  }

  private BitSet fedByMembers() {
    IntSummaryStatistics ranks =
        members.intStream().map(node -> form.rank[node]).summaryStatistics();
    Step.NODE.spend(ranks.getMax() - ranks.getMin());
    BitSet fed = new BitSet();
    for (int node : Arrays.copyOfRange(form.order, ranks.getMin(), ranks.getMax() + 1)) {
      fed.set(
          node,
          members.contains(node) || Arrays.stream(form.graph.fanins(node)).anyMatch(fed::get));
    }
    return fed;
  }

  /**
   * The adders without those that give a second bit of a top column, if all other columns have one.
   * The range of a sum lets a designer join its last carries by other gates than adders.
   */
  Optional<List<Adder>> withoutStrayCarries() {
    IntSet stray = new IntOpenHashSet();
    int top = columns.span().getMax() + 1;
    for (Map.Entry<Integer, IntSet> column : results.entrySet()) {
      IntSortedSet leaving = form.latestFirst();
      column
          .getValue()
          .intStream()
          .map(Lit::node)
          .filter(node -> !isInner(node))
          .forEach(leaving::add);
      if (leaving.size() > 1
          && (column.getKey() <= top - TOP_COLUMNS || results.size() <= 3 * TOP_COLUMNS)) {
        return Optional.empty();
      }
      leaving.intStream().skip(1).forEach(stray::add);
    }
    return Optional.of(
            columns.places.keySet().stream()
                .filter(adder -> adder.results().noneMatch(stray::contains))
                .toList())
        .filter(rest -> rest.size() < columns.places.size());
  }

  /**
   * The adders without the lowest columns, if only those have several bits or none, and nothing
   * reads them. There a design keeps only what the carries need.
   */
  Optional<List<Adder>> withoutLowColumns() {
    int highest = Integer.MIN_VALUE;
    boolean read = false;
    for (Map.Entry<Integer, IntSet> column : results.entrySet()) {
      int[] leaving =
          column.getValue().intStream().map(Lit::node).filter(node -> !isInner(node)).toArray();
      read |= Arrays.stream(leaving).anyMatch(node -> form.fanout(node) > 0);
      highest = leaving.length != 1 && !read ? column.getKey() : highest;
    }
    int last = highest;
    return Optional.of(
            columns.places.keySet().stream()
                .filter(adder -> columns.place(adder).column() > last)
                .toList())
        .filter(rest -> rest.size() < columns.places.size());
  }
}
