package dev.canopy.internal.bench;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SlurmKeys;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.slurm.SlurmOptions;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What suite files and tuning spaces have in common: the problem, the seeds and the base settings.
 */
public record Setup(Document file, Path folder, Settings settings, List<Long> seeds) {
  public static final int FORMAT_VERSION = 1;

  private static final List<Key> PROBLEM_KEYS =
      List.of(Keys.K, Keys.OBJECTIVE, Keys.DEPTH, Keys.LIBRARY, Keys.BLOCK, Keys.THREADS);
  private static final Pattern ROLLOUTS = Pattern.compile("(?i)(\\S+)\\s*rollouts?");

  private static final Pattern EFFORT = Pattern.compile("(?i)effort\\s*(\\S+)");

  /** How long a search may run: an effort, a duration, or a number of rollouts. */
  public record Allotment(Key key, double amount) {
    public static Allotment read(Document value) {
      Matcher effort = EFFORT.matcher(value.text());
      if (effort.matches()) {
        String number = effort.group(1).replaceFirst("(?i)none|auto", "?");
        return new Allotment(
            Keys.EFFORT,
            value.locate(() -> Settings.DEFAULTS.with(Keys.EFFORT, number)).real(Keys.EFFORT));
      }
      Matcher rollouts = ROLLOUTS.matcher(value.text());
      return rollouts.matches()
          ? new Allotment(
              Keys.ROLLOUTS,
              (double)
                  value
                      .locate(
                          () ->
                              Settings.DEFAULTS.with(
                                  Keys.ROLLOUTS, rollouts.group(1).replace("none", "?")))
                      .number(Keys.ROLLOUTS))
          : new Allotment(Keys.TIME, value.seconds());
    }

    public Allotment times(double factor) {
      return new Allotment(key, amount * factor);
    }

    private String value() {
      return key.equals(Keys.ROLLOUTS)
          ? String.valueOf(Math.round(amount))
          : BigDecimal.valueOf(Json.rounded(amount)).stripTrailingZeros().toPlainString()
              + (key.equals(Keys.TIME) ? "s" : "");
    }

    public Settings applyTo(Settings settings) {
      return settings.with(key, value());
    }

    public String label() {
      return (key.equals(Keys.EFFORT) ? "effort " : "")
          + value()
          + (key.equals(Keys.ROLLOUTS) ? " rollouts" : "");
    }
  }

  /** {@code ownKeys} are those that the file may have besides the common ones. */
  public static Setup read(Document file, Path folder, String... ownKeys) {
    file.checkVersion(FORMAT_VERSION);
    file.allow(
        Stream.concat(
                Stream.of(ownKeys),
                Stream.of(
                    "version",
                    "circuits",
                    "k",
                    "objective",
                    "depth",
                    "lutLibrary",
                    "block",
                    "threads",
                    "settings",
                    "seeds",
                    "slurm"))
            .toArray(String[]::new));
    Settings settings =
        file.find("settings").map(Settings.DEFAULTS::with).orElse(Settings.DEFAULTS);
    for (Key key : PROBLEM_KEYS) {
      settings =
          file.find(key.name()).isPresent() ? settings.with(key, file.get(key.name())) : settings;
    }
    List<Long> seeds =
        file.find("seeds").stream()
            .flatMap(list -> list.items().stream())
            .map(seed -> seed.number(Long.MIN_VALUE, Long.MAX_VALUE))
            .distinct()
            .toList();
    return new Setup(file, folder, settings, seeds.isEmpty() ? List.of(1L) : seeds);
  }

  /**
   * The settings with this file's K, objective, depth, library, block and threads, so that all
   * solve one problem.
   */
  public Settings onSameProblem(Settings other) {
    Settings same = other;
    for (Key key : PROBLEM_KEYS) {
      same =
          List.of(Keys.THREADS, Keys.LIBRARY, Keys.BLOCK).contains(key) && other.isSet(key)
              ? same
              : same.with(key, settings.text(key));
    }
    return same;
  }

  /** What a trial asks of Slurm, from the {@code slurm} section. */
  public SlurmOptions slurm() {
    Settings all = settings;
    int threads = settings.isSet(Keys.THREADS) ? settings.integer(Keys.THREADS) : 1;
    Optional<Document> section = file.find("slurm");
    section.ifPresent(
        own -> own.allow("partition", "account", "cores", "memory", "time", "retries", "poll"));
    section
        .flatMap(own -> own.find("cores"))
        .ifPresent(cores -> cores.integer(threads, (int) SlurmKeys.CORES.most()));
    for (Key key : SlurmKeys.ALL) {
      Optional<Document> value =
          section.flatMap(own -> own.find(key.name().substring("slurm.".length())));
      all = value.isPresent() ? all.with(key, value.get()) : all;
    }
    return SlurmOptions.of(
        all.with(SlurmKeys.CORES, Math.max(threads, all.integer(SlurmKeys.CORES))));
  }
}
