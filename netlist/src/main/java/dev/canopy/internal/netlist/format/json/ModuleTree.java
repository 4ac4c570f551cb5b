package dev.canopy.internal.netlist.format.json;

import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.json.RawModule.RawWire;
import dev.canopy.internal.netlist.io.BadInput;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Makes one module of a hierarchy, with the names that nextpnr would give. In a module under {@code
 * keep_hierarchy}, the cells at its ports get {@code keep}, so that no logic moves across them.
 */
public final class ModuleTree {
  private static final int DEEPEST = 256;

  private final String file;
  private final Map<String, JsonModule> modules = new HashMap<>();
  private final Map<String, RawCell> cells = new LinkedHashMap<>();
  private final Map<String, RawWire> wires = new LinkedHashMap<>();
  private final Names names = new Names();

  /** For a signal that ports join to another or to a constant, that one. */
  private final Int2IntOpenHashMap joined = new Int2IntOpenHashMap();

  private int highest;

  private ModuleTree(String file, List<JsonModule> all) {
    this.file = file;
    all.forEach(module -> modules.put(module.header.name, module));
  }

  /**
   * The module that a file's design starts at, with all those that it holds taken in. If it holds
   * any, it gets the attributes {@code marks}.
   */
  public static RawModule read(String file, byte[] bytes, Map<String, String> marks) {
    byte[] text = RawModule.text(file, bytes);
    List<JsonModule> all = ModuleParser.parse(file, text);
    List<JsonModule> own = all.stream().filter(module -> !module.isLibrary()).toList();
    return own.size() <= 1
        ? RawModule.of(file, text, all)
        : RawModule.read(file + " (flattened)", new ModuleTree(file, all).run(text, own, marks));
  }

  private JsonModule top(List<JsonModule> own) {
    Set<String> held =
        own.stream()
            .flatMap(module -> module.cells.stream())
            .map(cell -> cell.type)
            .collect(Collectors.toSet());
    List<JsonModule> marked = own.stream().filter(module -> module.header.has("top")).toList();
    List<JsonModule> tops =
        marked.isEmpty()
            ? own.stream().filter(module -> !held.contains(module.header.name)).toList()
            : marked;
    if (tops.size() != 1) {
      throw new BadInput(
          file,
          0,
          "the file has "
              + tops.size()
              + " top modules, and must have one; name it with -top in Yosys");
    }
    return tops.get(0);
  }

  private byte[] run(byte[] text, List<JsonModule> own, Map<String, String> marks) {
    JsonModule top = top(own);
    highest = top.highestBit;
    take(top, "", IntUnaryOperator.identity(), false, 0);
    ModuleEdit edit = new ModuleEdit(new ModuleFile(text, top.header.span));
    edit.keepCells(Set.of());
    marks.forEach(edit::setAttribute);
    cells.forEach((name, cell) -> edit.add(cell.renamed(name).rewired(this::resolved)));
    wires.forEach((name, wire) -> edit.setWire(name, mapped(wire.bits(), this::resolved), wire));
    top.ports.forEach(
        (name, port) ->
            IntStream.range(0, port.bits.length)
                .forEach(place -> edit.connectPort(name, place, resolved(port.bits[place]))));
    return edit.toBytesWithout(
        own.stream()
            .filter(module -> !module.equals(top))
            .map(module -> module.header.name)
            .toList());
  }

  private static IntList mapped(IntList bits, IntUnaryOperator signals) {
    return IntArrayList.toList(bits.intStream().map(signals));
  }

  private int resolved(int bit) {
    int at = bit;
    while (joined.containsKey(at)) {
      at = joined.get(at);
    }
    return at;
  }

  private void take(
      JsonModule module, String prefix, IntUnaryOperator signals, boolean kept, int depth) {
    if (depth > DEEPEST || cells.size() > Limits.ELEMENTS) {
      throw new BadInput(
          file,
          module.header.line,
          "the module " + BadInput.quote(module.header.name) + " holds itself, or too many cells");
    }
    IntSet atPorts =
        IntOpenHashSet.toSet(
            module.ports.values().stream()
                .flatMapToInt(port -> Arrays.stream(port.bits))
                .filter(bit -> bit >= 0)
                .map(signals));
    for (JsonModule.Wire wire : module.wires) {
      RawWire raw = RawModule.wire(wire);
      wires.put(names.fresh(prefix + wire.name), raw.with(mapped(raw.bits(), signals)));
    }
    for (JsonModule.Instance instance : module.cells) {
      RawCell cell = RawModule.cell(instance, modules).rewired(signals);
      JsonModule inner = modules.get(instance.type);
      boolean stays =
          kept
              && cell.connections().values().stream()
                  .flatMapToInt(IntList::intStream)
                  .anyMatch(atPorts::contains);
      if (inner == null || inner.isLibrary()) {
        cells.put(
            names.fresh(prefix + cell.name()),
            stays ? cell.withAttribute("keep", JsonValues.ofInteger(1)) : cell);
      } else {
        take(
            inner,
            prefix + cell.name() + ".",
            bound(inner, cell),
            stays || instance.has("keep_hierarchy") || inner.header.has("keep_hierarchy"),
            depth + 1);
      }
    }
  }

  /**
   * New numbers for a module's signals, of which those at its ports are joined to an instance's.
   */
  private IntUnaryOperator bound(JsonModule module, RawCell instance) {
    Int2IntOpenHashMap fresh = new Int2IntOpenHashMap();
    IntUnaryOperator signals = bit -> bit < 0 ? bit : fresh.computeIfAbsent(bit, any -> ++highest);
    module.ports.forEach(
        (name, port) -> {
          IntList outer = instance.connections().getOrDefault(name, IntList.of());
          for (int place = 0; place < Math.min(outer.size(), port.bits.length); place++) {
            int a = resolved(outer.getInt(place));
            int b = resolved(signals.applyAsInt(port.bits[place]));
            if (a != b && Math.max(a, b) >= 0) {
              joined.put(Math.max(a, b), Math.min(a, b));
            }
          }
        });
    return signals;
  }
}
