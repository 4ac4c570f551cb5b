package dev.canopy.internal.netlist.format.json;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.format.RecordText;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Writes a design of another format as one module of Yosys's JSON. Names such as {@code a[3]}
 * become buses.
 */
public final class JsonWriter {

  private final MappedDesign design;
  private final Shell shell;
  private final Map<String, Object> bits = new LinkedHashMap<>();
  private final Names names = new Names();
  private int nextBit;

  private JsonWriter(MappedDesign design) {
    this.design = design;
    shell = design.shell();
    LutNetwork logic = design.logic();
    IntStream.range(1, logic.size()).forEach(node -> bits.put(design.name(node), bitOf(node)));
    for (Design.Net wire : design.wires()) {
      bits.put(
          wire.name(),
          wire.literal() <= Lit.TRUE
              ? String.valueOf(wire.literal())
              : bitOf(Lit.node(wire.literal())));
    }
    nextBit = bitOf(logic.size());
    shell.inputs().forEach(this::bit);
    names.takeAll(bits.keySet());
  }

  /** Yosys numbers signals from 2. */
  private static int bitOf(int node) {
    return node + 1;
  }

  private Object bit(String net) {
    return net.equals(Cell.UNCONNECTED) && !bits.containsKey(net)
        ? nextBit++
        : bits.computeIfAbsent(net, any -> nextBit++);
  }

  public static void write(MappedDesign design, Writer out) throws IOException {
    String text =
        Json.write(
            Json.object(
                "creator",
                "Canopy",
                "modules",
                Json.object(design.shell().name(), new JsonWriter(design).module())));
    out.write(design.moves().map(RecordText::asJsonStart).orElse("{"));
    out.write(text, 1, text.length() - 1);
  }

  private Map<String, Object> module() {
    Map<String, Object> ports = ports();
    LutNetwork logic = design.logic();
    JsonCells cells = new JsonCells(this::bit, names);
    shell.latches().forEach(cells::latch);
    shell.cells().forEach(cells::cell);
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      LutCell lut = LutCell.of(logic, node);
      List<Annotation> notes = new ArrayList<>();
      notes.add(new Annotation(".param", "LUT", lut.table()));
      notes.add(new Annotation(".param", "WIDTH", JsonValues.ofInteger(lut.inputs().size())));
      design
          .blockOf(node)
          .ifPresent(
              block ->
                  notes.add(
                      new Annotation(".attr", Packing.ATTRIBUTE, JsonValues.ofInteger(block))));
      cells.add(
          "$lut",
          notes,
          Json.object("A", "input", "Y", "output"),
          Json.object(
              "A",
              lut.inputs().intStream().mapToObj(JsonWriter::bitOf).toList(),
              "Y",
              List.of(bitOf(node))));
    }
    Map<String, Object> wires = new LinkedHashMap<>();
    Map<String, String> initialValues = JsonCells.initialValues(shell);
    bits.forEach((net, bit) -> wires.put(net, JsonCells.wire(net, bit, initialValues.get(net))));
    return Json.object(
        "attributes",
        Map.of("top", JsonValues.ofInteger(1)),
        "ports",
        ports,
        "cells",
        cells.cells,
        "netnames",
        wires);
  }

  private Map<String, Object> ports() {
    Map<String, Object> ports = new LinkedHashMap<>();
    Set<String> inputs = new HashSet<>(shell.inputs());
    Predicate<String> pad = shell.inouts()::contains;
    addPorts(shell.inputs().stream().filter(pad.negate()).toList(), Cell.Direction.IN, ports);
    addPorts(shell.inputs().stream().filter(pad).toList(), Cell.Direction.EITHER, ports);
    addPorts(
        shell.outputs().stream().distinct().filter(net -> !inputs.contains(net)).toList(),
        Cell.Direction.OUT,
        ports);
    // A port has one direction, so an output that is also an input gets a new name.
    shell.outputs().stream()
        .distinct()
        .filter(inputs::contains)
        .filter(pad.negate())
        .forEach(
            net ->
                ports.put(
                    names.fresh(net + "_out"),
                    Json.object("direction", "output", "bits", List.of(bit(net)))));
    return ports;
  }

  /** A bus needs two bits or more with no gap, and a name that nothing else has. */
  private void addPorts(List<String> nets, Cell.Direction direction, Map<String, Object> ports) {
    JsonCells.buses(nets)
        .forEach(
            (stem, places) -> {
              if (places.size() > 1
                  && places.lastKey() - places.firstKey() + 1 == places.size()
                  && names.take(stem)) {
                ports.put(
                    stem,
                    Json.object(
                        "direction",
                        JsonValues.word(direction),
                        "offset",
                        places.firstKey(),
                        "bits",
                        places.values().stream().map(this::bit).toList()));
              } else {
                places
                    .values()
                    .forEach(
                        net ->
                            ports.put(
                                net,
                                Json.object(
                                    "direction",
                                    JsonValues.word(direction),
                                    "bits",
                                    List.of(bit(net)))));
              }
            });
  }
}
