package dev.canopy.internal.netlist.format.xaiger;

import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What {@code input.sym} says of the ports of a job of {@code abc9}. Yosys names the wire of each;
 * the newest names the cell and its pin instead where one reads an output.
 */
public final class Symbols {
  public static final Symbols NONE = new Symbols();

  /**
   * One bit of a wire, or of a cell's port.
   *
   * @param pin empty for a wire
   */
  record Symbol(String name, String pin, int bit) {}

  /** What drives an input. */
  public enum Launch {
    OTHER,
    FLIP_FLOP,
    MEMORY
  }

  /** Memories of iCE40 and Xilinx, by a pin that only they have, with the bits that they drive. */
  private static final Map<String, Integer> MEMORY_OUTPUTS =
      Map.of("RADDR", 16, "MASKWREN", 16, "ADDRARDADDR", 36);

  private static final int MEMORY_WORD = 16;
  private static final Pattern COMMENT =
      Pattern.compile("(?m)^# (\\S+) +(\\S+)(?: \\[(\\d{1,9})])?");

  final NavigableMap<Integer, Symbol> inputs = new TreeMap<>();

  /** By their places among the module's own outputs. */
  final NavigableMap<Integer, Symbol> outputs = new TreeMap<>();

  private final Map<List<String>, Set<Integer>> bits = new HashMap<>();
  private final Map<String, Set<String>> pinsOfCell = new LinkedHashMap<>();

  private Symbols() {}

  public Symbols(Text text) {
    List<String> lines = text.content().lines().toList();
    for (int line = 0; line < lines.size(); line++) {
      List<String> words = Text.words(lines.get(line));
      if (words.isEmpty() || !words.get(0).matches("input|output|pseudopo")) {
        continue;
      }
      boolean ofCell = words.get(0).equals("pseudopo");
      if (words.size() < (ofCell ? 5 : 4)
          || !words.get(1).matches("\\d{1,9}")
          || !words.get(2).matches("-?\\d{1,9}")) {
        throw text.fault(
            line + 1,
            "'"
                + words.get(0)
                + "' takes a number, a bit and a name"
                + (ofCell ? " with its pin" : ""));
      }
      add(
          words.get(0).equals("input") ? inputs : outputs,
          Integer.parseInt(words.get(1)),
          new Symbol(
              plain(words.get(3)),
              ofCell ? plain(words.get(4)) : "",
              Integer.parseInt(words.get(2))));
    }
  }

  /** The same for the pass {@code abc}, whose BLIF file names each net's wire in a comment. */
  static Symbols ofComments(Text blif, Shell shell) {
    Symbols symbols = new Symbols();
    ToIntFunction<String> sources = Names.places(shell.sources());
    ToIntFunction<String> sinks = Names.places(shell.sinks());
    COMMENT
        .matcher(blif.content())
        .results()
        .forEach(
            line -> {
              Symbol symbol =
                  new Symbol(
                      plain(line.group(2)),
                      "",
                      line.group(3) == null ? 0 : Integer.parseInt(line.group(3)));
              symbols.add(symbols.inputs, sources.applyAsInt(line.group(1)), symbol);
              symbols.add(symbols.outputs, sinks.applyAsInt(line.group(1)), symbol);
            });
    return symbols;
  }

  private void add(Map<Integer, Symbol> ports, int place, Symbol symbol) {
    if (place >= 0) {
      ports.put(place, symbol);
    }
    bits.computeIfAbsent(List.of(symbol.name(), symbol.pin()), any -> new HashSet<>())
        .add(symbol.bit());
    if (!symbol.pin().isEmpty()) {
      pinsOfCell.computeIfAbsent(symbol.name(), any -> new HashSet<>()).add(symbol.pin());
    }
  }

  private static String plain(String name) {
    return name.startsWith("\\") ? name.substring(1) : name;
  }

  /** A name for an input that no other has, and that ends in its wire's. */
  String net(int input) {
    Symbol symbol = inputs.get(input);
    return "$"
        + input
        + (symbol == null ? "" : "$" + Names.word(symbol.name()) + "[" + symbol.bit() + "]");
  }

  /** The wires at the job's ports that the user has named. */
  public Set<String> usersWires() {
    return Stream.of(inputs, outputs)
        .flatMap(ports -> ports.values().stream())
        .map(Symbol::name)
        .filter(name -> !name.contains("$"))
        .collect(Collectors.toSet());
  }

  /** How many bits of its wire or port the job has. */
  int width(Symbol symbol) {
    return bits.getOrDefault(List.of(symbol.name(), symbol.pin()), Set.of()).size();
  }

  /** Those of the cell of a pin that are not constant. */
  Set<String> pinsBeside(Symbol pin) {
    return pinsOfCell.getOrDefault(pin.name(), Set.of());
  }

  /**
   * What drives each of so many inputs. The last of them are the outputs of the cells, in the order
   * of those. A cell of another kind drives an unknown number, so beyond it this is a guess.
   */
  Launch[] launches(int count) {
    Launch[] launches = new Launch[count];
    Arrays.fill(launches, Launch.OTHER);
    List<Set<String>> cells = new ArrayList<>(pinsOfCell.values());
    Collections.reverse(cells);
    int end = count;
    for (Set<String> pins : cells) {
      int stored =
          pins.stream().mapToInt(pin -> MEMORY_OUTPUTS.getOrDefault(pin, 0)).max().orElse(0);
      if (stored > 0) {
        int last =
            IntStream.iterate(end, at -> at >= stored, at -> at - 1)
                .filter(at -> stored > MEMORY_WORD || endsWord(at))
                .findFirst()
                .orElse(0);
        end = Math.max(0, last - stored);
        Arrays.fill(launches, end, last, Launch.MEMORY);
      } else if (end > 0 && pins.contains("C") && pins.size() <= 4) {
        launches[--end] = Launch.FLIP_FLOP;
      } else if (pins.contains("AHOLD")) {
        end = Math.max(0, end - 2 * MEMORY_WORD);
      }
    }
    return launches;
  }

  private boolean endsWord(int end) {
    Symbol last = inputs.get(end - 1);
    Symbol first = inputs.get(end - MEMORY_WORD);
    return last != null
        && first != null
        && first.name().equals(last.name())
        && last.bit() - first.bit() == MEMORY_WORD - 1;
  }
}
