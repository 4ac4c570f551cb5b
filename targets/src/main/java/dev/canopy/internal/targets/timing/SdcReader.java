package dev.canopy.internal.targets.timing;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.timing.Constraints.Kind;
import dev.canopy.internal.targets.timing.Constraints.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the clocks, clock groups and false paths of SDC. Its times are in nanoseconds. */
final class SdcReader {
  private static final List<String> OBEYED =
      List.of("create_clock", "create_generated_clock", "set_clock_groups", "set_false_path");

  /** Commands that ask for nothing that Canopy could get wrong. */
  private static final Pattern IDLE =
      Pattern.compile(
          "derive_\\w+|current_design|set_(time_format|hierarchy_separator|property|io|load|propagated_clock)|puts");

  private static final Pattern WITH_VALUE =
      Pattern.compile(
          "-(time|name|period|waveform|source|master_clock|divide_by|multiply_by|duty_cycle|phase|edges|edge_shift|group|comment|(rise_|fall_)?(from|to|through))");

  /** One command's options with their values, and its other words under the empty name. */
  private record Arguments(int line, Map<String, List<Tcl.Word>> values) {
    List<Tcl.Word> of(String option) {
      return values.getOrDefault(option, List.of());
    }

    Optional<String> text(String option) {
      return of(option).stream().findFirst().map(word -> word.text().strip());
    }
  }

  private final Text text;
  private final List<Constraints.Declared> clocks = new ArrayList<>();
  private final List<List<List<Target>>> separations = new ArrayList<>();
  private final List<Constraints.FalsePath> falsePaths = new ArrayList<>();
  private final Map<String, String> warnings = new LinkedHashMap<>();

  SdcReader(Text text) {
    this.text = text;
  }

  Constraints read() {
    for (Tcl.Command command : new Tcl(text).commands()) {
      String name = command.words().get(0).text();
      if (OBEYED.contains(name)) {
        obey(name, arguments(command));
      } else if (name.equals("set_units")) {
        if (!arguments(command).text("-time").orElse("ns").matches("(?i)(1(\\.0*)?)?ns")) {
          throw text.fault(command.line(), "Canopy reads times in ns only");
        }
      } else if (name.matches("(?i)(set|create)_\\w+")
          && BadInput.suggest(name, OBEYED).isEmpty()) {
        if (!IDLE.matcher(name).matches()) {
          warn(command.line(), name + " is ignored");
        }
      } else if (!IDLE.matcher(name).matches()) {
        throw text.fault(
            command.line(),
            BadInput.quote(name)
                + " is no command of SDC that Canopy reads"
                + BadInput.suggest(name, OBEYED));
      }
    }
    return new Constraints(clocks, separations, falsePaths, List.copyOf(warnings.values()));
  }

  private void warn(int line, String what) {
    warnings.putIfAbsent(what, BadInput.place(text.file(), line) + ": " + what);
  }

  private Arguments arguments(Tcl.Command command) {
    Map<String, List<Tcl.Word>> values = new HashMap<>();
    Iterator<Tcl.Word> words = command.words().listIterator(1);
    while (words.hasNext()) {
      Tcl.Word word = words.next();
      boolean option = word.text().matches("-[a-z]\\w*");
      boolean valued = WITH_VALUE.matcher(word.text()).matches();
      if (valued && !words.hasNext()) {
        throw text.fault(command.line(), word.text() + " needs a value");
      }
      values
          .computeIfAbsent(option ? word.text() : "", any -> new ArrayList<>())
          .add(valued ? words.next() : word);
    }
    return new Arguments(command.line(), values);
  }

