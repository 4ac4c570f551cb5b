package dev.canopy.internal.report;

import dev.canopy.internal.memories.Embedding;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.run.EmbedOutcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The report of putting logic into memories, as JSON or as a page. Released JSON fields keep their
 * meaning.
 */
public final class EmbedReport {
  private EmbedReport() {}

  public static void write(EmbedOutcome outcome, Path file) throws IOException {
    FigureReport report = new FigureReport(outcome.circuit(), figures(outcome));
    List<Embedding.Array> arrays = outcome.result().arrays();
    AtomicFile.write(
        file,
        RunReport.isPage(file) ? report.page().table(rows(arrays)).finish() : json(report, arrays));
  }

  private static Map<String, Object> figures(EmbedOutcome outcome) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("memory", outcome.request().memory().name());
    figures.put("count", outcome.request().count());
    figures.put("keepDepth", outcome.request().keepDepth());
    figures.put("arrays", outcome.result().arrays().size());
    figures.put("luts", outcome.result().luts());
    figures.put("startLuts", outcome.given().logic().gateCount());
    figures.put("removedLuts", outcome.removedLuts());
    figures.put("removedFlipFlops", outcome.removedFlipFlops());
    figures.put("depth", outcome.result().depth());
    figures.put("startDepth", outcome.given().logic().depth());
    figures.put("rollouts", outcome.result().steps());
    figures.put("seed", outcome.seed());
    figures.put("seconds", Json.rounded(outcome.seconds()));
    return figures;
  }

  private static String json(FigureReport report, List<Embedding.Array> arrays) {
    Map<String, Object> fields = report.fields();
    fields.put(
        "contents",
        arrays.stream()
            .map(
                array ->
                    Json.object(
                        "words",
                        array.words(),
                        "width",
                        array.width(),
                        "inputs",
                        array.inputs(),
                        "outputs",
                        array.outputs()))
            .toList());
    return Json.write(fields);
  }

  private static List<List<String>> rows(List<Embedding.Array> arrays) {
    return Stream.concat(
            Stream.of(List.of("Shape", "Inputs", "Outputs")),
            arrays.stream()
                .map(
                    array ->
                        List.of(
                            array.words() + " x " + array.width(),
                            String.join(" ", array.inputs()),
                            String.join(" ", array.outputs()))))
        .toList();
  }
}
