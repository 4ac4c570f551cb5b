package dev.canopy.internal.bench.suite;

import dev.canopy.internal.bench.Circuit;
import dev.canopy.internal.bench.Tables;
import dev.canopy.internal.bench.TrialResult;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.report.Chart;
import dev.canopy.internal.report.Html;
import dev.canopy.internal.report.RunReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a suite's results as CSV, as JSON and as one self-contained page. */
public final class SuiteReport {
  private static final int FORMAT_VERSION = 1;

  private SuiteReport() {}

  public static void write(SuiteResults results, Path folder) throws IOException {
    Map<SuiteResults.Run, String> netlists = copyNetlists(results, folder);
    AtomicFile.write(folder.resolve("results.csv"), Tables.csv(rows(results)));
    AtomicFile.write(folder.resolve("results.json"), Json.write(fields(results, netlists)));
    AtomicFile.write(folder.resolve("report.html"), page(results));
  }

  /** Gives the kept netlists names that people can read, and returns their paths in the folder. */
  private static Map<SuiteResults.Run, String> copyNetlists(SuiteResults results, Path folder)
      throws IOException {
    Map<SuiteResults.Run, String> paths = new HashMap<>();
    Names names = new Names();
    for (SuiteResults.Run run : results.runs()) {
      if (run.netlist().isPresent()) {
        String name = run.circuit().name() + "-" + run.entry().label() + "-" + run.seed();
        String path = "netlists/" + names.fresh(name.replaceAll("[^\\w-]+", "_")) + ".blif";
        Files.createDirectories(folder.resolve("netlists"));
        AtomicFile.write(folder.resolve(path), out -> Files.copy(run.netlist().get(), out));
        paths.put(run, path);
      }
    }
    return paths;
  }

  private static List<List<String>> rows(SuiteResults results) {
    List<List<String>> rows = new ArrayList<>();
    List<String> header =
        new ArrayList<>(
            List.of(
                "circuit",
                "contender",
                "seed",
                "luts",
                "depth",
                "edges",
                "seconds",
                "equivalence",
                "failure"));
    header.addAll(results.figures());
    rows.add(header);
    for (SuiteResults.Run run : results.runs()) {
      TrialResult result = run.result();
      Stream<String> figures =
          Stream.of(
                  result.luts(),
                  result.depth(),
                  result.edges(),
                  Json.rounded(result.seconds()),
                  result.proved() ? "proved" : "simulated")
              .map(value -> result.isOk() ? String.valueOf(value) : "");
      rows.add(
          Stream.of(
                  Stream.of(run.circuit().name(), run.entry().label(), String.valueOf(run.seed())),
                  figures,
                  Stream.of(result.failure()),
                  results.figures().stream()
                      .map(
                          name ->
                              Optional.ofNullable(result.figures().get(name))
                                  .map(RunReport::number)
                                  .orElse("")))
              .flatMap(part -> part)
              .toList());
    }
    return rows;
  }

  private static Map<String, Object> fields(
      SuiteResults results, Map<SuiteResults.Run, String> netlists) {
    Suite suite = results.suite();
    List<Map<String, Object>> runs = new ArrayList<>();
    for (SuiteResults.Run run : results.runs()) {
      Map<String, Object> fields =
          Json.object(
              "circuit",
              run.circuit().name(),
              "contender",
              run.entry().label(),
              "seed",
              run.seed());
      fields.putAll(run.result().fields());
      fields.remove("version");
      fields.put("netlist", Optional.ofNullable(netlists.get(run)));
      fields.put("beatsRecords", suite.records().beatenBy(run.circuit(), run.result()));
      runs.add(fields);
    }
    List<Map<String, Object>> contenders =
        suite.entries().stream()
            .map(
                entry ->
                    Json.object(
                        "name",
                        entry.label(),
                        "lutRatio",
                        results.ratio(entry, TrialResult::luts),
                        "depthRatio",
                        results.ratio(entry, TrialResult::depth),
                        "settings",
                        entry.settings().changes(),
                        "command",
                        entry.command()))
            .toList();
    return Json.object(
        "version",
        FORMAT_VERSION,
        "canopy",
        Build.version(),
        "baseline",
        suite.baseline().label(),
        "contenders",
        contenders,
        "runs",
        runs);
  }

