package dev.canopy.internal.bench;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.run.Curve;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a trial gave, as counted from the file that it wrote.
 *
 * @param failure why it failed; empty if it did not
 * @param inverters those of the LUTs that have one input; 0 in files that do not say
 * @param figures area, delay and the like under a LUT library; empty without one
 * @param proved whether equivalence was proved, rather than only simulated
 * @param build the build of Canopy that ran and judged it; {@code unknown} in the oldest files
 */
public record TrialResult(
    String failure,
    int luts,
    int depth,
    int edges,
    int inverters,
    Map<String, Double> figures,
    double seconds,
    boolean proved,
    List<Curve.Point> curve,
    String hardware,
    String build) {
  private static final int FORMAT_VERSION = 1;

  public static TrialResult failed(String why) {
    return new TrialResult(
        why, 0, 0, 0, 0, Map.of(), 0, false, List.of(), Build.hardware(), Build.id());
  }

  public boolean isOk() {
    return failure.isEmpty();
  }

  public Map<String, Object> fields() {
    return Json.object(
        "version",
        FORMAT_VERSION,
        "failure",
        failure,
        "luts",
        luts,
        "depth",
        depth,
        "edges",
        edges,
        "inverters",
        inverters,
        "figures",
        figures,
        "seconds",
        Json.rounded(seconds),
        "proved",
        proved,
        "curve",
        curve.stream().map(Curve.Point::fields).toList(),
        "hardware",
        hardware,
        "build",
        build);
  }

  static TrialResult read(Document json) {
    json.checkVersion(FORMAT_VERSION);
    int any = Integer.MAX_VALUE;
    Map<String, Double> figures = new LinkedHashMap<>();
    json.get("figures")
        .fields()
        .forEach((name, value) -> figures.put(name, value.real(0, Double.MAX_VALUE)));
    return new TrialResult(
        json.get("failure").text(),
        json.get("luts").integer(0, any),
        json.get("depth").integer(0, any),
        json.get("edges").integer(0, any),
        json.find("inverters").map(count -> count.integer(0, any)).orElse(0),
        figures,
        json.get("seconds").real(0, any),
        json.get("proved").flag(),
        curve(json),
        json.get("hardware").text(),
        json.find("build").map(Document::text).orElse("unknown"));
  }

  /** The curve of a stored result or of a run's report. */
  static List<Curve.Point> curve(Document json) {
    return json.get("curve").items().stream()
        .map(
            p ->
                new Curve.Point(
                    p.get("seconds").real(0, 1e12),
                    p.get("rollouts").number(0, Long.MAX_VALUE),
                    p.get("luts").integer(0, Integer.MAX_VALUE)))
        .toList();
  }
}
