package dev.canopy.internal.netlist.document;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/** Builds a {@link Document} from Jackson's token stream. */
final class DocumentParser {
  private static final int DEEPEST = 32;

  private final Text text;
  private final JsonParser parser;

  private DocumentParser(Text text, JsonParser parser) {
    this.text = text;
    this.parser = parser;
  }

  static Document yaml(Text text) {
    return parse(text, new YAMLFactory(), withoutTabs(text));
  }

  static Document json(Text text) {
    return parse(text, new JsonFactory(), text.content());
  }

  /** YAML forbids tabs, but a file that is indented only with them has one clear meaning. */
  private static String withoutTabs(Text text) {
    // Comments in a legacy code page decode to control codes, which YAML forbids too.
    List<String> lines =
        text.content().replace('\u00a0', ' ').replaceAll("[\\x80-\\x9f]", "?").lines().toList();
    boolean spaces = lines.stream().anyMatch(line -> line.matches("\\t* +\\t*[^#\\s].*"));
    StringBuilder clean = new StringBuilder();
    for (int i = 0; i < lines.size(); i++) {
      if (spaces && lines.get(i).matches(" *\\t\\s*[^#\\s].*")) {
        throw text.fault(
            i + 1, "this line is indented with a tab and others with spaces; use one or the other");
      }
      clean.append(lines.get(i).replace("\t", "  ")).append('\n');
    }
    return clean.toString();
  }

  private static Document parse(Text text, JsonFactory factory, String content) {
    try (JsonParser parser = factory.createParser(content)) {
      DocumentParser reader = new DocumentParser(text, parser);
      parser.nextToken();
      Document document = reader.value(reader.line(), 0);
      while (parser.nextToken() != null) {
        if (!reader.value(reader.line(), 0).isEmpty()) {
          throw text.fault(reader.line(), "the file holds more than one document");
        }
      }
      return document;
    } catch (JsonProcessingException e) {
      if (e.getCause() instanceof MarkedYAMLException marked && marked.getProblemMark() != null) {
        throw text.fault(
            marked.getProblemMark().getLine() + 1,
            "this is not valid YAML: " + marked.getProblem());
      }
      String cause = String.valueOf(e.getOriginalMessage()).lines().findFirst().orElse("");
      throw text.fault(
          e.getLocation() == null ? 0 : e.getLocation().getLineNr(),
          "this is not valid " + factory.getFormatName() + ": " + cause);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private int line() {
    return Math.max(1, parser.currentTokenLocation().getLineNr());
  }

  private Document value(int line, int depth) throws IOException {
    JsonToken token = parser.currentToken();
    if (depth > DEEPEST) {
      throw text.fault(line, "values are nested more than " + DEEPEST + " deep");
    }
    if (parser instanceof YAMLParser yaml && yaml.isCurrentAlias()) {
      throw text.fault(
          line, "aliases are not supported; write the value out, or quote it if it starts with *");
    }
    if (token == JsonToken.START_ARRAY) {
      List<Document> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(line(), depth + 1));
      }
      return new Document(text.file(), line, null, items, null);
    }
    if (token == JsonToken.START_OBJECT) {
      Map<String, Document> fields = new LinkedHashMap<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String name = parser.currentName();
        int keyLine = line();
        parser.nextToken();
        Document earlier = fields.put(name, value(keyLine, depth + 1));
        if (earlier != null) {
          throw text.fault(
              keyLine,
              "the key " + BadInput.quote(name) + " is already set on line " + earlier.line());
        }
      }
      return new Document(text.file(), line, null, null, fields);
    }
    return new Document(
        text.file(),
        line,
        token == null || token == JsonToken.VALUE_NULL ? null : parser.getText(),
        null,
        null);
  }
}
