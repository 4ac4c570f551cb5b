package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.document.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A seeded random iCE40 design in Yosys's JSON, with several clocks, gated and multiplexed clocks,
 * asynchronous resets, synchronisers and a memory; and the check of a result against it. Its logic
 * shares terms among its parts, so that a mapper which minds only functions gains by breaking a
 * rule.
 */
final class RandomHardware {
  private static final int WIDTH = 6;
  private static final int TRIALS = 300;

  final Path file;
  private final SplittableRandom random;
  private final Map<String, Object> ports = new LinkedHashMap<>();
  private final Map<String, Object> cells = new LinkedHashMap<>();
  private final Map<String, Object> wires = new LinkedHashMap<>();
  private final Map<Integer, String> flipFlopOf = new HashMap<>();

  /**
   * The flip-flops of crossings, synchronisers and marked wires, and those that only ports hold.
   */
  private final Set<String> staying = new TreeSet<>();

  private final Set<String> atPorts = new TreeSet<>();
  private int signals = 2;

  RandomHardware(Path folder, long seed) throws IOException {
    random = new SplittableRandom(seed);
    int first = input();
    int second = input();
    List<Integer> p = registers(first);
    List<Integer> q = registers(second);
    multiplexedClocks(first, second);
    sharedParities(first, p, q);
    crossings(first, second, p, q);
    memory(first, second, p, q);
    table(first, p);
    marked(second, q);
    pipeline(first, p);
    Map<String, Object> module =
        Json.object(
            "attributes", Map.of("top", "1"), "ports", ports, "cells", cells, "netnames", wires);
    file =
        Files.writeString(
            folder.resolve("design" + seed + ".json"),
            Json.write(Json.object("modules", Json.object("top", module))));
  }

  private int port(String direction, int signal) {
    String name = "p" + ports.size();
    ports.put(name, Json.object("direction", direction, "bits", List.of(signal)));
    wires.put(name, Json.object("bits", List.of(signal)));
    return signal;
  }

  private int input() {
    return port("input", signals++);
  }

  private int named(int signal, Map<String, String> attributes) {
    wires.put("w" + signal, Json.object("bits", List.of(signal), "attributes", attributes));
    return signal;
  }

  /** Pins and their signals take turns, and the last {@code outputs} are driven. */
  private String cell(String type, int outputs, Object... pins) {
    Map<String, Object> directions = new LinkedHashMap<>();
    Map<String, Object> connections = new LinkedHashMap<>();
    for (int i = 0; i < pins.length; i += 2) {
      directions.put((String) pins[i], i >= pins.length - 2 * outputs ? "output" : "input");
      connections.put(
          (String) pins[i], pins[i + 1] instanceof List<?> ? pins[i + 1] : List.of(pins[i + 1]));
    }
    String name = (type.startsWith("$") ? "$g" : "u") + cells.size();
    cells.put(
        name, Json.object("type", type, "port_directions", directions, "connections", connections));
    return name;
  }

  private int gate(String kind, int a, int b) {
    cell("$_" + kind + "_", 1, "A", a, "B", b, "Y", signals);
    return signals++;
  }

  private int maybeNot(int a) {
    if (random.nextBoolean()) {
      return a;
    }
    cell("$_NOT_", 1, "A", a, "Y", signals);
    return signals++;
  }

  private int pick(List<Integer> from) {
    return from.get(random.nextInt(from.size()));
  }

  private int parity(List<Integer> of) {
    return of.stream().reduce((a, b) -> gate("XOR", a, b)).orElseThrow();
  }

  /** A function of all the signals that is some levels deep. */
  private int tangle(List<Integer> of, int gates) {
    List<Integer> pool = new ArrayList<>(of);
    for (int i = 0; i < gates; i++) {
      int other =
          gate(
              random.nextBoolean() ? "AND" : "OR",
              maybeNot(of.get(i % of.size())),
              pool.get(Math.max(0, pool.size() - 3)));
      pool.add(gate("XOR", pool.get(pool.size() - 1), other));
    }
    return pool.get(pool.size() - 1);
  }

