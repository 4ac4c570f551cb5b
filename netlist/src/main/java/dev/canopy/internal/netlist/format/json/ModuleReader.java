package dev.canopy.internal.netlist.format.json;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.format.NetBuilder;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Gives each signal of one module a net's name, and tells a {@link NetBuilder} what drives and
 * reads it.
 */
final class ModuleReader {
  private static final List<String> CONSTANT_NETS = List.of("$false", "$true", "$undef", "$undef");

  private final String file;
  private final JsonModule module;
  private final Map<String, JsonModule> models;
  private final NetBuilder builder;
  private final String prefix;
  private final Names names;

  private final Map<JsonModule.Instance, GateCell> gates = new LinkedHashMap<>();
  private final List<JsonModule.Instance> kept = new ArrayList<>();
  private final List<Cell> declared = new ArrayList<>();
  private final Int2ObjectOpenHashMap<String> nets = new Int2ObjectOpenHashMap<>();
  private final Map<String, Integer> bitOfNet = new HashMap<>();
  private final Int2ObjectOpenHashMap<String> initialValues = new Int2ObjectOpenHashMap<>();

  /** For each signal, the pins and ports that may drive it. */
  private final Int2IntOpenHashMap drivers = new Int2IntOpenHashMap();

  private final IntOpenHashSet fromGates = new IntOpenHashSet();
  private final Map<Record, JsonModule.Instance> instances = new HashMap<>();

  ModuleReader(
      String file,
      JsonModule module,
      Map<String, JsonModule> models,
      NetBuilder builder,
      String prefix,
      Names names) {
    this.file = file;
    this.module = module;
    this.models = models;
    this.builder = builder;
    this.prefix = prefix;
    this.names = names;
  }

  int gates() {
    return gates.size();
  }

  /** The cells for which a BLIF file can declare a model. */
  List<Cell> declared() {
    return declared;
  }

  JsonTemplate.Part part() {
    Int2ObjectOpenHashMap<JsonTemplate.Lut> deviceLuts = new Int2ObjectOpenHashMap<>();
    gates.forEach(
        (cell, gate) -> {
          if (cell.type.equals(LutCell.DEVICE_TYPE)) {
            deviceLuts.put(gate.output(), new JsonTemplate.Lut(cell.span, gate));
          }
        });
    return new JsonTemplate.Part(
        module,
        gates.keySet().stream().map(cell -> cell.span).collect(Collectors.toSet()),
        bitOfNet,
        fromGates,
        signalsOf(wire -> wire.has("keep")),
        signalsOf(wire -> attributes(wire).anyMatch(Annotation::ties)),
        instances,
        deviceLuts);
  }

  private IntSet signalsOf(Predicate<JsonModule.Wire> wanted) {
    return IntOpenHashSet.toSet(
        module.wires.stream().filter(wanted).flatMapToInt(wire -> Arrays.stream(wire.bits)));
  }

  private static Stream<Annotation> attributes(JsonModule.Entry entry) {
    return entry.attributes.entrySet().stream()
        .map(
            own ->
                new Annotation(
                    ".attr", Names.word(own.getKey()), JsonValues.toBlif(own.getValue())));
  }

  void read(boolean top, Predicate<String> deviceLuts) {
    Predicate<GateCell> onCarry = onCarry();
    module.cells.forEach(
        cell ->
            GateCell.of(cell, file)
                .or(
                    () ->
                        deviceLuts.test(cell.name)
                            ? GateCell.ofDeviceLut(cell, file)
                            : Optional.empty())
                .filter(gate -> cell.type.startsWith("$_") || !onCarry.test(gate))
                .ifPresentOrElse(gate -> gates.put(cell, gate), () -> kept.add(cell)));
    keepLatches();
    findDrivers();
    Map<JsonModule.Wire, List<String>> portNets = namePorts();
    nameWires();
    if (top) {
      portNets.forEach(this::port);
    } else {
      outside(portNets);
    }
    portNets.forEach(this::followSignals);
    gates.forEach(
        (cell, gate) -> {
          if (gate.output() >= 0) {
            builder.gate(
                net(gate.output()),
                gate.inputs().intStream().mapToObj(this::net).toList(),
                gate.gate(),
                cell.line);
          }
        });
    kept.forEach(this::cell);
    for (JsonModule.Wire wire : module.wires) {
      if (wire.has("keep")) {
        Arrays.stream(wire.bits)
            .filter(fromGates::contains)
            .forEach(bit -> builder.keep(net(bit), wire.line));
      }
    }
  }

