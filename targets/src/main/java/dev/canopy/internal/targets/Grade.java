package dev.canopy.internal.targets;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.timing.Timing;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * One speed grade of a family, from its table, and perhaps one device of it. Times are in
 * picoseconds. Immutable.
 */
public final class Grade {
  private static final int LONGEST_TIME = 100_000;
  private static final int USUAL_ENDS = 1000;

  private final Document table;
  private final String family;
  private final String name;
  private final OptionalInt capacity;
  private final Map<String, Integer> values = new HashMap<>();
  private final int[] spreads;

  private Grade(Document table, String family, String name, OptionalInt capacity) {
    this(table, family, name, capacity, 1);
  }

  private Grade(Document table, String family, String name, OptionalInt capacity, double wires) {
    this.table = table;
    this.family = family;
    this.name = name;
    this.capacity = capacity;
    int column = names(table).indexOf(name);
    for (String section : List.of("cells", "wires", "estimate")) {
      table
          .get(section)
          .fields()
          .forEach(
              (key, row) ->
                  values.put(
                      section + key,
                      (int)
                          (row.items().get(column).integer(0, LONGEST_TIME)
                              * (section.equals("wires") ? wires : 1))));
    }
    spreads =
        IntStream.range(0, 512)
            .map(
                readers ->
                    (int)
                        (wire("perDoubling")
                            * StrictMath.log(Math.max(1, readers))
                            / StrictMath.log(2)))
            .toArray();
  }

  private static List<String> names(Document table) {
    return table.get("grades").items().stream().map(Document::text).toList();
  }

  /** In the order of the family's table. */
  public static List<Grade> all(String family) {
    Document table = Document.yaml(Bundled.read("family", List.of(family), family));
    return names(table).stream()
        .map(name -> new Grade(table, family, name, OptionalInt.empty()))
        .toList();
  }

  /**
   * One of the same family, by the name of a grade, of a device, or of both with a hyphen between.
   * The family's name may come first.
   */
  public Grade named(String wanted) {
    String word = wanted.toLowerCase(Locale.ROOT).replaceFirst("^-*(" + family + "-?)?", "");
    Map<String, Document> devices = table.get("devices").fields();
    if (names(table).contains(word)) {
      return new Grade(table, family, word, OptionalInt.empty());
    }
    Optional<String> grade =
        names(table).stream().filter(own -> word.endsWith("-" + own)).findFirst();
    Document device =
        devices.get(
            grade.map(own -> word.substring(0, word.length() - own.length() - 1)).orElse(word));
    if (device == null) {
      throw new BadInput(
          "the design is for "
              + family
              + ", which has no device "
              + BadInput.quote(wanted)
              + "; name one of "
              + String.join(", ", devices.keySet()));
    }
    return new Grade(
        table,
        family,
        grade.orElse(device.items().get(0).text()),
        OptionalInt.of(device.items().get(1).integer(1, Integer.MAX_VALUE)));
  }

  /** The same with wires that take so many times the table's. */
  public Grade withWires(double factor) {
    return new Grade(table, family, name, capacity, factor);
  }

  public String name() {
    return name;
  }

  /** The names of the family's devices. */
  public Set<String> devices() {
    return table.get("devices").fields().keySet();
  }

  /** The cells that the device has, if one was named. */
  public OptionalInt capacity() {
    return capacity;
  }

  /** A time within a cell. */
  public int cell(String key) {
    return requireNonNull(values.get("cells" + key));
  }

  /** That of a wire with one reader. */
  public int wire(String key) {
    return requireNonNull(values.get("wires" + key));
  }

  /** What so many readers add to a wire. */
  public int spread(int readers) {
    return spreads[Math.min(readers, spreads.length - 1)];
  }

  /** See {@link Timing}. */
  public int softness() {
    return requireNonNull(values.get("estimatesoftness"));
  }

  /**
   * A routed period over the soft one, for a clock whose paths have so many ends. The more cells it
   * has, the further the placer must spread them.
   */
  public double realism(long ends) {
    return requireNonNull(values.get("estimateperCent"))
        / 100.0
        * StrictMath.pow(
            requireNonNull(values.get("estimateperTenfold")) / 100.0,
            StrictMath.log10((double) Math.max(1, ends) / USUAL_ENDS));
  }

  /** In cells. */
  public double price(String key) {
    return table.get("prices").get(key).real(0, 100);
  }

  /** A number that steers the placer. */
  public double placement(String key) {
    return table.get("placement").get(key).real(0, 100);
  }
}
