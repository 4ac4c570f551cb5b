package dev.canopy.internal.bench.suite;

import dev.canopy.internal.bench.Circuit;
import dev.canopy.internal.bench.Tables;
import dev.canopy.internal.bench.TrialResult;
import dev.canopy.internal.report.RunReport;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The results of a suite, as tables. */
public record SuiteResults(Suite suite, List<Run> runs) {
  public record Run(
      Circuit circuit,
      Suite.Entry entry,
      long seed,
      TrialResult result,
      Optional<Path> netlist,
      Optional<Path> proof) {}

  public List<Run> failures() {
    return runs.stream().filter(run -> !run.result().isOk()).toList();
  }

  List<TrialResult> succeeded(Circuit circuit, Suite.Entry entry) {
    return runs.stream()
        .filter(run -> run.circuit().equals(circuit) && run.entry().equals(entry))
        .map(Run::result)
        .filter(TrialResult::isOk)
        .toList();
  }

  /** Not a number if every seed failed. */
  double mean(Circuit circuit, Suite.Entry entry, ToDoubleFunction<TrialResult> measure) {
    return succeeded(circuit, entry).stream().mapToDouble(measure).average().orElse(Double.NaN);
  }

  /** The geometric mean against the baseline, over the circuits that both mapped. */
  double ratio(Suite.Entry entry, ToDoubleFunction<TrialResult> measure) {
    return geometricMean(
        circuit -> mean(circuit, entry, measure) / mean(circuit, suite.baseline(), measure));
  }

  /** Over the circuits that have a positive figure. */
  double geometricMean(ToDoubleFunction<Circuit> figure) {
    return Math.exp(
        suite.circuits().stream()
            .mapToDouble(figure)
            .map(Math::log)
            .filter(Double::isFinite)
            .average()
            .orElse(Double.NaN));
  }

  /** One row for each contender: its ratios to the baseline. */
  List<List<String>> summary() {
    List<List<String>> rows = new ArrayList<>();
    Map<String, ToDoubleFunction<TrialResult>> measures = new LinkedHashMap<>();
    measures.put("LUTs", TrialResult::luts);
    measures.put("depth", TrialResult::depth);
    measures.put("edges", TrialResult::edges);
    figures().forEach(name -> measures.put(name, figure(name)));
    measures.put("time", TrialResult::seconds);
    rows.add(
        Stream.of(
                List.of("against " + suite.baseline().label()),
                measures.keySet(),
                List.of("failed runs"))
            .flatMap(Collection::stream)
            .toList());
    for (Suite.Entry entry : suite.entries()) {
      List<String> row = new ArrayList<>(List.of(entry.label()));
      measures.values().forEach(measure -> row.add(Tables.fixed(ratio(entry, measure), 3)));
      row.add(String.valueOf(failures().stream().filter(run -> run.entry().equals(entry)).count()));
      rows.add(row);
    }
    return rows;
  }

  /** The names of what a LUT library adds to the results. */
  List<String> figures() {
    return runs.stream()
        .flatMap(run -> run.result().figures().keySet().stream())
        .distinct()
        .toList();
  }

  static ToDoubleFunction<TrialResult> figure(String name) {
    return result -> result.figures().getOrDefault(name, Double.NaN);
  }

  /** Circuits down and contenders across. */
  List<List<String>> grid(BiFunction<Circuit, Suite.Entry, String> cell) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        Stream.concat(Stream.of("circuit"), suite.entries().stream().map(Suite.Entry::label))
            .toList());
    for (Circuit circuit : suite.circuits()) {
      rows.add(
          Stream.concat(
                  Stream.of(circuit.name()),
                  suite.entries().stream()
                      .map(
                          entry ->
                              succeeded(circuit, entry).isEmpty()
                                  ? "failed"
                                  : cell.apply(circuit, entry)))
              .toList());
    }
    return rows;
  }

  /** The mean over seeds, and their range where they differ. */
  String withSpread(Circuit circuit, Suite.Entry entry, ToDoubleFunction<TrialResult> measure) {
    DoubleSummaryStatistics all =
        succeeded(circuit, entry).stream().mapToDouble(measure).summaryStatistics();
    if (Double.isNaN(all.getAverage())) {
      return "-";
    }
    return all.getMin() == all.getMax()
        ? RunReport.number(all.getMin())
        : Tables.fixed(all.getAverage(), 1)
            + " ("
            + RunReport.number(all.getMin())
            + "-"
            + RunReport.number(all.getMax())
            + ")";
  }

  public String text() {
    return "LUTs / depth\n"
        + Tables.aligned(
            grid(
                (circuit, entry) ->
                    withSpread(circuit, entry, TrialResult::luts)
                        + " / "
                        + withSpread(circuit, entry, TrialResult::depth)))
        + figures().stream()
            .map(
                name ->
                    "\n"
                        + name
                        + "\n"
                        + Tables.aligned(
                            grid((circuit, entry) -> withSpread(circuit, entry, figure(name)))))
            .collect(Collectors.joining())
        + "\nGeometric means\n"
        + Tables.aligned(summary())
        + againstRecords().entrySet().stream()
            .map(table -> "\n" + table.getKey() + "\n" + Tables.aligned(table.getValue()))
            .collect(Collectors.joining());
  }

  /** A table under its title for each kind of record that the circuits have. */
  Map<String, List<List<String>>> againstRecords() {
    Map<String, List<List<String>>> tables = new LinkedHashMap<>();
    for (Records.Kind kind : Records.Kind.values()) {
      tables.put(
          "Against the "
              + kind.word()
              + " records: LUTs of two or more inputs / depth; * is better",
          suite.records().table(this, kind));
    }
    tables.values().removeIf(List::isEmpty);
    return tables;
  }
}
