package dev.canopy.internal.report;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.run.Curve;
import dev.canopy.internal.run.Outcome;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** The report of one mapping run, as JSON or as a page. Released JSON fields keep their meaning. */
public final class RunReport {
  public static final int FORMAT_VERSION = 1;

  private static final double[] PERCENTILES = {10, 25, 50, 75, 90, 99, 99.9};

  private RunReport() {}

  public static void write(Outcome outcome, Path file) throws IOException {
    AtomicFile.write(file, isPage(file) ? html(outcome) : Json.write(fields(outcome)));
  }

  public static boolean isPage(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.html?");
  }

  /** The algorithm's name wherever people read it. */
  public static String label(String algorithm) {
    return isReimplementation(algorithm) ? algorithm + " (reimplementation)" : algorithm;
  }

  /** Whether an algorithm bears the name of another's program. */
  public static boolean isReimplementation(String algorithm) {
    return algorithm.equals("daomap") || algorithm.equals("plamap");
  }

  public static Map<String, Object> fields(Outcome outcome) {
    LutNetwork logic = outcome.mapped().logic();
    Map<String, Object> fields =
        Json.object(
            "version",
            FORMAT_VERSION,
            "canopy",
            Build.version(),
            "circuit",
            outcome.circuit(),
            "mapper",
            label(outcome.settings().text(Keys.ALGORITHM)),
            "luts",
            logic.luts(),
            "depth",
            logic.depth(),
            "edges",
            logic.edges(),
            "startLuts",
            outcome.start().luts(),
            "lowerBound",
            outcome.lowerBound().stream().boxed().findFirst(),
            "gap",
            outcome.lowerBound().stream()
                .mapToObj(bound -> (logic.luts() - bound) / Math.max(1.0, logic.luts()))
                .findFirst(),
            "rollouts",
            outcome.rollouts(),
            "earlierRollouts",
            outcome.earlierRollouts(),
            "seconds",
            Json.rounded(outcome.seconds()),
            "searchSeconds",
            Json.rounded(outcome.searchSeconds()),
            "seed",
            outcome.settings().number(Keys.SEED),
            "stopReason",
            outcome.reason().word(),
            "lutsBySize",
            histogram(logic, logic::width),
            "rolloutMicroseconds",
            latencies(outcome.latency()),
            "curve",
            outcome.curve().stream().map(Curve.Point::fields).toList(),
            "hardware",
            Build.hardware(),
            "config",
            outcome.settings().tree());
    Judge.Tally proofs = outcome.proofs();
    fields.put("build", Build.id());
    fields.put("effort", Json.rounded(outcome.effort()));
    fields.put(
        "proofs",
        Json.object(
            "proved",
            proofs.proved(),
            "unproved",
            proofs.unproved(),
            "looping",
            proofs.looping(),
            "disproved",
            proofs.disproved(),
            "seconds",
            Json.rounded(proofs.seconds())));
    fields.put(
        "gains",
        outcome.gains().stream()
            .map(
                gain ->
                    Json.object(
                        "name",
                        gain.name(),
                        "stage",
                        gain.stage(),
                        "gain",
                        new BigDecimal(number(gain.gain())),
                        "seconds",
                        Json.rounded(gain.seconds()),
                        "attempts",
                        gain.attempts()))
            .toList());
    fields.put("verification", outcome.verification().map(answer -> answer.verdict().word()));
    fields.put("front", FrontReport.fields(outcome.front()));
    fields.put("cluster", outcome.cluster().map(ClusterReport::fields));
    addFigures(fields, outcome.figures());
    return fields;
  }

  static void addFigures(Map<String, Object> fields, Map<String, Double> figures) {
    figures.forEach((name, value) -> fields.put(name, new BigDecimal(number(value))));
  }

  /** A number without an exponent or trailing zeros. */
  public static String number(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  private static Map<Integer, Integer> histogram(LutNetwork logic, IntUnaryOperator property) {
    Map<Integer, Integer> counts = new TreeMap<>();
    IntStream.range(logic.firstGate(), logic.size())
        .forEach(node -> counts.merge(property.applyAsInt(node), 1, Integer::sum));
    return counts;
  }

  private static Map<String, Double> latencies(Histogram latency) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (int i = 0; i < PERCENTILES.length && latency.getTotalCount() > 0; i++) {
      values.put(
          "p" + String.valueOf(PERCENTILES[i]).replace(".0", ""),
          latency.getValueAtPercentile(PERCENTILES[i]) / 1e3);
    }
    return values;
  }

