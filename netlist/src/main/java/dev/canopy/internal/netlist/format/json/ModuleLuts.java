package dev.canopy.internal.netlist.format.json;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.document.Json;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The LUTs and the new state of a result that belong to one module, on that module's signals. */
final class ModuleLuts {
  private final JsonTemplate.Part part;
  private final StateChanges changes;
  private final MappedDesign mapped;
  private final Map<String, Integer> sinks;
  private final Int2IntOpenHashMap bitOfNode = new Int2IntOpenHashMap();
  private final Int2IntOpenHashMap successors = new Int2IntOpenHashMap();

  /** The signals of the nets that new state drives. */
  private final Map<String, Integer> driven = new LinkedHashMap<>();

  private final IntArrayList luts = new IntArrayList();
  private final Set<JsonModule.Span> unchanged = new HashSet<>();

  /** Yosys has one name space for cells and wires. */
  private final Names names = new Names();

  private final JsonCells state = new JsonCells(this::bit, names);
  private int highestBit;

  /** {@code sinks} has the index of each sink's net. */
  ModuleLuts(
      JsonTemplate.Part part,
      StateChanges changes,
      MappedDesign mapped,
      Map<String, Integer> sinks) {
    this.part = part;
    this.changes = changes;
    this.mapped = mapped;
    this.sinks = sinks;
    JsonModule module = part.module();
    highestBit = module.highestBit;
    Stream.of(module.cells, module.wires, module.ports.values())
        .flatMap(Collection::stream)
        .filter(entry -> !changes.removed().contains(entry.span))
        .forEach(entry -> names.take(entry.name));
    for (String net : changes.driven()) {
      driven.put(net, part.bitOfNet().containsKey(net) ? part.bitOfNet().get(net) : ++highestBit);
    }
    LutNetwork logic = mapped.logic();
    Map<Integer, Integer> needed = new TreeMap<>();
    part.bitOfNet()
        .forEach(
            (net, bit) -> {
              Integer sink = sinks.get(net);
              if (sink != null && isLoose(bit)) {
                needed.put(bit, logic.output(sink));
              }
            });
    needed.forEach((bit, literal) -> successors.put(bit.intValue(), signal(literal)));
    changes.latches().forEach(state::latch);
    changes.cells().forEach(state::cell);
    for (int i = 0; i < luts.size(); i++) {
      Arrays.stream(logic.fanins(luts.getInt(i))).forEach(this::bit);
    }
    luts.removeIf(this::keepIfUnchanged);
  }

  private int signal(int literal) {
    return literal <= Lit.TRUE ? JsonModule.ZERO - literal : bit(Lit.node(literal));
  }

  /** What a pin of new state is connected to. */
  private Object bit(String net) {
    int bit =
        driven.containsKey(net)
            ? driven.get(net)
            : signal(mapped.logic().output(requireNonNull(sinks.get(net))));
    return bit >= 0 ? Integer.valueOf(bit) : JsonModule.CONSTANTS.get(JsonModule.ZERO - bit);
  }

  /** No output of a module depends on another module's signal, so a constant can stand for it. */
  private int bit(int node) {
    if (!bitOfNode.containsKey(node)) {
      String net = mapped.name(node);
      int named = driven.getOrDefault(net, part.bitOfNet().getOrDefault(net, JsonModule.ZERO));
      boolean lut = mapped.logic().isGate(node);
      bitOfNode.put(node, lut && !isLoose(named) ? ++highestBit : named);
      if (lut) {
        luts.add(node);
        successors.put(bitOfNode.get(node), bitOfNode.get(node));
      }
    }
    return bitOfNode.get(node);
  }

  /** A LUT of the device that still does the same on the same signals keeps its cell. */
  private boolean keepIfUnchanged(int node) {
    JsonTemplate.Lut old = part.deviceLuts().get(bit(node));
    int[] reads = Arrays.stream(mapped.logic().fanins(node)).map(this::bit).toArray();
    IntList pins = IntArrayList.wrap(reads);
    boolean same =
        old != null
            && reads.length <= LutCell.DEVICE_PINS.size()
            && old.gate()
                .inputs()
                .intStream()
                .map(this::successor)
                .allMatch(bit -> bit < 0 || pins.contains(bit))
            && old.gate().inputs().intStream().noneMatch(this::isGone)
            && mapped.logic().table(node)[0]
                == old.gate().evaluate(bit -> word(successor(bit), pins));
    return same
        && (mapped.cellName(node).isEmpty() || hasPins(requireNonNull(old), reads))
        && unchanged.add(old.span());
  }

  /** The first fanin is on the last pin. */
  private static boolean hasPins(JsonTemplate.Lut old, int[] reads) {
    IntList pins = old.gate().inputs();
    return IntStream.range(0, reads.length)
        .allMatch(i -> pins.getInt(pins.size() - 1 - i) == reads[i]);
  }

  private static long word(int bit, IntList pins) {
    return bit >= 0 ? Truth.variableWord(pins.indexOf(bit), 0) : bit == JsonModule.ONE ? -1L : 0;
  }

  /** Whether what drove the signal has been replaced. */
  boolean isLoose(int bit) {
    return part.fromGates().contains(bit) || changes.loose().contains(bit);
  }

  /** Whether nothing computes the signal any more. */
  boolean isGone(int bit) {
    return isLoose(bit) && !successors.containsKey(bit);
  }

  boolean stays(JsonModule.Span cell) {
    return unchanged.contains(cell)
        || !(part.gates().contains(cell) || changes.removed().contains(cell));
  }

  int successor(int bit) {
    return isGone(bit) ? JsonModule.UNDEFINED : successors.getOrDefault(bit, bit);
  }

  static String text(int bit) {
    return bit >= 0
        ? String.valueOf(bit)
        : '"' + JsonModule.CONSTANTS.get(JsonModule.ZERO - bit) + '"';
  }

  /** An entry for each new LUT, latch and cell. */
  List<String> cells() {
    boolean ofDevice = !part.deviceLuts().isEmpty();
    return Stream.concat(
            luts.intStream()
                .sorted()
                .mapToObj(
                    node ->
                        LutCell.of(mapped.logic(), node)
                            .entry(
                                mapped
                                    .cellName(node)
                                    .orElseGet(() -> names.fresh("$canopy$lut$" + bit(node))),
                                ofDevice,
                                mapped.blockOf(node),
                                fanin -> text(bit(fanin)),
                                text(bit(node)))),
            state.cells.entrySet().stream().map(cell -> entry(cell.getKey(), cell.getValue())))
        .toList();
  }

  /** An entry for each net that new state drives, with its initial value. */
  List<String> wires() {
    List<String> wires = new ArrayList<>();
    Map<String, String> initialValues =
        driven.isEmpty() ? Map.of() : JsonCells.initialValues(mapped.shell());
    driven.forEach(
        (net, bit) -> {
          boolean named = part.bitOfNet().containsKey(net);
          if (!named || initialValues.containsKey(net)) {
            String name = names.fresh(named ? "$canopy$state$" + bit : net);
            wires.add(entry(name, JsonCells.wire(name, bit, initialValues.get(net))));
          }
        });
    return wires;
  }

  private static String entry(String name, Object value) {
    return Json.write(name).strip() + ": " + Json.write(value).strip().replace("\n", "\n        ");
  }
}
