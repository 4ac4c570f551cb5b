package dev.canopy.internal.report;

import dev.canopy.internal.device.RefineOutcome;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The report of refining a placement, as JSON or as a page. Released JSON fields keep their
 * meaning.
 */
public final class RefineReport {

  private RefineReport() {}

  public static void write(RefineOutcome outcome, Optional<Verification> verification, Path file)
      throws IOException {
    Map<String, Object> figures = figures(outcome);
    verification.ifPresent(answer -> figures.put("verification", answer.verdict().word()));
    FigureReport report = new FigureReport(outcome.circuit(), figures);
    AtomicFile.write(
        file, RunReport.isPage(file) ? html(report, outcome) : Json.write(report.fields()));
  }

  private static Map<String, Object> figures(RefineOutcome outcome) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("device", outcome.best().device().name);
    figures.put("estimatedMhz", outcome.best().megahertz());
    figures.put("startMhz", outcome.start().megahertz());
    figures.put(
        "clocks",
        outcome.best().rates().stream()
            .map(
                rate -> {
                  Map<String, Object> own =
                      Json.object(
                          "name",
                          rate.clock().name(),
                          "estimatedMhz",
                          rate.megahertz(),
                          "startMhz",
                          outcome.start().megahertz(rate.clock().name()));
                  if (rate.clock().period() > 0) {
                    own.put("wantedMhz", Json.rounded(1e6 / rate.clock().period()));
                  }
                  return own;
                })
            .toList());
    figures.put("logicCells", outcome.best().cells());
    figures.put("startLogicCells", outcome.start().cells());
    figures.put("luts", outcome.best().layout().luts().size());
    figures.put("startLuts", outcome.start().layout().luts().size());
    figures.put("rollouts", outcome.rollouts());
    figures.put("seed", outcome.seed());
    figures.put("seconds", Json.rounded(outcome.seconds()));
    figures.put("stopReason", outcome.reason().word());
    return figures;
  }

  private static String html(FigureReport report, RefineOutcome outcome) {
    Html page =
        report
            .page()
            .table(
                Stream.concat(
                        Stream.of(List.of("clock", "MHz before", "MHz after")),
                        outcome.best().rates().stream()
                            .map(
                                rate ->
                                    List.of(
                                        rate.clock().name(),
                                        String.valueOf(
                                            outcome.start().megahertz(rate.clock().name())),
                                        String.valueOf(rate.megahertz()))))
                    .toList())
            .paragraph(
                "Clock rates are estimates; only nextpnr's router gives the real one. "
                    + PlacementPicture.LEGEND);
    PlacementPicture.add(
        page,
        "Before: " + outcome.start().megahertz() + " MHz",
        outcome.start(),
        List.of(outcome.start().path()));
    return PlacementPicture.add(
            page,
            "After: " + outcome.best().megahertz() + " MHz",
            outcome.best(),
            List.of(outcome.best().path()))
        .finish();
  }
}