  private int flipFlop(int clock, int data, String type, Object... control) {
    List<Object> pins = new ArrayList<>(List.of(control));
    pins.addAll(List.of("C", clock, "D", data, "Q", signals));
    flipFlopOf.put(signals, cell(type, 1, pins.toArray()));
    return signals++;
  }

  private int flipFlop(int clock, int data) {
    return flipFlop(clock, data, "SB_DFF");
  }

  private int held(int flipFlop, Set<String> among) {
    among.add(flipFlopOf.get(flipFlop));
    return flipFlop;
  }

  private List<Integer> registers(int clock) {
    return Stream.generate(() -> held(flipFlop(clock, input()), atPorts)).limit(WIDTH).toList();
  }

  private void multiplexedClocks(int first, int second) {
    List<Integer> selects = Stream.generate(this::input).limit(4).toList();
    int data = input();
    for (int i = 0; i < 6; i++) {
      int select = gate("AND", maybeNot(pick(selects)), maybeNot(pick(selects)));
      select =
          random.nextBoolean()
              ? select
              : gate(random.nextBoolean() ? "AND" : "OR", select, maybeNot(pick(selects)));
      cell("$_MUX_", 1, "A", first, "B", second, "S", select, "Y", signals);
      int clock = signals++;
      clock = named(i % 3 == 0 ? gate("AND", clock, pick(selects)) : clock, Map.of());
      port("output", held(flipFlop(clock, data), atPorts));
    }
  }

  /** Two outputs hold the halves of a parity, each with a signal of another clock. */
  private void sharedParities(int clock, List<Integer> p, List<Integer> q) {
    int foreign = pick(q);
    port("output", gate("XOR", parity(p.subList(0, WIDTH / 2)), foreign));
    port("output", gate("XOR", parity(p.subList(WIDTH / 2, WIDTH)), foreign));
    int all = named(parity(p), Map.of());
    int reader =
        random.nextBoolean() ? flipFlop(clock, input(), "SB_DFFR", "R", all) : flipFlop(clock, all);
    port("output", gate("AND", reader, pick(p)));
  }

  private void crossings(int first, int second, List<Integer> p, List<Integer> q) {
    int stages = 2 + random.nextInt(3);
    List<Integer> received = new ArrayList<>();
    for (int bit = 0; bit < 3; bit++) {
      int signal = held(flipFlop(first, tangle(p, 4)), staying);
      for (int stage = 0; stage < stages; stage++) {
        signal = held(flipFlop(second, signal), staying);
      }
      received.add(signal);
    }
    port("output", parity(received));
    int enable = held(flipFlop(first, tangle(p, 12)), staying);
    port(
        "output",
        gate("OR", held(flipFlop(second, pick(q), "SB_DFFE", "E", enable), staying), pick(q)));
  }

  private void memory(int first, int second, List<Integer> p, List<Integer> q) {
    List<Integer> data = Stream.generate(() -> signals++).limit(16).toList();
    BiFunction<List<Integer>, Integer, List<Object>> bus =
        (from, width) ->
            IntStream.range(0, width)
                .<Object>mapToObj(i -> i < 3 ? (Object) from.get(i) : "0")
                .toList();
    int write = held(flipFlop(second, tangle(q, 10)), staying);
    cell(
        "SB_RAM40_4K",
        1,
        "WCLK",
        first,
        "WCLKE",
        "1",
        "WE",
        write,
        "WADDR",
        bus.apply(p, 11),
        "WDATA",
        bus.apply(p, 16),
        "RCLK",
        second,
        "RCLKE",
        "1",
        "RE",
        "1",
        "RADDR",
        bus.apply(q, 11),
        "RDATA",
        data);
    port(
        "output",
        parity(
            data.subList(0, 3).stream()
                .map(bit -> held(flipFlop(first, held(flipFlop(first, bit), staying)), staying))
                .toList()));
  }

  /** Deep logic and a flip-flop make a clock, through a buffer or a gate. */
  private void table(int clock, List<Integer> p) {
    int made = held(flipFlop(clock, tangle(p, 20)), staying);
    if (random.nextBoolean()) {
      cell("SB_GB", 1, "USER_SIGNAL_TO_GLOBAL_BUFFER", made, "GLOBAL_BUFFER_OUTPUT", signals);
      made = signals++;
    } else {
      made = named(gate("AND", made, clock), Map.of());
    }
    port("output", held(flipFlop(made, input()), atPorts));
  }

