package dev.canopy.internal.targets.family;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.ModuleEdit;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.json.RawModule.RawWire;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * Writes a circuit into the file of its frame. A signal that it still computes keeps its number and
 * names, and a new one is named after a neighbour.
 */
public final class Lowering implements CellSink {
  private final DeviceNetlist given;
  private final Circuit circuit;
  private final ModuleEdit edit;
  private final Int2IntMap literals;
  private final Names pool = new Names();
  private final Int2IntOpenHashMap signals = new Int2IntOpenHashMap();
  private final Map<Integer, RawCell> drivers = new HashMap<>();
  private final IntSet driven = new IntOpenHashSet();

  /** For each node, the name that it or a neighbour has. */
  private final NetNames.Name[] neighbours;

  /** The names of the new signals. */
  private final Map<Integer, NetNames.Name> added = new TreeMap<>();

  private int highest;

  private Lowering(DeviceNetlist given, Circuit circuit, Int2IntMap literals) {
    this.given = given;
    this.circuit = circuit;
    this.literals = literals;
    edit = new ModuleEdit(given.module());
    edit.keepCells(given.frame().fixed().keySet());
    pool.takeAll(given.module().names());
    circuit.registers().forEach(register -> pool.take(register.state().name()));
    for (RawCell cell : given.module().cells().values()) {
      cell.outputs().forEach(port -> drivers.put(cell.signal(port), cell));
    }
    highest = given.module().highestSignal();
    for (int source = 1; source <= circuit.sources(); source++) {
      signals.put(Lit.of(source), given.frame().sources().get(source - 1).signal());
      driven.add(signals.get(Lit.of(source)));
    }
    literals
        .keySet()
        .intStream()
        .boxed()
        .sorted(
            Comparator.<Integer, Boolean>comparing(signal -> !given.names().of(signal).users())
                .thenComparing(signal -> signal))
        .filter(
            signal ->
                literals.get(signal.intValue()) > Lit.TRUE && !driven.contains(signal.intValue()))
        .forEach(signal -> signals.putIfAbsent(literals.get(signal.intValue()), signal.intValue()));
    neighbours = neighbours();
  }

  /**
   * The whole file. {@code literals} has the circuit's for those of the given signals that it is
   * known to compute.
   */
  public static byte[] write(
      DeviceNetlist given, Packed packed, Int2IntMap literals, Optional<String> sums) {
    Lowering lowering = new Lowering(given, packed.circuit(), literals);
    packed.write(lowering);
    lowering.connect();
    lowering.edit.setAttribute(
        DeviceNetlist.RECORD, Definition.text(packed.circuit().definitions()));
    sums.ifPresent(text -> lowering.edit.setAttribute(DeviceNetlist.SUMS, text));
    return lowering.edit.toBytes();
  }

  /** A gate goes by what it leads to, and a new flip-flop by the one that it was made from. */
  private NetNames.Name[] neighbours() {
    NetNames.Name[] names = new NetNames.Name[circuit.size()];
    NetNames.Name none = new NetNames.Name("logic", "", false);
    Arrays.setAll(
        names,
        node ->
            IntStream.of(Lit.of(node), Lit.of(node, true))
                .filter(this::isNamed)
                .mapToObj(literal -> given.names().of(signals.get(literal)))
                .findFirst()
                .orElse(none));
    BiConsumer<Integer, NetNames.Name> offer =
        (node, name) ->
            names[node] =
                names[node].users() || (!name.users() && !names[node].equals(none))
                    ? names[node]
                    : name;
    circuit
        .states()
        .forEach(
            state ->
                offer.accept(
                    state,
                    given
                        .names()
                        .of(
                            requireNonNull(
                                    given
                                        .module()
                                        .cells()
                                        .get(circuit.register(state).state().origin()))
                                .signal("Q"))));
    circuit
        .states()
        .forEach(
            state ->
                circuit
                    .register(state)
                    .pins()
                    .forEach(pin -> offer.accept(Lit.node(pin), names[state])));
    for (int sink = 0; sink < circuit.sinks().size(); sink++) {
      Frame.Terminal terminal = given.frame().sinks().get(sink);
      offer.accept(
          Lit.node(circuit.sinks().getInt(sink)),
          new NetNames.Name(
              terminal.name() + (terminal.port().isEmpty() ? "" : "_" + terminal.port()),
              given.names().of(terminal.signal()).source(),
              true));
    }
    for (int node = circuit.size() - 1; circuit.isGate(node); node--) {
      for (int fanin : circuit.fanins(node)) {
        offer.accept(fanin, names[node]);
      }
    }
    return names;
  }

  @Override
  public boolean isNamed(int literal) {
    return signals.containsKey(literal) && given.names().of(signals.get(literal)).users();
  }

