package dev.canopy.internal.netlist.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.format.NetBuilder;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Reads Yosys's JSON. The logic of all modules becomes one design, side by side and each module
 * once, so that one run maps them all and the hierarchy stays.
 */
public final class JsonReader {
  private static final Map<String, Integer> CONSTANTS =
      Map.of(
          "$false", Lit.FALSE, "$true", Lit.TRUE, "$undef", Lit.FALSE, Cell.UNCONNECTED, Lit.FALSE);

  private static final Pattern COARSE = Pattern.compile(Cell.COARSE);

  private JsonReader() {}

  /** Whether the bytes start as a JSON object in UTF-8 without a mark. */
  public static boolean fits(byte[] bytes) {
    int first = 0;
    while (first < bytes.length && bytes[first] > 0 && bytes[first] <= ' ') {
      first++;
    }
    return first + 1 < bytes.length && bytes[first] == '{' && bytes[first + 1] != 0;
  }

  public static Design read(String file, byte[] bytes, String defaultName, ReadOptions options) {
    Map<String, JsonModule> all = new LinkedHashMap<>();
    ModuleParser.parse(file, bytes).forEach(module -> all.put(module.header.name, module));
    List<JsonModule> modules = all.values().stream().filter(module -> !module.isLibrary()).toList();
    Set<String> used =
        modules.stream()
            .flatMap(module -> module.cells.stream())
            .map(cell -> cell.type)
            .collect(Collectors.toSet());
    List<JsonModule> tops =
        modules.stream().filter(module -> !used.contains(module.header.name)).toList();
    // Yosys leaves wires undriven as a matter of course.
    NetBuilder builder =
        new NetBuilder(
            new Text(file, "", UTF_8), new ReadOptions(true, options.watcher()), CONSTANTS);
    Names names = new Names();
    names.takeAll(CONSTANTS.keySet());
    names.take("NIL");
    List<ModuleReader> readers = new ArrayList<>();
    for (JsonModule module : modules) {
      boolean top = !used.contains(module.header.name);
      ModuleReader reader =
          new ModuleReader(
              file,
              module,
              all,
              builder,
              top && tops.size() == 1 ? "" : module.header.name + "/",
              names);
      reader.read(top, options.deviceLuts());
      readers.add(reader);
    }
    hint(modules, readers.stream().mapToLong(ModuleReader::gates).sum(), builder);
    return builder.build(
        Names.word(tops.size() == 1 ? tops.get(0).header.name : defaultName),
        blackBoxes(readers),
        Optional.of(new JsonTemplate(bytes, readers.stream().map(ModuleReader::part).toList())));
  }

  private static void hint(List<JsonModule> modules, long gates, NetBuilder builder) {
    List<JsonModule.Instance> coarse =
        modules.stream()
            .flatMap(module -> module.cells.stream())
            .filter(cell -> COARSE.matcher(cell.type).matches())
            .toList();
    // A cell makes about one gate for each bit of its widest port.
    long weight =
        coarse.stream()
            .mapToLong(
                cell ->
                    cell.connections.values().stream()
                        .mapToInt(bits -> bits.length)
                        .max()
                        .orElse(0))
            .sum();
    if (weight > gates) {
      builder.warn(
          coarse.get(0).line,
          "most of the logic is in "
              + coarse.size()
              + " coarse cell(s) such as "
              + coarse.get(0).type
              + ", which pass through unmapped; run Yosys's techmap or 'synth -noabc' first");
    }
  }

  /**
   * A declaration for each type of cell, other than Yosys's own, whose directions are all known.
   */
  private static List<Cell.BlackBox> blackBoxes(List<ModuleReader> readers) {
    Map<String, Set<String>> inputs = new LinkedHashMap<>();
    Map<String, Set<String>> outputs = new HashMap<>();
    for (Cell cell : readers.stream().flatMap(reader -> reader.declared().stream()).toList()) {
      Set<String> in = inputs.computeIfAbsent(cell.model(), model -> new LinkedHashSet<>());
      Set<String> out = outputs.computeIfAbsent(cell.model(), model -> new LinkedHashSet<>());
      cell.pins().stream()
          .filter(pin -> pin.direction() != Cell.Direction.OUT)
          .forEach(pin -> in.add(pin.port()));
      cell.pins().stream()
          .filter(pin -> pin.direction() != Cell.Direction.IN)
          .forEach(pin -> out.add(pin.port()));
    }
    return inputs.entrySet().stream()
        .map(
            model ->
                new Cell.BlackBox(
                    model.getKey(),
                    List.copyOf(model.getValue()),
                    List.copyOf(outputs.getOrDefault(model.getKey(), Set.of()))))
        .toList();
  }
}
