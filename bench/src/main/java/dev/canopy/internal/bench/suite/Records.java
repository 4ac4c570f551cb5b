package dev.canopy.internal.bench.suite;

import dev.canopy.internal.bench.Circuit;
import dev.canopy.internal.bench.Tables;
import dev.canopy.internal.bench.TrialResult;
import dev.canopy.internal.netlist.document.Document;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * The best known netlists of some circuits, and how results compare. The rules are those of the
 * EPFL table: one-input LUTs are free, and the other figure breaks a tie.
 */
public record Records(Map<String, Map<Kind, Entry>> byCircuit) {
  /** A netlist as the table lists it. */
  public record Entry(int luts, int depth) {
    static Entry of(TrialResult result) {
      return new Entry(result.luts() - result.inverters(), result.depth());
    }

    String text() {
      return luts + " / " + depth;
    }
  }

  /** What a record is held for. */
  public enum Kind {
    SIZE("size"),
    DEPTH("depth");

    private final String word;

    Kind(String word) {
      this.word = word;
    }

    String word() {
      return word;
    }

    private int figure(Entry entry) {
      return this == SIZE ? entry.luts() : entry.depth();
    }

    Comparator<Entry> order() {
      ToIntFunction<Entry> other = this == SIZE ? Entry::depth : Entry::luts;
      return Comparator.comparingInt(this::figure).thenComparingInt(other);
    }
  }

  static Records read(Optional<Document> table) {
    Map<String, Map<Kind, Entry>> byCircuit = new HashMap<>();
    table
        .map(Document::fields)
        .orElse(Map.of())
        .forEach(
            (circuit, held) -> {
              held.allow(Kind.SIZE.word(), Kind.DEPTH.word());
              Map<Kind, Entry> entries = new HashMap<>();
              for (Kind kind : Kind.values()) {
                held.find(kind.word()).ifPresent(pair -> entries.put(kind, entry(pair)));
              }
              byCircuit.put(circuit, entries);
            });
    return new Records(byCircuit);
  }

  private static Entry entry(Document pair) {
    List<Document> items = pair.items();
    if (items.size() != 2) {
      throw pair.fault("a record is [LUTs, depth]");
    }
    return new Entry(
        items.get(0).integer(1, Integer.MAX_VALUE), items.get(1).integer(1, Integer.MAX_VALUE));
  }

  boolean has(Circuit circuit) {
    return byCircuit.containsKey(circuit.name());
  }

  Optional<Entry> find(Circuit circuit, Kind kind) {
    return Optional.ofNullable(byCircuit.getOrDefault(circuit.name(), Map.of()).get(kind));
  }

  /** The kinds of record that a result beats. */
  List<String> beatenBy(Circuit circuit, TrialResult result) {
    return Stream.of(Kind.values())
        .filter(kind -> result.isOk() && beats(circuit, kind, Entry.of(result)))
        .map(Kind::word)
        .toList();
  }

  boolean beats(Circuit circuit, Kind kind, Entry entry) {
    return find(circuit, kind).filter(held -> kind.order().compare(entry, held) < 0).isPresent();
  }

  /**
   * Each contender's best seed beside the record, starred if it is better, and last the geometric
   * means. Empty if no circuit has such a record.
   */
  List<List<String>> table(SuiteResults results, Kind kind) {
    List<Suite.Entry> contenders = results.suite().entries();
    List<Circuit> circuits =
        results.suite().circuits().stream().filter(any -> find(any, kind).isPresent()).toList();
    if (circuits.isEmpty()) {
      return List.of();
    }
    List<List<String>> rows = new ArrayList<>();
    rows.add(row("circuit", "record", contenders.stream().map(Suite.Entry::label)));
    for (Circuit circuit : circuits) {
      Stream<String> cells =
          contenders.stream()
              .map(
                  contender ->
                      best(results, circuit, contender, kind)
                          .map(own -> (beats(circuit, kind, own) ? "* " : "") + own.text())
                          .orElse("failed"));
      rows.add(row(circuit.name(), find(circuit, kind).orElseThrow().text(), cells));
    }
    Stream<String> means =
        contenders.stream().map(one -> Tables.fixed(ratio(results, one, kind), 3));
    rows.add(row("over the record", "", means));
    return rows;
  }

  private static List<String> row(String first, String second, Stream<String> rest) {
    return Stream.concat(Stream.of(first, second), rest).toList();
  }

  private static Optional<Entry> best(
      SuiteResults results, Circuit circuit, Suite.Entry contender, Kind kind) {
    return results.succeeded(circuit, contender).stream().map(Entry::of).min(kind.order());
  }

  private double ratio(SuiteResults results, Suite.Entry contender, Kind kind) {
    return results.geometricMean(
        circuit ->
            best(results, circuit, contender, kind)
                .flatMap(
                    own ->
                        find(circuit, kind)
                            .map(held -> (double) kind.figure(own) / kind.figure(held)))
                .orElse(Double.NaN));
  }
}
