package dev.canopy.internal.report;

import dev.canopy.internal.device.ClockFigures;
import dev.canopy.internal.device.NetlistFigures;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.restructure.schedule.Ledger;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The clocks of one netlist, or of one before and after {@code optimize}: as text, as JSON or as a
 * page. Released JSON fields keep their meaning.
 */
public record TimingReport(String circuit, Optional<NetlistFigures> before, NetlistFigures after) {
  private static final int BARS = 20;
  private static final int LONGEST_NAME = 90;
  private static final String NONE = "-";

  private static String decimal(double value, int places) {
    return String.format(Locale.ROOT, "%." + places + "f", value);
  }

  private Optional<ClockFigures> earlier(ClockFigures clock) {
    return before.flatMap(
        own ->
            own.clocks().stream().filter(other -> other.name().equals(clock.name())).findFirst());
  }

  /** One line on the area. */
  public String size() {
    return after.cells()
        + " "
        + after.unit()
        + (after.capacity().isPresent() ? " of " + after.capacity().getAsInt() : "")
        + before.map(own -> " (start " + own.cells() + ")").orElse("")
        + " on "
        + after.device();
  }

  /** A row for each clock, under a header. */
  public List<List<String>> clocks() {
    Function<ClockFigures, String> slack =
        clock -> clock.slack().isEmpty() ? NONE : decimal(clock.slack().getAsDouble(), 2);
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        before.isEmpty()
            ? List.of("clock", "wanted MHz", "estimated MHz", "slack ns")
            : List.of(
                "clock", "wanted MHz", "MHz before", "MHz after", "slack before", "slack after"));
    for (ClockFigures clock : after.clocks()) {
      String wanted =
          clock.wanted() == 0
              ? NONE
              : decimal(1000 / clock.wanted(), clock.wanted() > 1000 ? 3 : 1);
      rows.add(
          before.isEmpty()
              ? List.of(clock.name(), wanted, decimal(clock.megahertz(), 1), slack.apply(clock))
              : List.of(
                  clock.name(),
                  wanted,
                  earlier(clock).map(own -> decimal(own.megahertz(), 1)).orElse(NONE),
                  decimal(clock.megahertz(), 1),
                  earlier(clock).map(slack).orElse(NONE),
                  slack.apply(clock)));
    }
    return rows;
  }

  /** The critical paths, each under its heading. */
  public Map<String, String> paths() {
    Map<String, String> paths = new LinkedHashMap<>();
    for (ClockFigures clock : after.clocks()) {
      earlier(clock)
          .ifPresent(own -> paths.put("Critical path of " + clock.name() + " before", path(own)));
      paths.put(
          "Critical path of " + clock.name() + (before.isPresent() ? " after" : ""), path(clock));
    }
    return paths;
  }

  /** Yosys makes up names of hundreds of characters. The JSON report has them whole. */
  private static String shortened(String name) {
    return name.length() <= LONGEST_NAME
        ? name
        : name.substring(0, LONGEST_NAME / 2)
            + "..."
            + name.substring(name.length() - LONGEST_NAME / 2);
  }

  private static String path(ClockFigures clock) {
    int width = clock.path().stream().mapToInt(point -> point.kind().length()).max().orElse(1);
    return clock.path().stream()
        .map(
            point ->
                String.format(
                            Locale.ROOT,
                            "%7.2f ns  %-" + width + "s  %s  %s",
                            point.time(),
                            point.kind(),
                            shortened(point.name()),
                            point.source())
                        .stripTrailing()
                        .replaceAll("\\p{Cc}", "?")
                    + "\n")
        .collect(Collectors.joining());
  }

  /** {@code more} has further figures of the run. */
  public void write(Map<String, Object> more, List<Ledger.Entry> gains, Path file)
      throws IOException {
    Map<String, Object> figures =
        Json.object(
            "device",
            after.device(),
            "cells",
            after.cells(),
            "flipFlops",
            after.flipFlops(),
            "carryChains",
            after.chains());
    before.ifPresent(
        own ->
            figures.putAll(
                Json.object(
                    "startCells",
                    own.cells(),
                    "startFlipFlops",
                    own.flipFlops(),
                    "startCarryChains",
                    own.chains())));
    figures.putAll(more);
    FigureReport report = new FigureReport(circuit, figures);
    Map<String, Object> fields = report.fields();
    fields.put("clocks", after.clocks().stream().map(TimingReport::fields).toList());
    before.ifPresent(
        own -> {
          fields.put("startClocks", own.clocks().stream().map(TimingReport::fields).toList());
          fields.put(
              "gains",
              gains.stream()
                  .map(
                      gain ->
                          Json.object(
                              "name",
                              gain.name(),
                              "gain",
                              gain.gain(),
                              "seconds",
                              Json.rounded(gain.seconds()),
                              "attempts",
                              gain.attempts()))
                  .toList());
        });
    AtomicFile.write(file, RunReport.isPage(file) ? html(report) : Json.write(fields));
  }

  private static Map<String, Object> fields(ClockFigures clock) {
    Map<String, Object> fields =
        Json.object("name", clock.name(), "estimatedMhz", Json.rounded(clock.megahertz()));
    clock
        .slack()
        .ifPresent(
            slack ->
                fields.putAll(
                    Json.object(
                        "wantedMhz",
                        Json.rounded(1000 / clock.wanted()),
                        "slackNs",
                        Json.rounded(slack))));
    fields.put(
        "path",
        clock.path().stream()
            .map(
                point ->
                    Json.object(
                        "ns",
                        point.time(),
                        "kind",
                        point.kind(),
                        "name",
                        point.name(),
                        "source",
                        point.source()))
            .toList());
    return fields;
  }

  private String html(FigureReport report) {
    Html page =
        report
            .page()
            .heading("Clocks")
            .paragraph(
                "Rates and slacks are estimates; only nextpnr's router gives the real ones. A clock without a constraint has its slacks against its first period.")
            .table(clocks());
    for (ClockFigures clock : after.clocks()) {
      List<ClockFigures> sides = Stream.concat(earlier(clock).stream(), Stream.of(clock)).toList();
      double period = clock.wanted() > 0 ? clock.wanted() : sides.get(0).period();
      double step = sides.stream().mapToDouble(ClockFigures::period).max().orElseThrow() / BARS;
      for (int i = 0; i < sides.size(); i++) {
        ClockFigures side = sides.get(i);
        page.chart(
            new Chart(
                    "Slacks of "
                        + clock.name()
                        + (sides.size() == 1 ? "" : i > 0 ? " after" : " before"),
                    "slack in ns",
                    "ends of paths")
                .add(
                    "ends",
                    Chart.Style.BARS,
                    IntStream.rangeClosed(0, BARS)
                        .map(bar -> BARS - bar)
                        .mapToObj(
                            bar ->
                                new Chart.Point(
                                    period - bar * step,
                                    (double)
                                        side.ends().stream()
                                            .filter(end -> Math.round(end / step) == bar)
                                            .count()))
                        .toList()));
      }
    }
    paths().forEach((heading, path) -> page.heading(heading).code(path));
    return page.finish();
  }
}
