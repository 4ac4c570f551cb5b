package dev.canopy.internal.netlist.format.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.io.BadInput;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Streams through a JSON file and keeps what a {@link JsonModule} holds. The rest is only checked.
 */
final class ModuleParser {
  private static final int DEEPEST = 64;
  private static final int LONGEST_NAME = 1 << 20;
  private static final int LONGEST_TEXT = 1 << 28;
  private static final int HIGHEST_BIT = 1 << 30;

  static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          // Yosys writes comments under -aig, and old releases leave control codes in text.
          .enable(
              JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(DEEPEST)
                  .maxNameLength(LONGEST_NAME)
                  .maxStringLength(LONGEST_TEXT)
                  .build())
          .build();

  /** Reads the value of one key, on whose first token the parser stands. */
  private interface Field {
    void read(String key) throws IOException;
  }

  private final String file;
  private final JsonParser parser;
  private final List<JsonModule> modules = new ArrayList<>();
  private JsonModule module = new JsonModule();
  private int keyStart;
  private Optional<JsonModule.Span> initial = Optional.empty();
  private long elements;
  private boolean hasModules;

  private ModuleParser(String file, JsonParser parser) {
    this.file = file;
    this.parser = parser;
  }

  static List<JsonModule> parse(String file, byte[] bytes) {
    try (JsonParser parser = FACTORY.createParser(bytes)) {
      try {
        return new ModuleParser(file, parser).document();
      } catch (JsonProcessingException e) {
        throw new BadInput(file, parser.currentLocation().getLineNr(), cause(e));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String cause(JsonProcessingException fault) {
    String cause =
        String.valueOf(fault.getOriginalMessage())
            .replaceAll("(?s)(, from `|\\s*\\((for|start marker)\\b|: enable `).*", "")
            .replaceAll("\\p{Cc}", "?");
    if (fault instanceof StreamConstraintsException) {
      return "the JSON is beyond a limit: " + cause + ")";
    }
    return cause.startsWith("Unexpected end-of-input")
        ? "the JSON ends too soon; the file may be cut short"
        : "this is not valid JSON: " + cause.substring(0, Math.min(200, cause.length()));
  }

  private List<JsonModule> document() throws IOException {
    parser.nextToken();
    object(
        "the file",
        key -> {
          if (key.equals("modules")) {
            hasModules = true;
            object("'modules'", name -> module(name));
          }
        });
    if (parser.nextToken() != null) {
      throw fault("the file holds more than one document");
    }
    if (!hasModules) {
      throw new BadInput(
          file,
          1,
          "this JSON has no 'modules', so it is no netlist of Yosys; make one with write_json");
    }
    return modules;
  }

  private void module(String name) throws IOException {
    module = new JsonModule();
    modules.add(module);
    entry(
        module.header,
        name,
        key -> {
          switch (key) {
            case "ports" -> object("'ports'", port -> module.ports.put(port, wire(port, true)));
            case "settings" -> module.settings = values("'settings'");
            case "cells" -> object("'cells'", cell -> module.cells.add(cell(cell)));
            case "netnames" -> object("'netnames'", net -> module.wires.add(wire(net, false)));
            default -> {}
          }
        });
  }

  private JsonModule.Wire wire(String name, boolean port) throws IOException {
    JsonModule.Wire wire = new JsonModule.Wire();
    initial = Optional.empty();
    Set<String> missing = new TreeSet<>(port ? Set.of("bits", "direction") : Set.of("bits"));
    entry(
        wire,
        name,
        key -> {
          missing.remove(key);
          switch (key) {
            case "bits" -> wire.bits = bits();
            case "direction" -> wire.direction = direction();
            case "offset" -> wire.offset = integer("'offset'");
            case "upto" -> wire.upto = integer("'upto'") != 0;
            default -> {}
          }
        });
    wire.initial = initial;
    if (!missing.isEmpty()) {
      throw new BadInput(
          file, wire.line, BadInput.quote(name) + " has no '" + missing.iterator().next() + "'");
    }
    return wire;
  }

  private JsonModule.Instance cell(String name) throws IOException {
    JsonModule.Instance cell = new JsonModule.Instance();
    entry(
        cell,
        name,
        key -> {
          switch (key) {
            case "type" -> cell.type = text("a cell's type").intern();
            case "parameters" -> cell.parameters = values("'parameters'");
            case "port_directions" -> {
              cell.directions = new HashMap<>(4);
              object("'port_directions'", port -> cell.directions.put(port, direction()));
            }
            case "connections" -> {
              cell.connections = new LinkedHashMap<>(4);
              object("'connections'", port -> cell.connections.put(port, bits()));
            }
            default -> {}
          }
        });
    if (cell.type.isEmpty()) {
      throw new BadInput(file, cell.line, "cell " + BadInput.quote(name) + " has no type");
    }
    return cell;
  }

  private void entry(JsonModule.Entry entry, String name, Field field) throws IOException {
    if (++elements > Limits.ELEMENTS) {
      throw fault("the file has more than " + Limits.ELEMENTS + " ports, cells and names");
    }
    int start = keyStart;
    entry.name = name;
    entry.line = parser.currentTokenLocation().getLineNr();
    object(
        BadInput.quote(name),
        key -> {
          if (key.equals("attributes")) {
            entry.attributes = values("'attributes'");
          } else {
            field.read(key);
          }
        });
    entry.span = new JsonModule.Span(start, place() + 1);
  }

  /** Skips each value that the field leaves unread. */
  private void object(String what, Field field) throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      throw fault(what + " must be an object in braces");
    }
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String key = parser.currentName();
      keyStart = place();
      parser.nextToken();
      field.read(key);
      parser.skipChildren();
    }
  }