  private void marked(int clock, List<Integer> q) {
    Map<String, String> mark =
        Map.of(List.of("ASYNC_REG", "dont_touch", "syn_preserve").get(random.nextInt(3)), "TRUE");
    List<Integer> row = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      row.add(named(maybeNot(held(flipFlop(clock, q.get(i)), staying)), mark));
    }
    port("output", parity(row));
  }

  /** Flip-flops that are free to move, behind logic that is deep enough to gain by it. */
  private void pipeline(int clock, List<Integer> p) {
    List<Integer> row =
        p.stream()
            .map(bit -> flipFlop(clock, tangle(p, 8)))
            .map(bit -> flipFlop(clock, bit))
            .toList();
    port("output", parity(row));
  }

  /**
   * Checks all rules on a result. It may have other flip-flops, but those at ports only if they are
   * synchronous.
   */
  void check(Path result, boolean synchronousPorts) {
    JsonCircuit before = new JsonCircuit(file);
    JsonCircuit after = new JsonCircuit(result);
    Stream.concat(staying.stream(), synchronousPorts ? Stream.empty() : atPorts.stream())
        .forEach(
            name -> assertTrue(after.cells.containsKey(name), name + " has gone from " + file));
    after.cells.forEach(
        (name, cell) ->
            cell.inputs()
                .forEach(
                    (pin, signal) -> {
                      String where = name + "." + pin + " of " + file;
                      JsonCircuit.Cell old = before.cells.get(name);
                      Set<String> allowed =
                          old == null
                              ? Set.of(clock(before, after, name, pin))
                              : clocks(before, before, old.inputs().getOrDefault(pin, "0"));
                      if (pin.matches("C|R|[RW]CLK|USER_SIGNAL_TO_GLOBAL_BUFFER")) {
                        if (old != null) {
                          checkSteady(before, old.inputs().get(pin), after, signal, where);
                        }
                      } else {
                        Set<String> read = clocks(before, after, signal);
                        assertTrue(
                            allowed.containsAll(read),
                            where + " reads " + read + ", not " + allowed);
                      }
                      if (old != null
                          && staying.contains(name)
                          && staying.contains(
                              before.driver(old.inputs().get(pin)).replace(".Q", ""))) {
                        assertEquals(
                            before.driver(old.inputs().get(pin)), after.driver(signal), where);
                      }
                    }));
  }

  /** A clock goes by the signals that make it, in the design if that has the cell. */
  private static String clock(JsonCircuit design, JsonCircuit result, String cell, String pin) {
    JsonCircuit circuit = design.cells.containsKey(cell) ? design : result;
    Map<String, String> pins = circuit.cells.get(cell).inputs();
    return circuit
        .reads(
            pins.getOrDefault("C", pins.getOrDefault(pin.startsWith("R") ? "RCLK" : "WCLK", "0")))
        .toString();
  }

  private static Set<String> clocks(JsonCircuit design, JsonCircuit circuit, String signal) {
    return circuit.reads(signal).stream()
        .filter(source -> source.contains("."))
        .map(source -> clock(design, circuit, source.substring(0, source.lastIndexOf('.')), "R"))
        .collect(Collectors.toSet());
  }

  private void checkSteady(
      JsonCircuit before, String old, JsonCircuit after, String signal, String where) {
    List<String> inputs = List.copyOf(before.reads(old));
    assertTrue(
        inputs.containsAll(after.reads(signal)),
        where + " reads " + after.reads(signal) + ", not " + inputs);
    for (int trial = 0; trial < TRIALS && inputs.size() > 1; trial++) {
      Set<String> ones =
          inputs.stream().filter(any -> random.nextBoolean()).collect(Collectors.toSet());
      Set<String> changing =
          random
              .ints(1 + trial % 2, 0, inputs.size())
              .mapToObj(inputs::get)
              .collect(Collectors.toSet());
      int most = before.mostChanges(old, ones, changing);
      int changes = after.wave(signal, ones, changing, random, new HashMap<>()).changes().size();
      assertTrue(
          most > 1 || changes <= most,
          where + " changes " + changes + " times with " + changing + " from " + ones);
    }
  }
}
