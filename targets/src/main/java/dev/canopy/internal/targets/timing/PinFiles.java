package dev.canopy.internal.targets.timing;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the clocks of nextpnr's two kinds of pin file. All else in them is nextpnr's to check. */
final class PinFiles {
  private static final Map<String, Double> MEGAHERTZ = Map.of("MHZ", 1.0, "KHZ", 1e-3, "HZ", 1e-6);
  private static final Pattern LPF_COMMENT = Pattern.compile("(\"[^\"\\n]*\")|(#|//).*");
  private static final Pattern LPF_WORD = Pattern.compile("\"([^\"\\n]*)\"|([^\\s\\h\"]+)");
  private static final Pattern WITH_UNIT = Pattern.compile("(?i)(.*?) ?([MK]?HZ)\\b.*");

  private PinFiles() {}

  static Constraints pcf(Text text) {
    List<Constraints.Declared> clocks = new ArrayList<>();
    int line = 0;
    for (String content : text.content().split("\n", -1)) {
      line++;
      List<String> words = Text.words(content.replaceFirst("#.*", ""));
      if (!words.isEmpty() && words.get(0).equals("set_frequency")) {
        if (words.size() < 3) {
          throw text.fault(line, "set_frequency takes a net and its frequency in MHz");
        }
        clocks.add(
            clock(
                text,
                line,
                words.get(1),
                Constraints.positive(text, line, words.get(2), "the frequency in MHz")));
      } else if (!words.isEmpty() && !words.get(0).equals("set_io")) {
        throw text.fault(
            line,
            BadInput.quote(words.get(0))
                + " is no command of PCF"
                + BadInput.suggest(words.get(0), List.of("set_io", "set_frequency")));
      }
    }
    return new Constraints(clocks, List.of(), List.of(), List.of());
  }

  static Constraints lpf(Text text) {
    List<Constraints.Declared> clocks = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    int line = 1;
    for (String command : LPF_COMMENT.matcher(text.content()).replaceAll("$1").split(";", -1)) {
      int first =
          line + lineEnds(command.substring(0, command.length() - command.stripLeading().length()));
      line += lineEnds(command);
      List<String> words =
          LPF_WORD
              .matcher(command)
              .results()
              .map(word -> Objects.requireNonNullElse(word.group(1), word.group(2)))
              .toList();
      if (words.isEmpty() || !words.get(0).equalsIgnoreCase("FREQUENCY")) {
        if (Pattern.compile("(?im)^\\h*FREQUENCY\\b").matcher(command).find()) {
          throw text.fault(first, "this command lacks its ';'");
        }
        if (!words.isEmpty() && words.get(0).equalsIgnoreCase("PERIOD")) {
          warnings.add(
              BadInput.place(text.file(), first)
                  + ": PERIOD is ignored, as in nextpnr; write FREQUENCY");
        }
      } else if (words.size() < 2 || !words.get(1).matches("(?i)PORT|NET")) {
        warnings.add(
            BadInput.place(text.file(), first)
                + ": a FREQUENCY without PORT or NET is ignored, as in nextpnr");
      } else {
        Matcher value = WITH_UNIT.matcher(words.stream().skip(3).collect(Collectors.joining(" ")));
        if (!value.matches()) {
          throw text.fault(
              first, "FREQUENCY takes PORT or NET, a name, a number and MHz, kHz or Hz");
        }
        clocks.add(
            clock(
                text,
                first,
                words.get(2),
                Constraints.positive(text, first, value.group(1), "the frequency")
                    * requireNonNull(MEGAHERTZ.get(value.group(2).toUpperCase(Locale.ROOT)))));
      }
    }
    return new Constraints(clocks, List.of(), List.of(), warnings);
  }

  private static int lineEnds(String text) {
    return (int) text.chars().filter(c -> c == '\n').count();
  }

  private static Constraints.Declared clock(Text text, int line, String net, double megahertz) {
    return new Constraints.Declared(
        Optional.empty(),
        List.of(
            new Constraints.Target(Constraints.Kind.ANY, net, BadInput.place(text.file(), line))),
        1e6 / megahertz,
        Optional.empty(),
        false);
  }
}
