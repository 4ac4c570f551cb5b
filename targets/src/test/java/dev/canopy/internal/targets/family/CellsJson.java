package dev.canopy.internal.targets.family;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Builds the JSON of a netlist for a device, with its nets by name. */
final class CellsJson {
  private final Map<String, Integer> nets = new LinkedHashMap<>();
  private final Map<String, Object> ports = new LinkedHashMap<>();
  private final Map<String, Object> cells = new LinkedHashMap<>();

  private List<Object> bits(String net) {
    return List.of(net.matches("[01]") ? net : nets.computeIfAbsent(net, any -> nets.size() + 2));
  }

  CellsJson ports(String direction, String names) {
    Text.words(names)
        .forEach(name -> ports.put(name, Json.object("direction", direction, "bits", bits(name))));
    return this;
  }

  /** A word is {@code PIN<net}, {@code PIN>net} for an output, or {@code PARAMETER=value}. */
  CellsJson cell(String type, String words) {
    Map<String, Object> parameters = new LinkedHashMap<>();
    Map<String, Object> directions = new LinkedHashMap<>();
    Map<String, Object> connections = new LinkedHashMap<>();
    for (String word : Text.words(words)) {
      String[] parts = word.split("[<>=]", 2);
      if (word.contains("=")) {
        parameters.put(parts[0], parts[1]);
      } else {
        directions.put(parts[0], word.contains(">") ? "output" : "input");
        connections.put(parts[0], bits(parts[1]));
      }
    }
    cells.put(
        "cell" + cells.size(),
        Json.object(
            "type",
            type,
            "parameters",
            parameters,
            "port_directions",
            directions,
            "connections",
            connections));
    return this;
  }

  /** So many LUTs of iCE40 in a row, of which each also reads {@code from}. */
  CellsJson logic(String from, String to, int levels) {
    for (int level = 0; level < levels; level++) {
      cell(
          "SB_LUT4",
          "LUT_INIT=1001011010010110 I0<"
              + from
              + " I1<side I2<"
              + (level == 0 ? "0" : to + level)
              + " I3<0 O>"
              + (level == levels - 1 ? to : to + (level + 1)));
    }
    return this;
  }

  byte[] bytes() {
    Map<String, Object> names = new LinkedHashMap<>();
    nets.keySet().forEach(net -> names.put(net, Json.object("hide_name", 0, "bits", bits(net))));
    return Json.write(
            Json.object(
                "modules",
                Json.object("top", Json.object("ports", ports, "cells", cells, "netnames", names))))
        .getBytes(UTF_8);
  }
}
