package dev.canopy.internal.netlist.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The one module of a JSON file, as it stands there. A signal is its number, and a constant is
 * negative.
 *
 * @param wires the names of signals, with those of the ports
 * @param settings those of nextpnr, if that wrote the file
 */
public record RawModule(
    String file,
    Map<String, RawCell> cells,
    List<RawWire> ports,
    List<RawWire> wires,
    Map<String, String> attributes,
    Map<String, String> settings,
    ModuleFile source) {
  public static final int ZERO = JsonModule.ZERO;
  public static final int ONE = JsonModule.ONE;
  public static final int UNDEFINED = JsonModule.UNDEFINED;
  public static final int FLOATING = JsonModule.FLOATING;

  /** What {@link RawCell#signal} gives for an open pin, and for any constant but 1. */
  public static final int NONE = ZERO;

  /** One cell. A port whose direction nothing declares has none here. */
  public record RawCell(
      String name,
      String type,
      int line,
      Map<String, String> parameters,
      Map<String, String> attributes,
      Map<String, IntList> connections,
      Map<String, Cell.Direction> directions) {
    /** The first signal of a port. */
    public int signal(String port) {
      IntList bits = connections.getOrDefault(port, IntList.of());
      return bits.isEmpty() || bits.getInt(0) < ONE ? NONE : bits.getInt(0);
    }

    /** The first signal of each port that has one. */
    public Map<String, Integer> signals() {
      Map<String, Integer> signals = new TreeMap<>();
      connections.keySet().stream()
          .filter(port -> signal(port) != NONE)
          .forEach(port -> signals.put(port, signal(port)));
      return signals;
    }

    /** Those of the {@link #signals} that it drives. */
    public Set<String> outputs() {
      return signals().keySet().stream()
          .filter(port -> direction(port) == Cell.Direction.OUT)
          .collect(Collectors.toSet());
    }

    public Cell.Direction direction(String port) {
      return directions.getOrDefault(port, Cell.Direction.EITHER);
    }

    /** The bits of a parameter without leading zeros, if undefined ones are 0. */
    public String bits(String parameter) {
      String all = parameters.getOrDefault(parameter, "").replace('x', '0').replace('z', '0');
      int first = 0;
      while (first < all.length() && all.charAt(first) == '0') {
        first++;
      }
      return all.substring(first);
    }

    public boolean isSet(String parameter) {
      return !bits(parameter).isEmpty();
    }

    /** The lowest 31 bits of a parameter, if it has bits. */
    public int number(String parameter, int otherwise) {
      String bits = "0" + bits(parameter);
      return JsonValues.isBits(parameters.getOrDefault(parameter, ""))
          ? Integer.parseInt(bits.substring(Math.max(0, bits.length() - 31)), 2)
          : otherwise;
    }

    /** A parameter that is text. */
    public String word(String parameter, String otherwise) {
      return parameters.getOrDefault(parameter, otherwise).strip();
    }

    public RawCell renamed(String other) {
      return new RawCell(other, type, line, parameters, attributes, connections, directions);
    }

    /** The same with another signal for each, and for each constant. */
    public RawCell rewired(IntUnaryOperator signals) {
      Map<String, IntList> others = new LinkedHashMap<>();
      connections.forEach(
          (port, bits) -> others.put(port, IntArrayList.toList(bits.intStream().map(signals))));
      return new RawCell(name, type, line, parameters, attributes, others, directions);
    }

    /** The same with one signal on a port. A constant leaves the port open. */
    public RawCell withPin(String port, Cell.Direction direction, int signal) {
      return withBits(port, direction, signal < 0 ? IntList.of() : IntList.of(signal));
    }

    public RawCell withBits(String port, Cell.Direction direction, IntList bits) {
      Map<String, IntList> others = new LinkedHashMap<>(connections);
      Map<String, Cell.Direction> ways = new HashMap<>(directions);
      others.put(port, bits);
      ways.put(port, direction);
      return new RawCell(name, type, line, parameters, attributes, others, ways);
    }

    public RawCell withParameter(String key, String value) {
      Map<String, String> others = new LinkedHashMap<>(parameters);
      others.put(key, value);
      return new RawCell(name, type, line, others, attributes, connections, directions);
    }

    public RawCell withAttributes(Map<String, String> others) {
      return new RawCell(name, type, line, parameters, others, connections, directions);
    }

    public RawCell withAttribute(String key, String value) {
      Map<String, String> others = new LinkedHashMap<>(attributes);
      others.put(key, value);
      return withAttributes(others);
    }

    /** Whether the user has tied it to its place. */
    public boolean isTied() {
      return attributes.entrySet().stream()
          .anyMatch(
              own ->
                  new Annotation(".attr", own.getKey(), JsonValues.toBlif(own.getValue())).ties());
    }
  }

  /**
   * A port, or a name for some signals. The lowest index is {@code offset}, and is the last bit's
   * if {@code upto}.
   */
  public record RawWire(
      String name,
      IntList bits,
      int offset,
      boolean upto,
      Cell.Direction direction,
      boolean kept,
      Map<String, String> attributes) {
    public String bitName(int place) {
      return JsonModule.Wire.bitName(name, bits.size(), offset, upto, place);
    }

    RawWire with(IntList others) {
      return new RawWire(name, others, offset, upto, direction, kept, attributes);
    }
  }

  /** No signal has a higher number. */
  public int highestSignal() {
    return Stream.concat(
            cells.values().stream().flatMap(cell -> cell.connections().values().stream()),
            Stream.concat(wires.stream(), ports.stream()).map(RawWire::bits))
        .flatMapToInt(IntList::intStream)
        .reduce(1, Math::max);
  }

  public static RawModule read(String file, byte[] bytes) {
    byte[] text = text(file, bytes);
    return of(file, text, ModuleParser.parse(file, text));
  }

  static byte[] text(String file, byte[] bytes) {
    byte[] text =
        JsonReader.fits(bytes) ? bytes : Text.decode(file, bytes).content().getBytes(UTF_8);
    if (!JsonReader.fits(text)) {
      throw new BadInput(file, 1, "this is not JSON of Yosys or nextpnr");
    }
    return text;
  }

  static RawModule of(String file, byte[] text, List<JsonModule> parsed) {
    Map<String, JsonModule> all = new LinkedHashMap<>();
    parsed.forEach(module -> all.put(module.header.name, module));
    List<JsonModule> modules = all.values().stream().filter(module -> !module.isLibrary()).toList();
    if (modules.size() != 1) {
      throw new BadInput(file, 0, "the file has " + modules.size() + " modules, and must have one");
    }
    JsonModule module = modules.get(0);
    Map<String, RawCell> cells = new LinkedHashMap<>();
    module.cells.forEach(cell -> cells.put(cell.name, cell(cell, all)));
    JsonModule.Span span = module.header.span;
    return new RawModule(
        file,
        cells,
        module.ports.values().stream().map(RawModule::wire).toList(),
        module.wires.stream().map(RawModule::wire).toList(),
        module.header.attributes,
        module.settings,
        new ModuleFile(text, span));
  }

  static RawCell cell(JsonModule.Instance cell, Map<String, JsonModule> models) {
    Map<String, IntList> connections = new LinkedHashMap<>();
    Map<String, Cell.Direction> directions = new HashMap<>();
    cell.connections.forEach(
        (port, bits) -> {
          connections.put(port, IntArrayList.wrap(bits));
          cell.direction(port, models).ifPresent(direction -> directions.put(port, direction));
        });
    return new RawCell(
        cell.name, cell.type, cell.line, cell.parameters, cell.attributes, connections, directions);
  }

  static RawWire wire(JsonModule.Wire wire) {
    return new RawWire(
        wire.name,
        IntArrayList.wrap(wire.bits),
        wire.offset,
        wire.upto,
        wire.direction,
        wire.has("keep"),
        wire.attributes);
  }

  /** The same with other cells, which its {@link #source} does not have. */
  public RawModule withCells(Map<String, RawCell> others) {
    return new RawModule(file, others, ports, wires, attributes, settings, source);
  }

  /** Those of all cells and wires. */
  public Set<String> names() {
    return Stream.concat(
            cells.keySet().stream(),
            Stream.concat(ports.stream(), wires.stream()).map(RawWire::name))
        .collect(Collectors.toSet());
  }

  /** The signal of a net of a design that was read from JSON. */
  public static int signal(Shell shell, String net) {
    return shell.template().orElseThrow() instanceof JsonTemplate template
        ? template.signal(net)
        : NONE;
  }

  public BadInput fault(RawCell cell, String cause) {
    return new BadInput(file, cell.line(), cause);
  }
}
