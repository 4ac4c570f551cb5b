package dev.canopy.internal.report;

import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.run.Outcome.FrontPoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The front of cost against delay, for the reports of a run. */
public final class FrontReport {
  private FrontReport() {}

  static List<Map<String, Object>> fields(List<FrontPoint> front) {
    return front.stream().map(FrontReport::fields).toList();
  }

  private static Map<String, Object> fields(FrontPoint point) {
    Map<String, Object> fields =
        Json.object("file", point.file().toString(), "luts", point.luts(), "depth", point.depth());
    RunReport.addFigures(fields, point.figures());
    return fields;
  }

  /** A header, and a row for each point. The front is not empty. */
  public static List<List<String>> rows(List<FrontPoint> front) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.copyOf(fields(front.get(0)).keySet()));
    fields(front).forEach(point -> rows.add(point.values().stream().map(String::valueOf).toList()));
    return rows;
  }

  static void addTo(Html page, List<FrontPoint> front) {
    if (front.isEmpty()) {
      return;
    }
    Set<String> known = front.get(0).figures().keySet();
    String cost = known.contains("power") ? "power" : known.contains("area") ? "area" : "LUTs";
    List<Chart.Point> points =
        front.stream()
            .map(
                point ->
                    new Chart.Point(
                        point.figures().getOrDefault("delay", (double) point.depth()),
                        point.figures().getOrDefault(cost, (double) point.luts())))
            .toList();
    page.heading("Front")
        .chart(
            new Chart(
                    "The smallest netlist found within each limit",
                    known.contains("delay") ? "delay" : "depth",
                    cost)
                .add("", Chart.Style.STEPS, points)
                .add("", Chart.Style.DOTS, points))
        .table(rows(front));
  }
}
