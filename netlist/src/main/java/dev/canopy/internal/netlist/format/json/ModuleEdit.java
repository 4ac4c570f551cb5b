package dev.canopy.internal.netlist.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.json.RawModule.RawWire;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Changes the cells and wires of a {@link RawModule}. All else in its file stays, whether or not
 * Canopy understands it.
 */
public final class ModuleEdit {
  private static final JsonMapper MAPPER = new JsonMapper(ModuleParser.FACTORY.copy());

  private final ModuleFile source;
  private final ObjectNode entry;
  private final ObjectNode module;

  public ModuleEdit(RawModule given) {
    this(given.source());
  }

  ModuleEdit(ModuleFile source) {
    this.source = source;
    try {
      entry = (ObjectNode) MAPPER.readTree("{" + source.entry() + "}");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    module = (ObjectNode) entry.elements().next();
  }

  private ObjectNode section(String name) {
    return module.withObjectProperty(name);
  }

  public void setAttribute(String name, String value) {
    section("attributes").put(name, value);
  }

  public void keepCells(Set<String> names) {
    section("cells").retain(names);
  }

  public void add(RawCell cell) {
    ObjectNode added =
        section("cells")
            .putObject(cell.name())
            .put("hide_name", cell.name().startsWith("$") ? 1 : 0)
            .put("type", cell.type());
    new TreeMap<>(cell.parameters()).forEach(added.putObject("parameters")::put);
    new TreeMap<>(cell.attributes()).forEach(added.putObject("attributes")::put);
    ObjectNode directions = added.putObject("port_directions");
    ObjectNode connections = added.putObject("connections");
    new TreeMap<>(cell.connections())
        .forEach(
            (port, bits) -> {
              directions.put(port, JsonValues.word(cell.direction(port)));
              connections.set(port, array(bits));
            });
  }

  public void setCellAttribute(String cell, String name, String value) {
    section("cells").get(cell).withObjectProperty("attributes").put(name, value);
  }

  public void removeWireAttribute(String wire, String name) {
    section("netnames").get(wire).withObjectProperty("attributes").remove(name);
  }

  public void removeSettings(Collection<String> names) {
    section("settings").remove(names);
  }

  public void connectPin(String cell, String port, int place, int bit) {
    ((ArrayNode) section("cells").get(cell).get("connections").get(port)).set(place, node(bit));
  }

  public void connectPort(String port, int place, int bit) {
    ((ArrayNode) section("ports").get(port).get("bits")).set(place, node(bit));
  }

  /**
   * Gives a wire other signals. It loses its initial value, on which Yosys would find a conflict.
   */
  public void setWire(String name, IntList bits) {
    ObjectNode wire = section("netnames").withObjectProperty(name);
    wire.set("bits", array(bits));
    wire.withObjectProperty("attributes").remove("init");
  }

  /** The same for a wire that may be new, and then is like another. */
  void setWire(String name, IntList bits, RawWire like) {
    if (!section("netnames").has(name)) {
      addWire(name, 0, like.attributes());
      section("netnames")
          .withObjectProperty(name)
          .put("offset", like.offset())
          .put("upto", like.upto() ? 1 : 0);
    }
    setWire(name, bits);
  }

  public void removeWire(String name) {
    section("netnames").remove(name);
  }

  public void addWire(String name, int bit, Map<String, String> attributes) {
    ObjectNode wire =
        section("netnames").putObject(name).put("hide_name", name.startsWith("$") ? 1 : 0);
    wire.set("bits", array(IntList.of(bit)));
    new TreeMap<>(attributes).forEach(wire.putObject("attributes")::put);
  }

  private static ArrayNode array(IntList bits) {
    return MAPPER.createArrayNode().addAll(bits.intStream().mapToObj(ModuleEdit::node).toList());
  }

  private static JsonNode node(int bit) {
    return bit >= 0
        ? MAPPER.getNodeFactory().numberNode(bit)
        : MAPPER.getNodeFactory().textNode(JsonModule.CONSTANTS.get(JsonModule.ZERO - bit));
  }

  /** The whole file. */
  public byte[] toBytes() {
    String text = Json.write(entry).strip();
    return source.withEntry(text.substring(1, text.length() - 1).strip().replace("\n", "\n  "));
  }

  /** The same without some other modules. */
  byte[] toBytesWithout(List<String> modules) {
    try {
      JsonNode file = MAPPER.readTree(toBytes());
      file.withObjectProperty("modules").remove(modules);
      return Json.write(file).getBytes(UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
