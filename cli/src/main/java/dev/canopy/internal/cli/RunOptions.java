package dev.canopy.internal.cli;

import dev.canopy.internal.config.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every searching command has. */
final class RunOptions {
  @Option(
      names = "--effort",
      order = 30,
      paramLabel = "N",
      description =
          "Counted work, about N seconds on two cores; the result repeats exactly (default 10 for most designs, less if the search stalls).")
  private @Nullable String effort;

  @Option(
      names = "--time",
      order = 31,
      paramLabel = "TIME",
      description =
          "Wall time of the whole command: 90s, 5m, 1h30m or none. The result then depends on the machine.")
  private @Nullable String time;

  @Option(
      names = "--rollouts",
      order = 32,
      paramLabel = "N",
      description =
          "Stops after N rollouts or steps, which on one thread is reproducible; 0 gives the start.")
  private @Nullable String rollouts;

  @Option(
      names = "--seed",
      order = 33,
      paramLabel = "N",
      description = "Seed of all random choices (default 1).")
  private @Nullable String seed;

  @Option(
      names = "--report",
      order = 35,
      paramLabel = "FILE",
      description = "Writes a .json or .html report; may be repeated.")
  List<Path> reports = new ArrayList<>();

  @Option(
      names = {"-q", "--quiet"},
      order = 36,
      description = "Prints only warnings and errors.")
  boolean quiet;

  Settings applyTo(Settings given) {
    Settings settings = ConfigOptions.withFlag(given, "--time", "stop.time", time);
    settings = ConfigOptions.withFlag(settings, "--rollouts", "stop.rollouts", rollouts);
    settings = ConfigOptions.withFlag(settings, "--effort", "stop.effort", effort);
    return ConfigOptions.withFlag(settings, "--seed", "seed", seed);
  }

  void writeReports(Function<Path, Reports.Write> report) throws IOException {
    for (Path path : reports) {
      Reports.write(path, report.apply(path));
    }
  }
}
