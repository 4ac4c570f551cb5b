package dev.canopy.internal.nextpnr;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.Grade;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A command line of nextpnr. It knows only the options that Canopy reads or replaces, and keeps all
 * other words as they are. Immutable.
 */
public final class NextpnrCommand {
  /** The options that name a file to write, the bitstream first. */
  public static final List<String> OUTPUTS =
      List.of("asc", "textcfg", "write", "report", "sdf", "log", "placed-svg", "routed-svg");

  public static final List<String> SCRIPTS =
      List.of("pre-pack", "pre-place", "pre-route", "post-route", "on-failure");

  private static final List<String> INPUTS =
      List.of("pcf", "lpf", "sdc", "basecfg", "override-basecfg");

  private static final Set<String> WITH_VALUE =
      Stream.of(
              OUTPUTS,
              SCRIPTS,
              INPUTS,
              List.of(
                  "json",
                  "seed",
                  "freq",
                  "speed",
                  "top",
                  "package",
                  "router",
                  "placer",
                  "placer-heap-timingweight",
                  "placer-heap-critexp",
                  "placer-heap-beta"))
          .flatMap(List::stream)
          .collect(Collectors.toUnmodifiableSet());

  /** With one of these, nextpnr does not take a netlist to its routing. */
  private static final Set<String> PARTIAL =
      Set.of(
          "help",
          "version",
          "gui",
          "run",
          "test",
          "read",
          "pack-only",
          "no-pack",
          "no-place",
          "no-route",
          "out-of-context");

  private static final Map<Character, String> LETTERS =
      Map.of(
          'h',
          "help",
          'V',
          "version",
          'v',
          "verbose",
          'q',
          "quiet",
          'f',
          "force",
          'r',
          "randomize-seed");
  private static final Pattern SHORT = Pattern.compile("(?s)-([hVvqfr]*)(l(.*))?");
  private static final Pattern LONG = Pattern.compile("(?s)--([^=]+)(?:=(.*))?");

  /**
   * An option with its words. One that Canopy does not know may have its value in the next item.
   */
  private record Item(String name, String value, List<String> words) {}

  public final String program;
  public final Dialect dialect;
  private final List<Item> items;

  private NextpnrCommand(String program, Dialect dialect, List<Item> items) {
    this.program = program;
    this.dialect = dialect;
    this.items = items;
  }

  public static NextpnrCommand parse(List<String> words) {
    String program = words.get(0);
    Dialect dialect =
        Stream.of(Dialect.values())
            .filter(own -> program.matches("(?s).*nextpnr-" + own.family + "[^/\\\\]*"))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInput(
                        "close runs nextpnr-ice40 or nextpnr-ecp5, not "
                            + BadInput.quote(program)));
    List<Item> items = new ArrayList<>();
    for (int at = 1; at < words.size(); at++) {
      String word = words.get(at);
      Matcher letters = SHORT.matcher(word);
      Matcher option = LONG.matcher(word);
      boolean more = at + 1 < words.size();
      if (option.matches()
          && option.group(2) == null
          && WITH_VALUE.contains(option.group(1))
          && more) {
        items.add(item(option.group(1), words.get(++at)));
      } else if (option.matches()) {
        items.add(
            new Item(
                option.group(1), Objects.requireNonNullElse(option.group(2), ""), List.of(word)));
      } else if (word.length() > 1 && letters.matches() && (more || !"".equals(letters.group(3)))) {
        letters
            .group(1)
            .chars()
            .forEach(
                letter ->
                    items.add(
                        new Item(
                            requireNonNull(LETTERS.get((char) letter)),
                            "",
                            List.of("-" + (char) letter))));
        if (letters.group(2) != null) {
          items.add(item("log", letters.group(3).isEmpty() ? words.get(++at) : letters.group(3)));
        }
      } else {
        items.add(new Item("", "", List.of(word)));
      }
    }
    return new NextpnrCommand(program, dialect, items);
  }

  private static Item item(String name, String value) {
    return new Item(
        name, value, value.isEmpty() ? List.of("--" + name) : List.of("--" + name, value));
  }

  public List<String> words() {
    return Stream.concat(Stream.of(program), items.stream().flatMap(item -> item.words().stream()))
        .toList();
  }

  public boolean has(String name) {
    return items.stream().anyMatch(item -> item.name().equals(name));
  }

  public List<String> values(String name) {
    return items.stream()
        .filter(item -> item.name().equals(name) && !item.value().isEmpty())
        .map(Item::value)
        .toList();
  }

  public Optional<String> value(String name) {
    return values(name).stream().findFirst();
  }

  public NextpnrCommand without(Collection<String> names) {
    return new NextpnrCommand(
        program, dialect, items.stream().filter(item -> !names.contains(item.name())).toList());
  }

  /** With one more option, beside any of that name. An empty value is none. */
  public NextpnrCommand adding(String name, Object value) {
    return new NextpnrCommand(
        program,
        dialect,
        Stream.concat(items.stream(), Stream.of(item(name, value.toString()))).toList());
  }

  /** The same in the place of those. */
  public NextpnrCommand with(String name, Object value) {
    return without(List.of(name)).adding(name, value);
  }

  /**
   * Whether it reads a netlist and routes it. A command that nextpnr will refuse for its form does
   * not.
   */
  public boolean routes() {
    return values("json").size() == 1
        && PARTIAL.stream().noneMatch(this::has)
        && items.stream()
            .noneMatch(
                item ->
                    WITH_VALUE.contains(item.name())
                        && (item.value().isEmpty() || item.value().startsWith("--")))
        && OUTPUTS.stream().allMatch(name -> values(name).size() <= 1);
  }

  /** The files that it writes, by their options. */
  public Map<String, Path> outputs() {
    Map<String, Path> outputs = new LinkedHashMap<>();
    OUTPUTS.forEach(name -> value(name).ifPresent(file -> outputs.put(name, Path.of(file))));
    return outputs;
  }

  /** The files that it reads beside the netlist. */
  public List<String> inputs() {
    return Stream.concat(INPUTS.stream(), SCRIPTS.stream())
        .flatMap(name -> values(name).stream())
        .toList();
  }

  /** As {@code Grade.named} takes it. */
  public String device() {
    Set<String> known = Grade.all(dialect.family).get(0).devices();
    String device =
        items.stream()
            .map(Item::name)
            .filter(known::contains)
            .findFirst()
            .orElse(dialect.usualDevice);
    return device
        + value("speed")
            .filter(any -> !device.startsWith("um5g"))
            .map(speed -> "-" + speed)
            .orElse("");
  }

  /** One line for a POSIX shell. */
  public String shellText() {
    return words().stream()
        .map(word -> word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }
}
