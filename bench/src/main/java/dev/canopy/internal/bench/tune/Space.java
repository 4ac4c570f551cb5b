package dev.canopy.internal.bench.tune;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.bench.Circuit;
import dev.canopy.internal.bench.Setup;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.document.Document;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A tuning file: what to vary, on which circuits, and how to choose what to try. */
public final class Space {
  private static final int MOST_CANDIDATES = 10_000;

  final List<Circuit> tuning;
  final List<Circuit> validation;
  final List<Parameter> parameters;
  final Setup.Allotment budget;
  final String strategy;

  private final Setup setup;

  /** {@code folder} holds the circuits; by default it is the file's own. */
  public Space(Path path, @Nullable Path folder) {
    Path home = requireNonNull(path.toAbsolutePath().getParent());
    Document file = Document.readYaml(path);
    setup = Setup.read(file, home, "parameters", "strategy", "samples", "seed", "budget");
    Document circuits = file.get("circuits");
    Path base = folder != null ? folder : home;
    if (circuits.isMapping()) {
      tuning = Circuit.matching(circuits.allow("tuning", "validation").get("tuning"), base);
      validation = Circuit.matching(circuits.get("validation"), base);
    } else {
      List<Circuit> all = Circuit.matching(circuits, base);
      validation =
          IntStream.range(0, all.size()).filter(i -> i % 3 == 1).mapToObj(all::get).toList();
      tuning = all.stream().filter(circuit -> !validation.contains(circuit)).toList();
    }
    if (validation.isEmpty()
        || validation.stream()
            .anyMatch(
                held -> tuning.stream().anyMatch(used -> used.digest().equals(held.digest())))) {
      throw circuits.fault("tuning and validation each need circuits that the other does not have");
    }
    parameters =
        file.get("parameters").flattened(Parameter::isRange).entrySet().stream()
            .map(entry -> Parameter.read(entry.getKey(), entry.getValue()))
            .toList();
    if (parameters.isEmpty()) {
      throw file.get("parameters").fault("no parameters are named");
    }
    budget = Setup.Allotment.read(file.get("budget"));
    strategy =
        file.find("strategy").map(word -> word.word("grid", "random", "halving")).orElse("halving");
  }

  public Setup setup() {
    return setup;
  }

  /** The file's settings, with every tuned key at Canopy's default. */
  Settings defaults() {
    Settings settings = setup.settings();
    for (Parameter parameter : parameters) {
      settings = settings.with(parameter.key(), parameter.key().defaultValue());
    }
    return settings;
  }

  /** The default, the file's own starting point, and then those of the strategy; each once. */
  List<Settings> candidates() {
    Map<Map<String, String>, Settings> distinct = new LinkedHashMap<>();
    Stream.concat(
            Stream.of(defaults(), setup.settings()),
            (strategy.equals("grid") ? grid() : sampled()).stream())
        .forEach(settings -> distinct.putIfAbsent(settings.changes(), settings));
    return List.copyOf(distinct.values());
  }

  private List<Settings> grid() {
    List<Settings> points = List.of(setup.settings());
    for (Parameter parameter : parameters) {
      if ((long) points.size() * parameter.grid().size() > MOST_CANDIDATES) {
        throw setup
            .file()
            .get("parameters")
            .fault(
                "the grid has over "
                    + MOST_CANDIDATES
                    + " points; use the strategy random or halving");
      }
      points =
          points.stream()
              .flatMap(
                  point ->
                      parameter.grid().stream().map(value -> point.with(parameter.key(), value)))
              .toList();
    }
    return points;
  }

  private List<Settings> sampled() {
    SplittableRandom random =
        new SplittableRandom(
            setup
                .file()
                .find("seed")
                .map(seed -> seed.number(Long.MIN_VALUE, Long.MAX_VALUE))
                .orElse(1L));
    List<Settings> points = new ArrayList<>();
    for (int left =
            setup.file().find("samples").map(count -> count.integer(1, MOST_CANDIDATES)).orElse(16);
        left > 0;
        left--) {
      Settings point = setup.settings();
      for (Parameter parameter : parameters) {
        point = point.with(parameter.key(), parameter.sampler().apply(random));
      }
      points.add(point);
    }
    return points;
  }

  /** The candidate's tuned values, for people to read. */
  String describe(Settings candidate) {
    String values =
        parameters.stream()
            .map(parameter -> parameter.key().name() + "=" + candidate.text(parameter.key()))
            .collect(Collectors.joining(" "));
    return (isDefault(candidate)
            ? "default: "
            : candidate.changes().equals(setup.settings().changes()) ? "start: " : "")
        + values;
  }

  boolean isDefault(Settings candidate) {
    return candidate.changes().equals(defaults().changes());
  }
}