  @Override
  public int signal(int literal) {
    if (literal <= Lit.TRUE) {
      return literal == Lit.TRUE ? RawModule.ONE : RawModule.ZERO;
    }
    if (!signals.containsKey(literal)) {
      signals.put(literal, spare(Lit.node(literal)));
    }
    return signals.get(literal);
  }

  @Override
  public int spare(int near) {
    added.put(++highest, neighbours[near]);
    return highest;
  }

  private static String stem(NetNames.Name name) {
    return name.text().replace('[', '_').replace("]", "") + "_canopy";
  }

  @Override
  public void add(
      int node,
      String type,
      Map<String, String> parameters,
      Map<String, Integer> inputs,
      Map<String, Integer> outputs) {
    Map<String, IntList> connections = new HashMap<>();
    Map<String, Cell.Direction> directions = new HashMap<>();
    for (Cell.Direction direction : List.of(Cell.Direction.IN, Cell.Direction.OUT)) {
      (direction == Cell.Direction.IN ? inputs : outputs)
          .forEach(
              (port, signal) -> {
                connections.put(port, IntList.of(signal.intValue()));
                directions.put(port, direction);
              });
    }
    driven.addAll(outputs.values());
    Optional<State> state =
        Optional.of(node)
            .filter(own -> circuit.isState(own) && outputs.containsValue(signal(Lit.of(own))))
            .map(own -> circuit.register(own).state());
    String source =
        outputs.values().stream()
            .sorted()
            .map(drivers::get)
            .filter(Objects::nonNull)
            .map(cell -> NetNames.source(cell.attributes()))
            .filter(own -> !own.isEmpty())
            .findFirst()
            .orElse(neighbours[node].source());
    edit.add(
        new RawCell(
            state.map(State::name).orElseGet(() -> pool.fresh(stem(neighbours[node]) + "_" + type)),
            type,
            0,
            parameters,
            state.map(this::attributes).orElse(source.isEmpty() ? Map.of() : Map.of("src", source)),
            connections,
            directions));
  }

  /** What ties a flip-flop is not for another. */
  private Map<String, String> attributes(State state) {
    Map<String, String> own =
        new HashMap<>(requireNonNull(given.module().cells().get(state.origin())).attributes());
    own.keySet().removeIf(name -> !state.name().equals(state.origin()) && !name.equals("src"));
    return own;
  }

  /** Leads the frame's pins and the wires to the signals that now carry their values. */
  private void connect() {
    Map<String, Map<Integer, Integer>> pinned = new HashMap<>();
    for (int sink = 0; sink < circuit.sinks().size(); sink++) {
      Frame.Terminal terminal = given.frame().sinks().get(sink);
      int signal = signal(circuit.sinks().getInt(sink));
      if (terminal.owner() == Frame.Owner.CELL) {
        edit.connectPin(terminal.name(), terminal.port(), terminal.place(), signal);
      } else {
        pinned
            .computeIfAbsent(terminal.name(), any -> new HashMap<>())
            .put(terminal.place(), signal);
        if (terminal.owner() == Frame.Owner.PORT) {
          edit.connectPort(terminal.name(), terminal.place(), signal);
        }
      }
    }
    IntSet loose =
        IntOpenHashSet.toSet(
            given.frame().free().values().stream()
                .flatMap(List::stream)
                .flatMapToInt(Primitive::outputs)
                .filter(signal -> signal >= 0));
    IntSet named = new IntOpenHashSet();
    for (RawWire wire : given.module().wires()) {
      Map<Integer, Integer> own = pinned.getOrDefault(wire.name(), Map.of());
      IntList bits =
          IntArrayList.toList(
              IntStream.range(0, wire.bits().size())
                  .map(
                      place ->
                          own.getOrDefault(
                              place,
                              loose.contains(wire.bits().getInt(place))
                                  ? successor(wire.bits().getInt(place))
                                  : wire.bits().getInt(place))));
      named.addAll(bits);
      if (!bits.equals(wire.bits())
          && own.isEmpty()
          && bits.intStream().allMatch(signal -> signal < RawModule.ONE)) {
        edit.removeWire(wire.name());
      } else if (!bits.equals(wire.bits())) {
        edit.setWire(wire.name(), bits);
      }
    }
    added.forEach(
        (signal, name) -> {
          if (!named.contains(signal.intValue())) {
            edit.addWire(
                pool.fresh(stem(name)),
                signal,
                name.source().isEmpty() ? Map.of() : Map.of("src", name.source()));
          }
        });
  }

  private int successor(int signal) {
    int literal = literals.getOrDefault(signal, -1);
    return literal >= 0
            && (literal <= Lit.TRUE
                || (signals.containsKey(literal) && driven.contains(signals.get(literal))))
        ? signal(literal)
        : RawModule.UNDEFINED;
  }
}