  /** Under {@code -compat-int} small values are numbers, which stand for 32 bits. */
  private Map<String, String> values(String what) throws IOException {
    Map<String, String> values = new LinkedHashMap<>(2);
    object(
        what,
        key -> {
          int start = place();
          boolean number = parser.currentToken() == JsonToken.VALUE_NUMBER_INT;
          values.put(
              key,
              number
                  ? JsonValues.ofInteger((int) parser.getLongValue())
                  : text(BadInput.quote(key)));
          if (key.equals("init")) {
            initial =
                Optional.of(
                    new JsonModule.Span(
                        start,
                        number
                            ? start + parser.getTextLength()
                            : (int) parser.currentLocation().getByteOffset()));
          }
        });
    return values.isEmpty() ? Map.of() : values;
  }

  private int[] bits() throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      throw fault("bits must be a list in brackets");
    }
    IntArrayList bits = new IntArrayList(1);
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      String text = parser.getText();
      if (parser.currentToken() == JsonToken.VALUE_STRING && JsonModule.CONSTANTS.contains(text)) {
        bits.add(JsonModule.ZERO - JsonModule.CONSTANTS.indexOf(text));
      } else if (parser.currentToken() == JsonToken.VALUE_NUMBER_INT
          && text.length() <= 10
          && !text.startsWith("-")
          && parser.getLongValue() <= HIGHEST_BIT) {
        bits.add(parser.getIntValue());
        module.bitPlaces.add(place());
        module.highestBit = Math.max(module.highestBit, parser.getIntValue());
      } else {
        throw fault(
            "a bit is a number up to "
                + HIGHEST_BIT
                + " or one of \"0\", \"1\", \"x\" and \"z\", not "
                + BadInput.quote(text));
      }
    }
    return bits.toIntArray();
  }

  private Cell.Direction direction() throws IOException {
    String word = text("a direction");
    return Arrays.stream(Cell.Direction.values())
        .filter(direction -> JsonValues.word(direction).equals(word))
        .findFirst()
        .orElseThrow(
            () -> fault("a direction is input, output or inout, not " + BadInput.quote(word)));
  }

  private String text(String what) throws IOException {
    if (parser.currentToken() != JsonToken.VALUE_STRING) {
      throw fault(what + " must be text in quotes");
    }
    return parser.getText();
  }

  private int integer(String what) throws IOException {
    if (parser.currentToken() != JsonToken.VALUE_NUMBER_INT) {
      throw fault(what + " must be a whole number");
    }
    return parser.getIntValue();
  }

  private int place() {
    return (int) parser.currentTokenLocation().getByteOffset();
  }

  private BadInput fault(String cause) {
    return new BadInput(file, parser.currentTokenLocation().getLineNr(), cause);
  }
}