  private static String page(SuiteResults results) {
    Suite suite = results.suite();
    Settings settings = suite.setup().settings();
    long unproved =
        results.runs().stream()
            .filter(run -> run.result().isOk() && !run.result().proved())
            .count();
    Html page = new Html("Canopy benchmark");
    page.paragraph(
        suite.circuits().size()
            + " circuits at K = "
            + settings.text(Keys.K)
            + ", "
            + (settings.isSet(Keys.DEPTH)
                ? "within depth " + settings.text(Keys.DEPTH)
                : "objective " + settings.text(Keys.OBJECTIVE))
            + ", seeds "
            + suite.setup().seeds()
            + ". Every result was counted from its file and "
            + (unproved == 0
                ? "proved equivalent."
                : "checked; " + unproved + " could only be simulated."));
    long borrowed =
        results.runs().stream().filter(run -> !run.result().build().equals(Build.id())).count();
    if (borrowed > 0) {
      page.paragraph(borrowed + " of the runs were made by another build of Canopy.");
    }
    page.paragraph(
        "Canopy "
            + Build.version()
            + ", build "
            + Build.id()
            + ","
            + " on "
            + results.runs().stream()
                .map(run -> run.result().hardware())
                .distinct()
                .collect(Collectors.joining("; "))
            + ".");
    page.heading("Geometric-mean ratios").table(results.summary());
    results.againstRecords().forEach((title, rows) -> page.heading(title).table(rows));
    page.heading("LUTs: mean (range over seeds)")
        .table(
            results.grid(
                (circuit, entry) -> results.withSpread(circuit, entry, TrialResult::luts)));
    page.heading("Depth")
        .table(
            results.grid(
                (circuit, entry) -> results.withSpread(circuit, entry, TrialResult::depth)));
    page.heading("Edges")
        .table(
            results.grid(
                (circuit, entry) -> results.withSpread(circuit, entry, TrialResult::edges)));
    results
        .figures()
        .forEach(
            name ->
                page.heading(name)
                    .table(
                        results.grid(
                            (circuit, entry) ->
                                results.withSpread(circuit, entry, SuiteResults.figure(name)))));
    page.heading("Seconds")
        .table(
            results.grid(
                (circuit, entry) ->
                    Tables.fixed(results.mean(circuit, entry, TrialResult::seconds), 1)));
    if (!results.failures().isEmpty()) {
      page.heading("Failed runs");
      results
          .failures()
          .forEach(
              run ->
                  page.paragraph(
                      run.circuit().name()
                          + ", "
                          + run.entry().label()
                          + ", seed "
                          + run.seed()
                          + ": "
                          + run.result().failure()));
    }
    page.heading("Best over time")
        .paragraph(
            "One curve for each seed; it rises where LUTs buy a level. Mappers that give a single result are dashed lines.");
    suite.circuits().forEach(circuit -> page.chart(curves(results, circuit)));
    return page.finish();
  }

  private static Chart curves(SuiteResults results, Circuit circuit) {
    Chart chart = new Chart(circuit.name(), "seconds", "LUTs");
    for (Suite.Entry entry : results.suite().entries()) {
      for (TrialResult result : results.succeeded(circuit, entry)) {
        if (entry.seeded() && !result.curve().isEmpty()) {
          chart.add(
              entry.label(),
              Chart.Style.STEPS,
              result.curve().stream()
                  .map(point -> new Chart.Point(point.seconds(), point.luts()))
                  .toList());
        } else {
          chart.add(entry.label(), Chart.Style.LEVEL, List.of(new Chart.Point(0, result.luts())));
        }
      }
    }
    return chart;
  }
}
