package dev.canopy.internal.close;

import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.nextpnr.Routed;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.report.Chart;
import dev.canopy.internal.report.FigureReport;
import dev.canopy.internal.report.Html;
import dev.canopy.internal.report.PlacementPicture;
import dev.canopy.internal.report.RunReport;
import dev.canopy.internal.search.StopReason;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The report of {@code close}, as a table, as JSON or as a page. */
public final class CloseReport {
  private final CloseOutcome outcome;

  public CloseReport(CloseOutcome outcome) {
    this.outcome = outcome;
  }

  private static String rate(OptionalDouble megahertz) {
    return megahertz.isPresent()
        ? String.format(Locale.ROOT, "%.2f", megahertz.getAsDouble())
        : "-";
  }

  /** The first row is the header. */
  public List<List<String>> table() {
    return Stream.concat(
            Stream.of(List.of("clock", "wanted MHz", "plain nextpnr", "Canopy", "result")),
            outcome.clocks().stream()
                .map(
                    row ->
                        List.of(
                            row.name(),
                            rate(row.wanted()),
                            rate(row.plain()),
                            rate(OptionalDouble.of(row.reached())),
                            row.wanted().isEmpty() ? "-" : row.isMet() ? "PASS" : "FAIL")))
        .toList();
  }

  public String summary() {
    int tries = outcome.history().size();
    return outcome
            .best()
            .map(
                best ->
                    (!best.passes()
                            ? "timing is not met"
                            : outcome.reason() == StopReason.TARGET
                                ? "timing is met"
                                : "no clock has a constraint")
                        + "; "
                        + best.cells()
                        + " cells")
            .orElse("nothing was routed")
        + outcome
            .plain()
            .filter(any -> tries > 1)
            .map(plain -> " (plain " + plain.cells() + ")")
            .orElse("")
        + ", after "
        + tries
        + (tries == 1 ? " try in " : " tries in ")
        + Durations.format(outcome.seconds())
        + "; stop reason: "
        + outcome.reason().word();
  }

  public void write(Path file) throws IOException {
    Map<String, Object> figures =
        Json.object(
            "met",
            outcome.best().filter(Routed::passes).isPresent(),
            "exitCode",
            outcome.code(),
            "seconds",
            Json.rounded(outcome.seconds()),
            "stopReason",
            outcome.reason().word());
    outcome.best().ifPresent(best -> figures.put("cells", best.cells()));
    outcome.plain().ifPresent(plain -> figures.put("plainCells", plain.cells()));
    outcome.kept().ifPresent(any -> figures.put("rebuild", outcome.rebuild()));
    outcome
        .verification()
        .ifPresent(answer -> figures.put("verification", answer.verdict().word()));
    figures.put("clocks", outcome.clocks().stream().map(CloseReport::fields).toList());
    figures.put("tries", outcome.history().stream().map(CloseReport::fields).toList());
    FigureReport report = new FigureReport(outcome.circuit(), figures);
    AtomicFile.write(file, RunReport.isPage(file) ? page() : Json.write(report.fields()));
  }

  private static Map<String, Object> fields(CloseOutcome.Row row) {
    Map<String, Object> fields =
        Json.object("name", row.name(), "routedMhz", Json.rounded(row.reached()));
    row.wanted().ifPresent(rate -> fields.put("wantedMhz", Json.rounded(rate)));
    row.plain().ifPresent(rate -> fields.put("plainMhz", Json.rounded(rate)));
    return fields;
  }

  private static Map<String, Object> fields(CloseOutcome.Entry entry) {
    Map<String, Object> fields =
        Json.object(
            "kind", entry.kind(), "seconds", Json.rounded(entry.seconds()), "best", entry.taken());
    slack(entry).ifPresent(slack -> fields.put("slack", Json.rounded(slack)));
    return fields;
  }

  /** The least of its clocks, in nanoseconds. */
  private static OptionalDouble slack(CloseOutcome.Entry entry) {
    return entry.routed().stream()
        .flatMap(routed -> routed.clocks().stream())
        .mapToDouble(clock -> 1000 / clock.wanted() - 1000 / clock.achieved())
        .min();
  }

  private List<Chart.Point> points(Predicate<CloseOutcome.Entry> some) {
    return outcome.history().stream()
        .filter(some)
        .flatMap(
            entry ->
                slack(entry).stream().mapToObj(slack -> new Chart.Point(entry.seconds(), slack)))
        .toList();
  }

  private String page() {
    Html page =
        new Html("Closing timing on " + outcome.circuit()).paragraph(summary()).table(table());
    List<Chart.Point> best = new ArrayList<>(points(CloseOutcome.Entry::taken));
    if (!best.isEmpty()) {
      best.add(new Chart.Point(outcome.seconds(), best.get(best.size() - 1).y()));
      Chart chart =
          new Chart("Routed slack of the worst clock", "seconds", "ns")
              .add("kept", Chart.Style.STEPS, best);
      outcome.history().stream()
          .map(CloseOutcome.Entry::kind)
          .distinct()
          .forEach(
              kind ->
                  chart.add(kind, Chart.Style.DOTS, points(entry -> entry.kind().equals(kind))));
      page.chart(
          outcome.clocks().stream().anyMatch(row -> row.wanted().isPresent())
              ? chart.add("met", Chart.Style.LEVEL, List.of(new Chart.Point(0, 0)))
              : chart);
    }
    outcome
        .placement()
        .ifPresent(
            placement ->
                PlacementPicture.add(
                        page,
                        "The placement",
                        placement,
                        outcome.best().orElseThrow().paths().stream()
                            .map(path -> tiles(placement, path))
                            .toList())
                    .paragraph(PlacementPicture.LEGEND));
    outcome.kept().ifPresent(any -> page.heading("To build it again").code(outcome.rebuild()));
    return page.finish();
  }

  private static IntList tiles(Placement placement, IntList path) {
    return IntArrayList.toList(
        IntStream.range(0, path.size() / 2)
            .map(
                step ->
                    placement
                        .fixtures()
                        .grid
                        .tile(path.getInt(2 * step), path.getInt(2 * step + 1))));
  }
}
