package dev.canopy.internal.report;

import static dev.canopy.internal.report.Html.svg;

import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.run.RefineOutcome;
import dev.canopy.internal.targets.Device;
import j2html.tags.ContainerTag;
import j2html.tags.DomContent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The report of refining a placement, as JSON or as a page. Released JSON fields keep their
 * meaning.
 */
public final class RefineReport {
  /** The side of a tile in the drawing. */
  private static final int TILE = 10;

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
    figures.put("logicCells", outcome.best().logicCells());
    figures.put("startLogicCells", outcome.start().logicCells());
    figures.put("luts", outcome.best().layout().luts().gateCount());
    figures.put("startLuts", outcome.start().layout().luts().gateCount());
    figures.put("rollouts", outcome.rollouts());
    figures.put("seed", outcome.seed());
    figures.put("seconds", Json.rounded(outcome.seconds()));
    figures.put("stopReason", outcome.reason().word());
    return figures;
  }

  private static String html(FigureReport report, RefineOutcome outcome) {
    return report
        .page()
        .table(
            Stream.concat(
                    Stream.of(List.of("clock", "MHz before", "MHz after")),
                    outcome.best().rates().stream()
                        .map(
                            rate ->
                                List.of(
                                    rate.clock().name(),
                                    String.valueOf(outcome.start().megahertz(rate.clock().name())),
                                    String.valueOf(rate.megahertz()))))
                .toList())
        .paragraph(
            "Clock rates are estimates; only nextpnr's router gives the real one. A darker tile has more logic cells in use, and the line is the critical path, from its dot.")
        .figure("Before: " + outcome.start().megahertz() + " MHz", drawing(outcome.start()))
        .figure("After: " + outcome.best().megahertz() + " MHz", drawing(outcome.best()))
        .finish();
  }

  private static DomContent drawing(Placement placement) {
    Device device = placement.device();
    IntUnaryOperator left = tile -> TILE * (tile % device.width);
    IntUnaryOperator top = tile -> TILE * (device.height - 1 - tile / device.width);
    ContainerTag<?> picture =
        svg(
            "svg",
            "viewBox",
            "0 0 " + TILE * device.width + " " + TILE * device.height,
            "role",
            "img",
            "aria-label",
            "The placement");
    for (int tile = 0; tile < device.tiles(); tile++) {
      if (device.isLogic(tile % device.width, tile / device.width)) {
        picture.with(
            svg(
                "rect",
                "x",
                left.applyAsInt(tile),
                "y",
                top.applyAsInt(tile),
                "width",
                TILE - 1,
                "height",
                TILE - 1,
                "fill",
                "#0072b2",
                "opacity",
                Json.rounded(0.06 + 0.6 * placement.use().getInt(tile) / Device.CELLS)));
      }
    }
    IntUnaryOperator x = tile -> left.applyAsInt(tile) + TILE / 2;
    IntUnaryOperator y = tile -> top.applyAsInt(tile) + TILE / 2;
    String points =
        placement
            .path()
            .intStream()
            .mapToObj(tile -> x.applyAsInt(tile) + "," + y.applyAsInt(tile))
            .collect(Collectors.joining(" "));
    picture.with(
        svg(
            "polyline",
            "fill",
            "none",
            "stroke",
            "#d55e00",
            "stroke-width",
            2,
            "stroke-linejoin",
            "round",
            "points",
            points));
    placement
        .path()
        .intStream()
        .limit(1)
        .forEach(
            tile ->
                picture.with(
                    svg(
                        "circle",
                        "cx",
                        x.applyAsInt(tile),
                        "cy",
                        y.applyAsInt(tile),
                        "r",
                        3,
                        "fill",
                        "#d55e00")));
    return picture;
  }
}
