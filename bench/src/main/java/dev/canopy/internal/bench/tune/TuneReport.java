package dev.canopy.internal.bench.tune;

import dev.canopy.internal.bench.Circuit;
import dev.canopy.internal.bench.Sample;
import dev.canopy.internal.bench.Tables;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.report.Chart;
import dev.canopy.internal.report.Html;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Writes what a tuning run found: {@code best.yaml}, a page, and a summary for the terminal. */
public final class TuneReport {
  private static final int SHOWN_IN_TERMINAL = 10;

  private TuneReport() {}

  /** Returns the summary. */
  public static String write(Tuner.Findings findings, Path folder) throws IOException {
    Space space = findings.space();
    Settings best = findings.winner().candidate();
    Predicate<Key> shown =
        key ->
            space.parameters.stream().anyMatch(parameter -> parameter.key().equals(key))
                || (!best.is(key, key.defaultValue()) && !key.equals(Keys.THREADS));
    AtomicFile.write(
        folder.resolve("best.yaml"), "# " + verdict(findings) + "\n" + best.yaml(shown));
    AtomicFile.write(folder.resolve("report.html"), page(findings));
    List<Tuner.Standing> last = findings.stages().get(findings.stages().size() - 1).ranking();
    return "Tuning circuits\n"
        + Tables.aligned(rows(space, last.subList(0, Math.min(SHOWN_IN_TERMINAL, last.size()))))
        + "\nValidation circuits\n"
        + Tables.aligned(rows(space, findings.validation()))
        + "\n"
        + verdict(findings)
        + "\n";
  }

  private static String verdict(Tuner.Findings findings) {
    Tuner.Standing winner = findings.winner();
    if (Double.isNaN(winner.score().mean())) {
      return "Runs of every candidate failed, so nothing was learnt.";
    }
    if (findings.space().isDefault(winner.candidate())) {
      return "No candidate beat the default.";
    }
    Sample held =
        findings.validation().stream()
            .filter(standing -> standing.candidate().changes().equals(winner.candidate().changes()))
            .findFirst()
            .orElseThrow()
            .score();
    if (held.isSurelyNegative()) {
      return "The winner beats the default on the validation circuits too, by "
          + percent(-held.mean())
          + ".";
    }
    return Double.isNaN(held.mean()) || held.mean() - held.margin() > 0
        ? "The winner does not hold on the validation circuits; keep the default."
        : "The winner is within noise of the default on the validation circuits.";
  }

  private static String percent(double logarithm) {
    return Tables.fixed(100 * Math.expm1(logarithm), 2) + "%";
  }

  private static List<List<String>> rows(Space space, List<Tuner.Standing> ranking) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("candidate", "cost against default", "95% interval"));
    for (Tuner.Standing standing : ranking) {
      Sample score = standing.score();
      String interval =
          Double.isFinite(score.margin())
              ? percent(score.mean() - score.margin())
                  + " to "
                  + percent(score.mean() + score.margin())
              : "unknown";
      rows.add(
          List.of(
              space.describe(standing.candidate()),
              Double.isNaN(score.mean()) ? "failed" : percent(score.mean()),
              interval));
    }
    return rows;
  }

  private static String page(Tuner.Findings findings) {
    Space space = findings.space();
    Html page = new Html("Canopy tuning").paragraph(verdict(findings));
    page.paragraph(
        "Strategy "
            + space.strategy
            + ", seeds "
            + space.setup().seeds()
            + ", "
            + findings.failures()
            + " failed runs, on "
            + String.join("; ", findings.hardware())
            + ". Cost is the geometric mean of LUTs, with levels at their price under the objective depth. Intervals are over runs paired by circuit and seed.");
    page.heading("Validation")
        .paragraph("On " + names(space.validation) + ", which played no part in the ranking.")
        .table(rows(space, findings.validation()));
    for (int i = findings.stages().size() - 1; i >= 0; i--) {
      Tuner.Stage stage = findings.stages().get(i);
      page.heading("Ranking at " + stage.budget().label())
          .paragraph("On " + names(space.tuning) + ".")
          .table(rows(space, stage.ranking()));
    }
    page.heading("Each parameter's effect")
        .paragraph("All candidates of the first stage; the other parameters vary too.");
    List<Tuner.Standing> all =
        findings.stages().get(0).ranking().stream()
            .filter(standing -> !Double.isNaN(standing.score().mean()))
            .toList();
    space.parameters.forEach(parameter -> effect(page, parameter, all));
    return page.finish();
  }

  private static String names(List<Circuit> circuits) {
    return circuits.stream().map(Circuit::name).collect(Collectors.joining(", "));
  }

  private static void effect(Html page, Parameter parameter, List<Tuner.Standing> all) {
    Key key = parameter.key();
    if ((key.kind() == Key.Kind.REAL || key.kind() == Key.Kind.INTEGER)
        && all.stream().allMatch(standing -> standing.candidate().isSet(key))) {
      List<Chart.Point> points =
          all.stream()
              .map(
                  standing ->
                      new Chart.Point(
                          parameter.logarithmic()
                              ? Math.log10(standing.candidate().real(key))
                              : standing.candidate().real(key),
                          100 * Math.expm1(standing.score().mean())))
              .filter(point -> Double.isFinite(point.x()))
              .toList();
      page.chart(
          new Chart(
                  key.name(),
                  parameter.logarithmic() ? "log10 of the value" : "value",
                  "% against default")
              .add("", Chart.Style.DOTS, points));
      return;
    }
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of(key.name(), "mean cost against default")));
    all.stream()
        .collect(
            Collectors.groupingBy(
                standing -> standing.candidate().text(key),
                LinkedHashMap::new,
                Collectors.averagingDouble(standing -> standing.score().mean())))
        .forEach((value, mean) -> rows.add(List.of(value, percent(mean))));
    page.table(rows);
  }
}
