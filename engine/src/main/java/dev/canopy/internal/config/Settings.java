package dev.canopy.internal.config;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.targets.BlockFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** A value for every key. Immutable, and always in range. */
public final class Settings {
  public static final int FORMAT_VERSION = 1;
  public static final Settings DEFAULTS = new Settings(Map.of());

  // The default effort holds between these sizes, and beyond them grows as the root of the size.
  private static final double USUAL_EFFORT = 10;
  private static final int SMALL_GATES = 500;
  private static final int USUAL_GATES = 25_000;
  private static final double LEAST_PART = 0.1;

  private final Map<String, String> given;

  private Settings(Map<String, String> given) {
    this.given = given;
  }

  public Settings with(String name, Object value) {
    return with(Keys.named(name), value);
  }

  public Settings with(Key key, Object value) {
    Map<String, String> more = new HashMap<>(given);
    more.put(key.name(), key.canonical(value.toString()));
    return new Settings(more);
  }

  /** These settings overridden by a YAML file. */
  public Settings withFile(Path file) {
    return withFile(Document.readYaml(file));
  }

  public Settings withFile(Document file) {
    file.checkVersion(FORMAT_VERSION);
    return with(file.without("version"));
  }

  /** These settings overridden by a mapping, whose keys may be nested or dotted. */
  public Settings with(Document mapping) {
    Settings settings = this;
    for (Map.Entry<String, Document> entry : mapping.flattened(node -> false).entrySet()) {
      Document value = entry.getValue();
      boolean emptySection =
          value.isEmpty()
              && Keys.all().stream().anyMatch(key -> key.name().startsWith(entry.getKey() + "."));
      if (!emptySection) {
        settings = settings.with(value.locate(() -> Keys.named(entry.getKey())), value);
      }
    }
    return settings;
  }

  /** Sets one key from a document's value; a fault names that value's line. */
  public Settings with(Key key, Document value) {
    if (value.isEmpty()) {
      throw value.fault(key.name() + " has no value; it takes " + key.range());
    }
    String text =
        key.equals(Keys.REGISTERED_CELLS)
            ? value.items().stream().map(Document::text).collect(Collectors.joining(","))
            : value.text();
    Settings set = value.locate(() -> with(key, text));
    // A file names another from its own folder.
    boolean file =
        key.equals(Keys.LIBRARY)
            || key.equals(Keys.ACTIVITY)
            || key.equals(Keys.PROOF)
            || key.equals(SlurmKeys.FOLDER)
            || (key.equals(Keys.BLOCK) && !BlockFile.NAMES.contains(text));
    return file && set.isSet(key) ? with(key, value.resolve(text)) : set;
  }

  public String text(Key key) {
    return given.getOrDefault(key.name(), key.defaultValue());
  }

  public boolean is(Key key, String word) {
    return text(key).equals(word);
  }

  /** Whether the key holds a number or text of the user's, rather than one of its words. */
  public boolean isSet(Key key) {
    return !key.words().contains(text(key));
  }

  public boolean flag(Key key) {
    return is(key, "true");
  }

  public long number(Key key) {
    return Long.parseLong(text(key));
  }

  public int integer(Key key) {
    return Math.toIntExact(number(key));
  }

  public double real(Key key) {
    return Double.parseDouble(text(key));
  }

  public double seconds(Key key) {
    return Durations.parse(text(key)).orElseThrow();
  }

  /** As {@link #resolved(int)}, for a design of the usual size. */
  public Settings resolved() {
    return resolved(USUAL_GATES);
  }

  /** The part of an effort that a module of so many gates needs; 1 for all but small ones. */
  public static double partOfEffort(int gates) {
    return Math.max(LEAST_PART, Math.min(1, (double) gates / SMALL_GATES));
  }

  /**
   * The settings with {@code auto} replaced, for a design of so many gates. Not for resolved ones.
   */
  public Settings resolved(int gates) {
    Settings settings = is(Keys.TIME, "auto") ? with(Keys.TIME, "none") : this;
    boolean ownBudget = !is(Keys.TIME, "auto") || !is(Keys.EFFORT, "auto") || isSet(Keys.ROLLOUTS);
    if (is(Keys.EFFORT, "auto")) {
      double effort =
          USUAL_EFFORT * partOfEffort(gates) * Math.sqrt(Math.max(1, (double) gates / USUAL_GATES));
      settings = settings.with(Keys.EFFORT, ownBudget ? "none" : Math.round(effort));
    }
    if (is(Keys.STALL, "auto") && ownBudget) {
      settings = settings.with(Keys.STALL, "none");
    }
    if (is(Keys.THREADS, "auto")) {
      settings =
          settings.with(Keys.THREADS, Math.min(1024, Runtime.getRuntime().availableProcessors()));
    }
    return is(Keys.RESTRUCTURE, "auto")
        ? settings.with(Keys.RESTRUCTURE, is(Keys.ALGORITHM, "mcts"))
        : settings;
  }

  /** Every key's value, nested as in a configuration file. */
  public Map<String, Object> tree() {
    Map<String, Object> root = new LinkedHashMap<>();
    Map<String, Map<String, Object>> sections = new HashMap<>();
    root.put("version", FORMAT_VERSION);
    for (Key key : Keys.all()) {
      int dot = key.name().indexOf('.');
      Map<String, Object> section = root;
      if (dot >= 0) {
        section =
            sections.computeIfAbsent(key.name().substring(0, dot), name -> new LinkedHashMap<>());
        root.put(key.name().substring(0, dot), section);
      }
      section.put(key.name().substring(dot + 1), key.typed(text(key)));
    }
    return root;
  }

  /** The keys that differ from their defaults, by dotted name and in the table's order. */
  public Map<String, String> changes() {
    Map<String, String> changes = new LinkedHashMap<>();
    Keys.all().stream()
        .filter(key -> !is(key, key.defaultValue()))
        .forEach(key -> changes.put(key.name(), text(key)));
    return changes;
  }

  /** A configuration file with these values, each under its help, default and range. */
  public String yaml(Predicate<Key> shown) {
    StringBuilder yaml = new StringBuilder("version: " + FORMAT_VERSION + "\n");
    String section = "";
    for (Key key : Keys.all().stream().filter(shown).toList()) {
      int dot = key.name().indexOf('.');
      String indent = dot < 0 ? "" : "  ";
      yaml.append('\n');
      if (dot >= 0 && !section.equals(key.name().substring(0, dot))) {
        section = key.name().substring(0, dot);
        yaml.append(section).append(":\n");
      }
      String value =
          key.kind() == Key.Kind.TEXT && isSet(key) ? Json.write(text(key)).strip() : text(key);
      yaml.append(
          indent
              + "# "
              + key.help()
              + "\n"
              + indent
              + "# Default: "
              + key.defaultValue()
              + ". Range: "
              + key.range()
              + "\n");
      yaml.append(indent + key.name().substring(dot + 1) + ": " + value + "\n");
    }
    return yaml.toString();
  }
}