  private static String html(Outcome outcome) {
    LutNetwork logic = outcome.mapped().logic();
    String bound =
        outcome.lowerBound().isPresent()
            ? String.valueOf(outcome.lowerBound().getAsInt())
            : "none applies";
    Html page = new Html("Canopy: " + outcome.circuit());
    page.table(
        List.of(
            List.of(
                "Mapper",
                "LUTs",
                "Depth",
                "Edges",
                "LUTs at start",
                "Lower bound",
                "Rollouts",
                "Time",
                "Stopped by"),
            Stream.of(
                    label(outcome.settings().text(Keys.ALGORITHM)),
                    logic.luts(),
                    logic.depth(),
                    logic.edges(),
                    outcome.start().luts(),
                    bound,
                    outcome.rollouts(),
                    Durations.format(outcome.seconds()),
                    outcome.reason().word())
                .map(String::valueOf)
                .toList()));
    if (!outcome.figures().isEmpty()) {
      page.table(
          List.of(
              List.copyOf(outcome.figures().keySet()),
              outcome.figures().values().stream().map(RunReport::number).toList()));
    }
    if (outcome.figures().containsKey("power")) {
      page.paragraph(
          "Power is an estimate: how often each net switches in a cycle, times its load in pins."
              + " It leaves out glitches, the clock tree, leakage, the lengths of wires and what happens inside cells.");
    }
    page.paragraph("Canopy " + Build.version() + " on " + Build.hardware() + ".");
    Judge.Tally proofs = outcome.proofs();
    page.paragraph(
        proofs.proved()
            + " changes were proved. Dropped were "
            + proofs.unproved()
            + " without a proof, "
            + proofs.looping()
            + " that could have closed a loop and "
            + proofs.disproved()
            + " that were wrong.");
    outcome
        .verification()
        .ifPresent(answer -> page.paragraph("The result against the input: " + answer.text()));
    FrontReport.addTo(page, outcome.front());
    page.heading("Search");
    page.chart(
        new Chart("Best LUTs over time", "seconds", "LUTs")
            .add(
                "",
                Chart.Style.STEPS,
                outcome.curve().stream()
                    .map(p -> new Chart.Point(p.seconds(), p.luts()))
                    .toList()));
    if (!outcome.gains().isEmpty()) {
      page.table(gains(outcome));
      page.paragraph(
          "A tactic's gain is part of its kind's, and its time is summed over the threads. A negative gain bought depth.");
    }
    Histogram latency = outcome.latency();
    if (latency.getTotalCount() > 0) {
      List<Chart.Point> points =
          IntStream.range(0, 100)
              .mapToObj(p -> new Chart.Point(p, latency.getValueAtPercentile(p) / 1e3))
              .toList();
      page.chart(
          new Chart("Rollout latency", "percentile", "microseconds")
              .add("", Chart.Style.STEPS, points));
    } else {
      page.paragraph("No rollouts were made, so there is no rollout latency to show.");
    }
    outcome.cluster().ifPresent(account -> ClusterReport.addTo(page, account));
    int[] levels = logic.levels();
    page.heading("Netlist");
    page.chart(bars("LUT sizes", "inputs", "LUTs", histogram(logic, logic::width)));
    page.chart(bars("LUT levels", "level", "LUTs", histogram(logic, node -> levels[node])));
    page.heading("Resolved configuration");
    return page.code(
            outcome
                .settings()
                .yaml(key -> true)
                .lines()
                .filter(line -> !line.isBlank() && !line.strip().startsWith("#"))
                .collect(Collectors.joining("\n")))
        .finish();
  }

  private static List<List<String>> gains(Outcome outcome) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "Kind of work",
            "Tactic",
            outcome.figures().isEmpty()
                ? "LUTs saved"
                : outcome.figures().containsKey("power") ? "Power saved" : "Area saved",
            "Time",
            "Attempts"));
    for (Outcome.Gain gain : outcome.gains()) {
      boolean ofStage = gain.name().equals(gain.stage());
      rows.add(
          List.of(
              gain.stage(),
              ofStage ? "" : gain.name(),
              number(gain.gain()),
              Durations.format(gain.seconds()),
              ofStage ? "" : String.valueOf(gain.attempts())));
    }
    return rows;
  }

  static Chart bars(String title, String unit, String counted, Map<Integer, Integer> counts) {
    int last = counts.keySet().stream().max(Integer::compare).orElse(1);
    return new Chart(title, unit, counted)
        .add(
            "",
            Chart.Style.BARS,
            IntStream.rangeClosed(1, last)
                .mapToObj(i -> new Chart.Point(i, counts.getOrDefault(i, 0)))
                .toList());
  }
}
