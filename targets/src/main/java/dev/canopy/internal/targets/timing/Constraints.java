package dev.canopy.internal.targets.timing;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a user's files say of clocks, with the design's objects still by their names.
 *
 * @param separations each lists groups of clocks between which no path is timed; a single group is
 *     apart from all other clocks
 * @param warnings what was read, but is not obeyed
 */
public record Constraints(
    List<Declared> clocks,
    List<List<List<Target>>> separations,
    List<FalsePath> falsePaths,
    List<String> warnings) {
  public static final Constraints NONE =
      new Constraints(List.of(), List.of(), List.of(), List.of());

  /** What a name is of. */
  public enum Kind {
    CLOCK,
    PORT,
    /** A net, a cell or a pin. */
    INNER,
    ANY
  }

  /**
   * Some objects, by a name in which {@code *} and {@code ?} match any text and any character.
   * {@code place} is its file and line.
   */
  public record Target(Kind kind, String name, String place) {
    public Predicate<String> matcher() {
      return Pattern.compile(Pattern.quote(name).replace("*", "\\E.*\\Q").replace("?", "\\E.\\Q"))
          .asMatchPredicate();
    }
  }

  /**
   * A clock.
   *
   * @param period in picoseconds; or over that of its {@code source}, if it has one
   * @param related whether paths to and from other such clocks are timed, as in SDC
   */
  public record Declared(
      Optional<String> name,
      List<Target> nets,
      double period,
      Optional<Target> source,
      boolean related) {}

  /** An empty list stands for everything. */
  public record FalsePath(List<Target> from, List<Target> to) {}

  /** Reads PCF, LPF or SDC, which it tells by the file's extension or else by its commands. */
  public static Constraints read(Text text) {
    String name = text.file().toLowerCase(Locale.ROOT);
    boolean named = name.matches("(?s).*\\.(pcf|lpf|sdc)");
    Predicate<String> has =
        commands ->
            !named
                && Pattern.compile("(?im)^\\h*(" + commands + ")\\b")
                    .matcher(text.content())
                    .find();
    if (name.endsWith(".pcf") || has.test("set_io|set_frequency")) {
      return PinFiles.pcf(text);
    }
    if (name.endsWith(".lpf") || has.test("locate|iobuf|frequency|sysconfig")) {
      return PinFiles.lpf(text);
    }
    if (name.endsWith(".sdc") || has.test("create_\\w*clock|set_false_path|set_clock_groups")) {
      return new SdcReader(text).read();
    }
    throw text.fault(1, "this is not PCF, LPF or SDC");
  }

  public Constraints and(Constraints other) {
    return new Constraints(
        both(clocks, other.clocks),
        both(separations, other.separations),
        both(falsePaths, other.falsePaths),
        both(warnings, other.warnings));
  }

  private static <T> List<T> both(List<T> a, List<T> b) {
    return Stream.concat(a.stream(), b.stream()).toList();
  }

  /** A positive number of a file, which is {@code what} in a message. */
  static double positive(Text text, int line, String word, String what) {
    if (!word.matches("\\+?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,2})?")
        || Double.parseDouble(word) == 0) {
      throw text.fault(line, what + " must be a number above 0, not " + BadInput.quote(word));
    }
    return Double.parseDouble(word);
  }
}