  /** A device without latches has LUTs that read themselves. Those stay cells. */
  private void keepLatches() {
    List<JsonModule.Instance> luts =
        gates.keySet().stream().filter(cell -> !cell.type.startsWith("$_")).toList();
    List<GateCell> own = luts.stream().map(gates::get).toList();
    ToIntFunction<Integer> drivers = Names.places(own.stream().map(GateCell::output).toList());
    int[][] fanins =
        own.stream()
            .map(
                lut ->
                    lut.inputs()
                        .intStream()
                        .filter(bit -> bit >= 0)
                        .boxed()
                        .mapToInt(drivers)
                        .filter(driver -> driver >= 0)
                        .toArray())
            .toArray(int[][]::new);
    BitSet looped = Topological.amidLoops(fanins);
    if (!looped.isEmpty()) {
      looped.stream().mapToObj(luts::get).forEach(gates::remove);
      kept.clear();
      module.cells.stream().filter(cell -> !gates.containsKey(cell)).forEach(kept::add);
    }
  }

  /**
   * On iCE40 the LUT of a sum shares a logic cell with its carry only if its pins stay as they are.
   */
  private Predicate<GateCell> onCarry() {
    Set<IntList> operands =
        module.cells.stream()
            .filter(cell -> cell.type.equals("SB_CARRY"))
            .map(
                cell ->
                    IntArrayList.toList(
                        Stream.of("I0", "I1")
                            .flatMapToInt(
                                port ->
                                    Arrays.stream(
                                        cell.connections.getOrDefault(port, new int[0])))))
            .collect(Collectors.toSet());
    return lut -> lut.inputs().size() == 4 && operands.contains(lut.inputs().subList(1, 3));
  }

  private void findDrivers() {
    gates.values().stream()
        .mapToInt(GateCell::output)
        .filter(bit -> bit >= 0)
        .forEach(fromGates::add);
    for (JsonModule.Wire port : module.ports.values()) {
      if (port.direction != Cell.Direction.OUT) {
        Arrays.stream(port.bits).forEach(bit -> drivers.addTo(bit, 1));
      }
    }
    for (JsonModule.Instance cell : kept) {
      cell.connections.forEach(
          (port, bits) -> {
            if (direction(cell, port).orElse(Cell.Direction.EITHER) != Cell.Direction.IN) {
              Arrays.stream(bits).forEach(bit -> drivers.addTo(bit, 1));
            }
          });
    }
  }

  private Optional<Cell.Direction> direction(JsonModule.Instance cell, String port) {
    return cell.direction(port, models);
  }

  /**
   * Each bit of a port is a net. A signal on several takes the name of an input, or else of a pad.
   */
  private Map<JsonModule.Wire, List<String>> namePorts() {
    Map<JsonModule.Wire, List<String>> portNets = new LinkedHashMap<>();
    for (JsonModule.Wire port : module.ports.values()) {
      portNets.put(
          port,
          IntStream.range(0, port.bits.length)
              .mapToObj(place -> name(port.bitName(place), port.bits[place]))
              .toList());
    }
    for (Cell.Direction direction :
        List.of(Cell.Direction.IN, Cell.Direction.EITHER, Cell.Direction.OUT)) {
      portNets.forEach(
          (port, own) -> {
            for (int place = 0; place < own.size() && port.direction == direction; place++) {
              if (isDriven(port.bits[place])) {
                nets.putIfAbsent(port.bits[place], own.get(place));
              }
            }
          });
    }
    return portNets;
  }

  /** Kept wires come first, and the names that Yosys made up last. */
  private void nameWires() {
    Comparator<JsonModule.Wire> order =
        Comparator.comparing(wire -> wire.has("keep") ? 0 : wire.name.startsWith("$") ? 2 : 1);
    for (JsonModule.Wire wire : module.wires.stream().sorted(order).toList()) {
      String initial = wire.attributes.getOrDefault("init", "");
      for (int place = 0; place < wire.bits.length; place++) {
        int bit = wire.bits[place];
        if (bit >= 0 && !nets.containsKey(bit)) {
          nets.put(bit, name(wire.bitName(place), bit));
        }
        if (JsonValues.bit(initial, place) == '0' || JsonValues.bit(initial, place) == '1') {
          initialValues.put(bit, String.valueOf(JsonValues.bit(initial, place)));
        }
      }
    }
  }

  private String name(String wanted, int bit) {
    String name = names.fresh(Names.word(prefix + wanted));
    bitOfNet.put(name, bit);
    return name;
  }

  private boolean isDriven(int bit) {
    return bit >= 0 && (fromGates.contains(bit) || drivers.containsKey(bit));
  }

  private String net(int bit) {
    return bit < 0
        ? CONSTANT_NETS.get(JsonModule.ZERO - bit)
        : nets.computeIfAbsent(bit, (int signal) -> name("$" + signal, signal));
  }

