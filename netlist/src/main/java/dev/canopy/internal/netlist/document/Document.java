package dev.canopy.internal.netlist.document;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A YAML or JSON value that remembers its file and line, so that every fault can name them. */
public final class Document {
  private final String file;
  private final int line;
  private final @Nullable String scalar;
  private final @Nullable List<Document> items;
  private final @Nullable Map<String, Document> fields;

  Document(
      String file,
      int line,
      @Nullable String scalar,
      @Nullable List<Document> items,
      @Nullable Map<String, Document> fields) {
    this.file = file;
    this.line = line;
    this.scalar = scalar;
    this.items = items;
    this.fields = fields;
  }

  public static Document readYaml(Path path) {
    return DocumentParser.yaml(Text.read(path));
  }

  public static Document yaml(Text text) {
    return DocumentParser.yaml(text);
  }

  public static Document readJson(Path path) {
    return DocumentParser.json(Text.read(path));
  }

  /** A word of a file in another format, to be checked like a value of YAML. */
  public static Document scalar(String file, int line, String word) {
    return new Document(file, line, word, null, null);
  }

  /** A path that this document's file gives, made absolute from that file's folder. */
  public Path resolve(String path) {
    return Path.of(file).toAbsolutePath().resolveSibling(path).normalize();
  }

  public boolean isEmpty() {
    return items == null && fields == null && (scalar == null || scalar.isEmpty());
  }

  public boolean isMapping() {
    return fields != null;
  }

  public boolean isList() {
    return items != null;
  }

  public String text() {
    if (items != null || fields != null) {
      throw fault("a single value belongs here, not a " + (items != null ? "list" : "mapping"));
    }
    return scalar == null ? "null" : scalar;
  }

  public double real(double least, double most) {
    return Double.parseDouble(as(Key.Kind.REAL, least, most));
  }

  public long number(long least, long most) {
    return Long.parseLong(as(Key.Kind.INTEGER, (double) least, (double) most));
  }

  public int integer(int least, int most) {
    return (int) number(least, most);
  }

  public double seconds() {
    return Durations.parse(as(Key.Kind.DURATION, 0, 1e9)).orElseThrow();
  }

  public boolean flag() {
    return word("true", "false").equals("true");
  }

  public String word(String... words) {
    return as(Key.Kind.WORD, 0, 0, words);
  }

  private String as(Key.Kind kind, double least, double most, String... words) {
    String text = text();
    return locate(
        () -> new Key("this value", kind, "", List.of(words), least, most, "").canonical(text));
  }

  /** The items of a list; any other value is a list of one. */
  public List<Document> items() {
    return items != null ? items : isEmpty() ? List.of() : List.of(this);
  }

  public Map<String, Document> fields() {
    if (fields == null && !isEmpty()) {
      throw fault(
          "'key: value' lines belong here, with a space after each colon"
              + (scalar == null ? "" : ", not " + BadInput.quote(scalar)));
    }
    return fields == null ? Map.of() : fields;
  }

  public Optional<Document> find(String name) {
    return Optional.ofNullable(fields().get(name));
  }

  public Document get(String name) {
    return find(name).orElseThrow(() -> fault("the key '" + name + "' is missing"));
  }

  /** Refuses any key other than these. */
  public Document allow(String... names) {
    List<String> known = List.of(names);
    fields()
        .forEach(
            (name, value) -> {
              if (!known.contains(name)) {
                throw value.fault(
                    "unknown key "
                        + BadInput.quote(name)
                        + "; the nearest is '"
                        + BadInput.nearest(name, known)
                        + "'");
              }
            });
    return this;
  }

  public Document without(String name) {
    Map<String, Document> rest = new LinkedHashMap<>(fields());
    rest.remove(name);
    return new Document(file, line, null, null, rest);
  }

  /** The values by dotted path. A mapping that {@code isValue} accepts is not entered. */
  public Map<String, Document> flattened(Predicate<Document> isValue) {
    Map<String, Document> flat = new LinkedHashMap<>();
    fields()
        .forEach(
            (name, value) -> {
              Map<String, Document> inner =
                  value.isMapping() && !isValue.test(value)
                      ? value.flattened(isValue)
                      : Map.of("", value);
              inner.forEach(
                  (rest, leaf) -> {
                    String path = rest.isEmpty() ? name : name + "." + rest;
                    Document earlier = flat.put(path, leaf);
                    if (earlier != null) {
                      throw leaf.fault(
                          "the key "
                              + BadInput.quote(path)
                              + " is already set on line "
                              + earlier.line);
                    }
                  });
            });
    return flat;
  }

  /** A file without a version is of version 1. */
  public void checkVersion(int newest) {
    Optional<Document> version = find("version");
    if (version.isPresent() && version.get().integer(1, Integer.MAX_VALUE) > newest) {
      throw version
          .get()
          .fault(
              "format version "
                  + version.get().text()
                  + " needs a newer Canopy; this one reads up to "
                  + newest);
    }
  }

  /** Runs a step, and puts this value's file and line before any fault that it finds. */
  public <T> T locate(Supplier<T> step) {
    try {
      return step.get();
    } catch (BadInput e) {
      throw fault(String.valueOf(e.getMessage()));
    }
  }

  public BadInput fault(String cause) {
    return new BadInput(file, line, cause);
  }

  int line() {
    return line;
  }
}
