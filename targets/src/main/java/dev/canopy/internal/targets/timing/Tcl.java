package dev.canopy.internal.targets.timing;

import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Splits the Tcl of an SDC file into commands and words. It knows {@code set}, and {@code expr} on
 * products and quotients.
 */
final class Tcl {
  private static final Pattern VARIABLE = Pattern.compile("\\$(?:\\{(\\w+)}|(\\w+))");
  private static final Pattern BUS_INDEX = Pattern.compile("\\[(\\d+|\\*)]");
  private static final int DEEPEST = 32;

  /** A word, or a command in brackets with its own words. */
  record Word(String text, List<Word> command) {}

  record Command(int line, List<Word> words) {}

  private final Text file;
  private final String text;
  private final Map<String, Word> variables = new HashMap<>();
  private int at;
  private int line = 1;

  Tcl(Text file) {
    this.file = file;
    text = file.content();
  }

  List<Command> commands() {
    List<Command> commands = new ArrayList<>();
    while (at < text.length()) {
      skipBlanks();
      int first = line;
      if (text.startsWith("#", at)) {
        at = text.indexOf('\n', at) < 0 ? text.length() : text.indexOf('\n', at);
      }
      List<Word> words = words(0);
      if (words.size() == 3 && words.get(0).text().equals("set")) {
        variables.put(words.get(1).text(), words.get(2));
      } else if (!words.isEmpty()) {
        commands.add(new Command(first, words));
      }
    }
    return commands;
  }

  private char take() {
    line += text.charAt(at) == '\n' ? 1 : 0;
    return text.charAt(at++);
  }

  private void skipBlanks() {
    while (at < text.length()
        && text.charAt(at) != '\n'
        && (Text.isBlank(text.charAt(at)) || text.startsWith("\\\n", at))) {
      if (take() == '\\') {
        take();
      }
    }
  }

  /** Reads up to the end of a command, and past it. */
  private List<Word> words(int depth) {
    int first = line;
    List<Word> words = new ArrayList<>();
    for (skipBlanks(); at < text.length(); skipBlanks()) {
      char next = text.charAt(at);
      if (next == '#' && depth == 0) {
        at = text.indexOf('\n', at) < 0 ? text.length() : text.indexOf('\n', at);
      } else if (next == '\n' || next == ';' || (next == ']' && depth > 0)) {
        if ((take() == ']') == (depth > 0)) {
          return words;
        }
      } else {
        words.add(word(depth));
      }
    }
    if (depth > 0) {
      throw file.fault(first, "a '[' is never closed");
    }
    return words;
  }

  private Word word(int depth) {
    int first = line;
    char opening = text.charAt(at);
    if (opening == '[') {
      if (depth == DEEPEST) {
        throw file.fault(line, "the brackets are nested too deeply");
      }
      take();
      List<Word> command = words(depth + 1);
      return !command.isEmpty() && command.get(0).text().equals("expr")
          ? evaluated(command, first)
          : new Word("", command);
    }
    StringBuilder word = new StringBuilder();
    if (opening == '{' || opening == '"') {
      take();
      for (int open = 1; ; ) {
        if (at == text.length()) {
          throw file.fault(first, "a '" + opening + "' is never closed");
        }
        char next = take();
        open += next == (opening == '{' ? '}' : '"') ? -1 : next == '{' && opening == '{' ? 1 : 0;
        if (open == 0) {
          break;
        }
        word.append(next == '\\' && at < text.length() ? take() : next);
      }
      return opening == '{' ? new Word(word.toString(), List.of()) : substituted(word.toString());
    }
    while (at < text.length()
        && !Text.isBlank(text.charAt(at))
        && text.charAt(at) != ';'
        && !(text.charAt(at) == ']' && depth > 0)
        && !text.startsWith("\\\n", at)) {
      Matcher index = BUS_INDEX.matcher(text).region(at, text.length());
      if (index.lookingAt()) {
        word.append(index.group());
        at = index.end();
      } else {
        char next = take();
        word.append(next == '\\' && at < text.length() ? take() : next);
      }
    }
    return substituted(word.toString());
  }

  /** Yosys puts {@code $} into names, so a variable that is not set stays as it is written. */
  private Word substituted(String word) {
    Function<MatchResult, Word> value =
        use ->
            variables.getOrDefault(
                Objects.requireNonNullElse(use.group(1), use.group(2)),
                new Word(use.group(), List.of()));
    Matcher uses = VARIABLE.matcher(word);
    return uses.matches()
        ? value.apply(uses)
        : new Word(
            uses.replaceAll(use -> Matcher.quoteReplacement(value.apply(use).text())), List.of());
  }

  private Word evaluated(List<Word> command, int first) {
    String expression =
        substituted(command.stream().skip(1).map(Word::text).collect(Collectors.joining()))
            .text()
            .replaceAll("\\s", "");
    double value = 1;
    for (String term : ("*" + expression).split("(?=[*/])", -1)) {
      double number =
          Constraints.positive(
              file,
              first,
              term.substring(1),
              "Canopy's expr only multiplies and divides, and each term");
      value = term.startsWith("*") ? value * number : value / number;
    }
    return new Word(String.valueOf(value), List.of());
  }
}
