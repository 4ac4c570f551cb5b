package dev.canopy.internal.report;

import dev.canopy.internal.netlist.document.Json;
import java.util.List;
import java.util.Map;

/** What the reports of the commands on mapped netlists start with. */
public record FigureReport(String circuit, Map<String, Object> figures) {
  private static final int FORMAT_VERSION = 1;

  public Map<String, Object> fields() {
    Map<String, Object> fields = Json.object("version", FORMAT_VERSION, "canopy", Build.version());
    fields.put("build", Build.id());
    fields.put("hardware", Build.hardware());
    fields.put("circuit", circuit);
    fields.putAll(figures);
    return fields;
  }

  Html page() {
    List<String> names =
        figures.keySet().stream().filter(name -> !(figures.get(name) instanceof List)).toList();
    return new Html("Canopy: " + circuit)
        .table(List.of(names, names.stream().map(figures::get).map(String::valueOf).toList()))
        .paragraph("Canopy " + Build.version() + " on " + Build.hardware() + ".");
  }
}