  private void obey(String name, Arguments given) {
    int line = given.line();
    switch (name) {
      case "create_clock" -> {
        String period =
            given.text("-period").orElseThrow(() -> text.fault(line, "create_clock needs -period"));
        double nanoseconds =
            Constraints.positive(
                text, line, period.replaceFirst("(?i)\\s*(ns|MHz)$", ""), "the period");
        declare(
            given,
            period.matches("(?i).*MHz") ? 1e6 / nanoseconds : 1000 * nanoseconds,
            Optional.empty());
      }
      case "create_generated_clock" -> {
        ToDoubleFunction<String> factor =
            option -> Constraints.positive(text, line, given.text(option).orElse("1"), option);
        Target source =
            targets(given, "-source").stream()
                .findFirst()
                .orElseThrow(() -> text.fault(line, "create_generated_clock needs -source"));
        if (!given.of("-edges").isEmpty()) {
          throw text.fault(line, "Canopy does not read -edges; write -divide_by or -multiply_by");
        }
        declare(
            given,
            factor.applyAsDouble("-divide_by") / factor.applyAsDouble("-multiply_by"),
            Optional.of(source));
      }
      case "set_clock_groups" ->
          separations.add(
              given.of("-group").stream().map(group -> targets(group, Kind.CLOCK, line)).toList());
      default -> {
        if (given.values().keySet().stream()
            .anyMatch(option -> option.matches("-(\\w*through|(rise|fall)\\w*)"))) {
          warn(
              line,
              "a false path with -through or for one edge is ignored, so its paths stay timed");
        } else if (given.of("-from").isEmpty() && given.of("-to").isEmpty()) {
          throw text.fault(line, "set_false_path needs -from or -to");
        } else if (given.of("-hold").isEmpty() || !given.of("-setup").isEmpty()) {
          falsePaths.add(new Constraints.FalsePath(targets(given, "-from"), targets(given, "-to")));
        }
      }
    }
  }

  private void declare(Arguments given, double period, Optional<Target> source) {
    if (!given.of("-invert").isEmpty()
        || Stream.of("-phase", "-waveform")
            .flatMap(option -> given.text(option).stream())
            .anyMatch(value -> !value.matches("0*\\.?0*(\\s.*)?"))) {
      warn(given.line(), "a clock's phase is ignored, so it is taken to rise at 0");
    }
    clocks.add(
        new Constraints.Declared(given.text("-name"), targets(given, ""), period, source, true));
  }

  private List<Target> targets(Arguments given, String option) {
    return given.of(option).stream()
        .flatMap(word -> targets(word, Kind.ANY, given.line()).stream())
        .toList();
  }

  private List<Target> targets(Tcl.Word word, Kind kind, int line) {
    String place = BadInput.place(text.file(), line);
    if (word.command().isEmpty()) {
      return named(
          Text.words(word.text()).stream()
              .map(name -> new Target(kind, name.replaceAll("^\\{|}$", ""), place))
              .toList(),
          line);
    }
    String query = word.command().get(0).text();
    Kind own =
        switch (query) {
          case "get_clocks", "all_clocks" -> Kind.CLOCK;
          case "get_ports", "all_inputs", "all_outputs" -> Kind.PORT;
          case "get_nets",
              "get_cells",
              "get_pins",
              "get_registers",
              "get_keepers",
              "all_registers" ->
              Kind.INNER;
          case "list" -> kind;
          default ->
              throw text.fault(
                  line,
                  BadInput.quote(query)
                      + " is no query that Canopy reads; use get_clocks, get_ports, get_nets, get_cells or get_pins");
        };
    if (word.command().stream()
        .anyMatch(part -> part.text().matches("-(filter|of|of_objects|regexp)"))) {
      throw text.fault(line, "Canopy reads only names and patterns in " + query);
    }
    return query.startsWith("all_")
        ? List.of(new Target(own, "*", place))
        : named(
            word.command().stream()
                .skip(1)
                .filter(part -> !part.text().startsWith("-"))
                .flatMap(part -> targets(part, own, line).stream())
                .toList(),
            line);
  }

  /** An empty list would stand for everything. */
  private List<Target> named(List<Target> targets, int line) {
    if (targets.isEmpty()) {
      throw text.fault(line, "a name is missing");
    }
    return targets;
  }
}
