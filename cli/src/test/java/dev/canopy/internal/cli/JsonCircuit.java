package dev.canopy.internal.cli;

import dev.canopy.internal.netlist.document.Document;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A module of Yosys's JSON as gates and other cells, read and simulated without Canopy's own code.
 */
final class JsonCircuit {
  record Gate(List<String> inputs, IntPredicate function) {}

  record Cell(String type, Map<String, String> inputs) {}

  /** Both by the signals that they drive; a cell's output is named {@code cell.PORT[bit]}. */
  private final Map<String, Gate> gates = new HashMap<>();

  private final Map<String, String> sources = new HashMap<>();

  /** By their names. Each output port is a cell too. */
  final Map<String, Cell> cells = new TreeMap<>();

  JsonCircuit(Path file) {
    Document module = Document.readJson(file).get("modules").get("top");
    module
        .get("ports")
        .fields()
        .forEach(
            (name, port) -> {
              List<String> bits = bits(port.get("bits"));
              for (int i = 0; i < bits.size(); i++) {
                String bit = bits.size() == 1 ? name : name + "[" + i + "]";
                if (port.get("direction").text().equals("output")) {
                  cells.put("port " + bit, new Cell("port", Map.of("D", bits.get(i))));
                } else {
                  sources.put(bits.get(i), bit);
                }
              }
            });
    module.get("cells").fields().forEach(this::add);
  }

  private static List<String> bits(Document list) {
    return list.items().stream().map(Document::text).toList();
  }

  private void add(String name, Document cell) {
    Map<String, List<String>> pins = new TreeMap<>();
    cell.get("connections").fields().forEach((port, bits) -> pins.put(port, bits(bits)));
    String type = cell.get("type").text();
    Function<String, IntPredicate> table =
        parameter -> {
          String bits = cell.get("parameters").get(parameter).text();
          return minterm ->
              minterm < bits.length() && bits.charAt(bits.length() - 1 - minterm) == '1';
        };
    IntPredicate function =
        switch (type) {
          case "$_NOT_" -> m -> m == 0;
          case "$_AND_" -> m -> m == 3;
          case "$_OR_" -> m -> m != 0;
          case "$_XOR_" -> m -> m == 1 || m == 2;
          case "$_MUX_" -> m -> ((m >> (m >> 2)) & 1) != 0;
          case "$lut" -> table.apply("LUT");
          case "SB_LUT4" -> table.apply("LUT_INIT");
          default -> null;
        };
    if (function != null) {
      String output = pins.remove(type.equals("SB_LUT4") ? "O" : "Y").get(0);
      gates.put(output, new Gate(pins.values().stream().flatMap(List::stream).toList(), function));
      return;
    }
    Map<String, String> inputs = new TreeMap<>();
    pins.forEach(
        (port, bits) -> {
          for (int i = 0; i < bits.size(); i++) {
            String pin = bits.size() == 1 ? port : port + "[" + i + "]";
            if (port.matches("Q|RDATA|GLOBAL_BUFFER_OUTPUT|D_IN_0|CO")) {
              sources.put(bits.get(i), name + "." + pin);
            } else {
              inputs.put(pin, bits.get(i));
            }
          }
        });
    cells.put(name, new Cell(type, inputs));
  }

  int count(String typePattern) {
    return (int) cells.values().stream().filter(cell -> cell.type().matches(typePattern)).count();
  }

  int luts() {
    return gates.size();
  }

  int widest() {
    return gates.values().stream().mapToInt(gate -> gate.inputs().size()).max().orElse(0);
  }

  /** The port or the cell's output that drives a signal with no gate between; else empty. */
  String driver(String signal) {
    return sources.getOrDefault(signal, "");
  }

  /** Those that reach a signal through gates. */
  Set<String> reads(String signal) {
    Set<String> found = new TreeSet<>();
    Set<String> seen = new HashSet<>();
    for (Deque<String> open = new ArrayDeque<>(List.of(signal)); !open.isEmpty(); ) {
      String next = open.pop();
      if (seen.add(next) && gates.containsKey(next)) {
        open.addAll(gates.get(next).inputs());
      } else if (sources.containsKey(next)) {
        found.add(sources.get(next));
      }
    }
    return found;
  }

  /** A signal's first value, and the times at which it then changes. */
  record Wave(boolean first, List<Double> changes) {
    boolean at(double time) {
      return first ^ (changes.stream().filter(change -> change <= time).count() % 2 == 1);
    }
  }

  /**
   * Simulates a change of some sources at time 0. Each wire has a random delay, and no gate
   * glitches by itself.
   */
  Wave wave(
      String signal,
      Set<String> ones,
      Set<String> changing,
      SplittableRandom random,
      Map<String, Wave> known) {
    Gate gate = gates.get(signal);
    if (gate == null) {
      return new Wave(
          signal.equals("1") || ones.contains(driver(signal)),
          changing.contains(driver(signal)) ? List.of(0.0) : List.of());
    }
    if (!known.containsKey(signal)) {
      Map<String, Wave> pins = new HashMap<>();
      for (String input : gate.inputs()) {
        Wave early = wave(input, ones, changing, random, known);
        double delay = Math.pow(100, random.nextDouble());
        pins.put(
            input,
            new Wave(early.first(), early.changes().stream().map(time -> time + delay).toList()));
      }
      Predicate<Double> value =
          time ->
              gate.function()
                  .test(
                      IntStream.range(0, gate.inputs().size())
                          .map(pin -> pins.get(gate.inputs().get(pin)).at(time) ? 1 << pin : 0)
                          .sum());
      List<Double> changes = new ArrayList<>();
      boolean first = value.test(-1.0);
      for (double time :
          pins.values().stream().flatMap(pin -> pin.changes().stream()).sorted().toList()) {
        if (value.test(time) != (first ^ (changes.size() % 2 == 1))) {
          changes.add(time);
        }
      }
      known.put(signal, new Wave(first, changes));
    }
    return known.get(signal);
  }

  /** No delays can make a signal change more often than this, if some sources change once. */
  int mostChanges(String signal, Set<String> ones, Set<String> changing) {
    Gate gate = gates.get(signal);
    if (gate == null) {
      return changing.contains(driver(signal)) ? 1 : 0;
    }
    int held = 0;
    int moving = 0;
    int changes = 0;
    for (int pin = 0; pin < gate.inputs().size(); pin++) {
      String input = gate.inputs().get(pin);
      int own = mostChanges(input, ones, changing);
      changes += own;
      moving |= own > 0 ? 1 << pin : 0;
      held |=
          own == 0 && wave(input, ones, Set.of(), new SplittableRandom(0), new HashMap<>()).first()
              ? 1 << pin
              : 0;
    }
    for (int some = moving; some > 0; some = (some - 1) & moving) {
      if (gate.function().test(held | some) != gate.function().test(held)) {
        return changes;
      }
    }
    return 0;
  }
}
