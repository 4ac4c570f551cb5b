package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.json.RawModule.RawWire;
import dev.canopy.internal.netlist.io.BadInput;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A netlist in two parts: the cells that may change, and the frame around them, of ports, kept
 * wires and cells that stay.
 *
 * @param free the parts of each cell that may change
 * @param sources one for each signal that the frame drives
 * @param sinks one for each pin of the frame that reads a signal, a 0 or a 1
 */
public record Frame(
    Map<String, List<Primitive>> free,
    Map<String, RawCell> fixed,
    List<Terminal> sources,
    List<Terminal> sinks) {
  /** What a terminal belongs to. */
  public enum Owner {
    PORT,
    CELL,
    WIRE
  }

  /** One bit of a port, of a cell's port or of a wire. Two netlists know it by its {@link #key}. */
  public record Terminal(Owner owner, String name, String port, int place, int signal) {
    public String key() {
      return switch (owner) {
        case PORT -> "bit " + place + " of the port '" + name + "'";
        case CELL -> "bit " + place + " of the pin " + port + " of the cell '" + name + "'";
        case WIRE -> "bit " + place + " of the wire '" + name + "'";
      };
    }
  }

  /**
   * {@code stays} accepts the cells that must not change, beyond those that cannot. It is told
   * whether one is a flip-flop.
   */
  static Frame of(RawModule module, Family family, BiPredicate<RawCell, Boolean> stays) {
    AtomicInteger inner = new AtomicInteger(module.highestSignal());
    Int2IntOpenHashMap drivers = new Int2IntOpenHashMap();
    terminals(module, module.cells().values(), Cell.Direction.IN)
        .forEach(driver -> drivers.addTo(driver.signal(), 1));
    int firstInner = inner.get() + 1;
    IntPredicate isSound =
        signal ->
            signal >= firstInner
                || (signal < 0 ? signal != RawModule.FLOATING : drivers.get(signal) > 0);
    Map<String, List<Primitive>> all = new LinkedHashMap<>();
    Map<String, List<Primitive>> free = new LinkedHashMap<>();
    for (RawCell cell : module.cells().values()) {
      List<Primitive> parts = family.primitives(cell, inner::incrementAndGet);
      all.put(cell.name(), parts);
      if (!parts.isEmpty() && cell.directions().isEmpty() && !cell.connections().isEmpty()) {
        throw module.fault(
            cell,
            "the cell "
                + BadInput.quote(cell.name())
                + " has no port_directions, which nextpnr needs too; keep the library of cells in Yosys until write_json");
      }
      if (!parts.isEmpty()
          && !stays.test(cell, parts.get(0) instanceof Primitive.Flop)
          && parts.stream().flatMapToInt(Primitive::inputs).allMatch(isSound)
          // nextpnr leaves an undefined pin open, and an open enable is on.
          && !(parts.get(0) instanceof Primitive.Flop flop
              && flop.inputs().anyMatch(signal -> signal == RawModule.UNDEFINED))
          && parts.stream()
              .flatMapToInt(Primitive::outputs)
              .allMatch(signal -> signal < 0 || drivers.get(signal) <= 1)) {
        free.put(cell.name(), parts);
      }
    }
    fixLoopsAndJoined(all, free);
    Map<String, RawCell> fixed = new TreeMap<>(module.cells());
    free.keySet().forEach(fixed::remove);
    Map<Integer, Terminal> sources = new LinkedHashMap<>();
    terminals(module, fixed.values(), Cell.Direction.IN)
        .filter(source -> source.signal() >= 0)
        .forEach(source -> sources.putIfAbsent(source.signal(), source));
    Stream<Terminal> kept =
        module.wires().stream()
            .filter(RawWire::kept)
            .flatMap(wire -> bits(Owner.WIRE, wire.name(), "", wire.bits()));
    return new Frame(
        free,
        fixed,
        List.copyOf(sources.values()),
        Stream.concat(terminals(module, fixed.values(), Cell.Direction.OUT), kept)
            .filter(sink -> sink.signal() >= RawModule.ONE && isSound.test(sink.signal()))
            .toList());
  }

  /**
   * Those of the ports and some cells, without the pins of one direction and the ports that are
   * their like.
   */
  private static Stream<Terminal> terminals(
      RawModule module, Collection<RawCell> cells, Cell.Direction without) {
    return Stream.concat(
        module.ports().stream()
            .filter(
                port -> port.direction() == without || port.direction() == Cell.Direction.EITHER)
            .flatMap(port -> bits(Owner.PORT, port.name(), "", port.bits())),
        cells.stream()
            .flatMap(
                cell ->
                    cell.connections().entrySet().stream()
                        .filter(pin -> cell.direction(pin.getKey()) != without)
                        .flatMap(
                            pin -> bits(Owner.CELL, cell.name(), pin.getKey(), pin.getValue()))));
  }

  private static Stream<Terminal> bits(Owner owner, String name, String port, IntList bits) {
    return IntStream.range(0, bits.size())
        .mapToObj(place -> new Terminal(owner, name, port, place, bits.getInt(place)));
  }

  /** Logic on a loop is a latch, and a wide multiplexer that stays needs its own LUTs. */
  private static void fixLoopsAndJoined(
      Map<String, List<Primitive>> all, Map<String, List<Primitive>> free) {
    List<String> owners = new ArrayList<>();
    List<Primitive> parts = new ArrayList<>();
    Int2IntOpenHashMap places = new Int2IntOpenHashMap();
    all.forEach(
        (name, own) ->
            own.stream()
                .filter(part -> !(part instanceof Primitive.Flop))
                .forEach(
                    part -> {
                      part.outputs()
                          .filter(signal -> signal >= 0)
                          .forEach(signal -> places.put(signal, parts.size()));
                      owners.add(name);
                      parts.add(part);
                    }));
    int[][] fanins =
        parts.stream()
            .map(part -> part.inputs().filter(places::containsKey).map(places::get).toArray())
            .toArray(int[][]::new);
    Topological.amidLoops(fanins).stream().forEach(part -> free.remove(owners.get(part)));
    for (int part :
        IntArrays.reverse(Topological.order(fanins, IntStream.range(0, fanins.length).toArray()))) {
      if (parts.get(part) instanceof Primitive.Lut lut
          && lut.joins()
          && !free.containsKey(owners.get(part))) {
        lut.inputs()
            .skip(1)
            .filter(places::containsKey)
            .forEach(signal -> free.remove(owners.get(places.get(signal))));
      }
    }
  }
}