  /** The net that a port or a cell reads. If nothing drives it, it stays so in the JSON. */
  private String netOrUndefined(int bit) {
    return net(bit < 0 || isDriven(bit) ? bit : JsonModule.UNDEFINED);
  }

  private void port(JsonModule.Wire port, List<String> own) {
    for (String net : own) {
      if (port.direction != Cell.Direction.OUT) {
        builder.input(net, port.line);
      }
      if (port.direction != Cell.Direction.IN) {
        builder.output(net, port.line);
      }
      if (port.direction == Cell.Direction.EITHER) {
        builder.twoWayPort(net, true, port.line);
      }
    }
  }

  /**
   * Where a module is used, any of its outputs may lead back to any of its inputs, as through a
   * cell.
   */
  private void outside(Map<JsonModule.Wire, List<String>> portNets) {
    List<Cell.Pin> pins = new ArrayList<>();
    portNets.forEach(
        (port, own) -> {
          Cell.Direction mirrored =
              switch (port.direction) {
                case IN -> Cell.Direction.OUT;
                case OUT -> Cell.Direction.IN;
                case EITHER -> Cell.Direction.EITHER;
              };
          IntStream.range(0, own.size())
              .forEach(
                  place -> pins.add(new Cell.Pin(port.bitName(place), own.get(place), mirrored)));
        });
    builder.cell(
        new Cell(
            Cell.OUTSIDE,
            "outside " + module.header.name,
            pins,
            List.of(new Annotation(".cname", prefix, ""))),
        true,
        module.header.line);
  }

  /** Drives the bits of a port whose signals go by other names. */
  private void followSignals(JsonModule.Wire port, List<String> own) {
    for (int place = 0; place < own.size() && port.direction != Cell.Direction.IN; place++) {
      String signal = netOrUndefined(port.bits[place]);
      boolean floats =
          port.direction == Cell.Direction.EITHER && port.bits[place] == JsonModule.FLOATING;
      if (!signal.equals(own.get(place)) && !floats) {
        builder.gate(own.get(place), List.of(signal), NetBuilder.BUFFER, port.line);
      }
    }
  }

  private void cell(JsonModule.Instance instance) {
    List<Annotation> notes =
        new ArrayList<>(List.of(new Annotation(".cname", Names.word(prefix + instance.name), "")));
    attributes(instance).forEach(notes::add);
    instance.parameters.forEach(
        (name, value) ->
            notes.add(new Annotation(".param", Names.word(name), JsonValues.toBlif(value))));
    ToIntFunction<String> bit = port -> requireNonNull(instance.connections.get(port))[0];
    Optional<StateCell> state =
        StateCell.of(instance)
            .filter(any -> bit.applyAsInt("Q") >= 0 && drivers.get(bit.applyAsInt("Q")) == 1);
    if (state.isPresent()) {
      String initial = initialValues.get(bit.applyAsInt("Q"));
      Latch latch =
          new Latch(
              netOrUndefined(bit.applyAsInt("D")),
              net(bit.applyAsInt("Q")),
              new Latch.Trigger(
                  state.get().trigger(), netOrUndefined(bit.applyAsInt(state.get().clockPort()))),
              initial == null ? Latch.DONT_CARE : Integer.parseInt(initial),
              notes);
      builder.latch(latch, instance.line);
      instances.put(latch, instance);
      return;
    }
    List<Cell.Pin> pins = new ArrayList<>();
    instance.connections.forEach(
        (port, bits) -> {
          Cell.Direction direction = direction(instance, port).orElse(Cell.Direction.EITHER);
          String word = Names.word(port).replace('=', '_');
          for (int place = 0; place < bits.length; place++) {
            pins.add(
                pin(
                    bits.length == 1 ? word : word + "[" + place + "]",
                    bits[place],
                    direction,
                    instance.line));
          }
        });
    Cell cell = new Cell(".subckt", Names.word(instance.type), pins, notes);
    builder.cell(cell, true, instance.line);
    instances.put(cell, instance);
    if (!instance.type.startsWith("$")
        && instance.connections.keySet().stream()
            .allMatch(port -> direction(instance, port).isPresent())) {
      declared.add(cell);
    }
  }

  /** Several cells may drive one signal, as on a tristate bus. */
  private Cell.Pin pin(String port, int bit, Cell.Direction direction, int line) {
    if (direction != Cell.Direction.OUT) {
      return new Cell.Pin(port, netOrUndefined(bit), direction);
    }
    if (bit < 0) {
      return new Cell.Pin(port, Cell.UNCONNECTED, direction);
    }
    if (initialValues.containsKey(bit) && !fromGates.contains(bit)) {
      builder.initialValue(net(bit), initialValues.get(bit), line);
    }
    return new Cell.Pin(port, net(bit), drivers.get(bit) > 1 ? Cell.Direction.EITHER : direction);
  }
}
