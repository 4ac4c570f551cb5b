package dev.canopy.internal.cli;

import dev.canopy.internal.bench.Tables;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SlurmKeys;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.ClusterReport;
import dev.canopy.internal.report.FrontReport;
import dev.canopy.internal.report.RunReport;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.save.FrontFiles;
import dev.canopy.internal.slurm.SlurmWorkers;
import dev.canopy.internal.slurm.folder.FolderCluster;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "map",
    sortOptions = false,
    description = "Maps a circuit to LUTs, and keeps the best netlist so far in the output file.")
final class MapCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "IN",
      description = "An AIGER, BLIF, BENCH or Yosys JSON file, or - for stdin.")
  private String input;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "OUT",
      description = "A .blif, .json, .v or .dot file, or - for BLIF on stdout.")
  private String output;

  @Option(names = "-k", paramLabel = "K", description = "Inputs of a LUT (default 6).")
  private @Nullable String k;

  @Option(
      names = "--objective",
      paramLabel = "depth|area|power",
      description =
          "Least depth and then fewest LUTs (default), fewest LUTs, or least estimated power at that depth.")
  private @Nullable String objective;

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "Fewest LUTs within depth N, or under a LUT library within that delay.")
  private @Nullable String depth;

  @Option(
      names = "--period",
      paramLabel = "N",
      description =
          "As --depth, but writes the fastest netlist, with a warning, if it cannot be met.")
  private @Nullable String period;

  @Option(
      names = "--front",
      paramLabel = "DIR",
      description =
          "Searches all trades of LUTs against depth, and writes a netlist for each to DIR.")
  private @Nullable Path front;

  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      description =
          "mcts (default), greedy, areaflow, daomap (a reimplementation), flowmap, dagmap, tree, tiling, exact or plamap.")
  private @Nullable String algorithm;

  @Option(names = "--threads", paramLabel = "N", description = "Workers (default: all cores).")
  private @Nullable String threads;

  @Option(
      names = "--executor",
      paramLabel = "local|slurm",
      description =
          "Where regions are searched (default local). slurm: by --set slurm.tasks=N workers.")
  private CampaignOptions.Where executor = CampaignOptions.Where.LOCAL;

  @Option(
      names = "--no-restructure",
      description = "Covers the graph as given, after hashing and splitting wide gates.")
  private boolean noRestructure;

  @Option(names = "--retime", description = "Moves flip-flops too, for the least period.")
  private boolean retime;

  @Option(
      names = "--synchronous-ports",
      description = "All ports are in time with their clocks, so the flip-flops at them may move.")
  private boolean synchronousPorts;

  @Option(
      names = "--activity",
      paramLabel = "FILE",
      description = "For the objective power: a VCD file, or the inputs' probabilities in YAML.")
  private @Nullable String activity;

  @Option(
      names = "--lut-library",
      paramLabel = "FILE",
      description = "LUT sizes, areas and delays, in ABC's read_lut format or YAML.")
  private @Nullable String library;

  @Option(
      names = "--block",
      paramLabel = "NAME|FILE",
      description = "Maps to logic blocks: xc4000, xc3000, lut6_2, cascade4, pla, or a YAML file.")
  private @Nullable String block;

  @Option(
      names = "--choices",
      paramLabel = "FILE",
      description =
          "An equivalent variant of the circuit to take structures from; may be repeated.")
  private List<Path> choices = new ArrayList<>();

  @Option(
      names = "--from",
      paramLabel = "EARLIER",
      description = "Starts from an earlier result of a design that has since changed a little.")
  private @Nullable String from;

  @Option(names = "--tie-undriven", description = "Ties nets without a driver to 0.")
  private boolean tieUndriven;

  @Option(
      names = "--latch-clock",
      paramLabel = "NET",
      description = "The rising-edge clock for latches that have none.")
  private @Nullable String latchClock;

  @Option(
      names = "--verify",
      description =
          "Afterwards proves the written file against the input; exits with 0 only for equivalent.")
  private boolean verify;

  @Option(
      names = "--proof",
      paramLabel = "DIR",
      description =
          "Writes a proof of the result to DIR, with a checker that needs only ABC and Python.")
  private @Nullable String proof;

  @Mixin private CellOptions cells = new CellOptions();
  @Mixin private ConfigOptions configuration = new ConfigOptions();

  @Mixin private CheckpointOptions checkpoint = new CheckpointOptions();

  @Mixin private RunOptions run = new RunOptions();

  private final Session session;

  MapCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Settings settings = settings();
    boolean toStdout = output.equals(Session.STANDARD_STREAM);
    Hooks hooks = hooks(toStdout, settings);
    // Waiting for a pipe could take for ever, so only a file is read with signals deferred.
    if (!input.equals(Session.STANDARD_STREAM) && Files.isRegularFile(Path.of(input))) {
      session.deferSignals();
    }
    Design design = session.readDesign(input, settings);
    if (toStdout) {
      OutputFormat.BLIF.check(design.shell(), 0);
    }
    Outcome outcome;
    try (ProgressDisplay display = new ProgressDisplay(session, run.quiet)) {
      outcome =
          map(
              design,
              settings,
              hooks.withListener(display).withCancellation(session.deferSignals()),
              display);
    }
    if (toStdout) {
      OutputFormat.BLIF.write(outcome.mapped(), session.out());
      session.checkOut();
    }
    run.writeReports(report -> () -> RunReport.write(outcome, report));
    PrintStream results =
        toStdout || AtomicFile.isStream(Path.of(output)) ? session.err() : session.out();
    if (!run.quiet) {
      results.println(summary(outcome));
      outcome
          .cluster()
          .ifPresent(
              account ->
                  results.println(
                      account.workers().size()
                          + " worker(s) saved "
                          + ClusterReport.gain(account)));
      if (!outcome.front().isEmpty()) {
        results.print(Tables.aligned(FrontReport.rows(outcome.front())));
      }
    }
    outcome.verification().ifPresent(answer -> results.println(answer.text()));
    return outcome.isClean() ? 0 : Main.FAILED;
  }

  private Outcome map(Design design, Settings settings, Hooks hooks, ProgressDisplay display) {
    String name = Session.nameOf(input);
    if (executor == CampaignOptions.Where.LOCAL) {
      if (!settings.is(SlurmKeys.TASKS, SlurmKeys.TASKS.defaultValue())) {
        display.warning("slurm.tasks does nothing without --executor slurm");
      }
      return Driver.map(name, design, settings, hooks, session.started());
    }
    Optional<Path> file =
        Optional.ofNullable(hooks.output()).filter(path -> !AtomicFile.isStream(path));
    try (FolderCluster cluster =
        SlurmWorkers.cluster(CampaignOptions.canopy(), settings, file, hooks.cancellation())) {
      display.follow(cluster.account());
      Outcome outcome =
          Driver.map(name, design, settings, hooks.withCluster(cluster), session.started());
      if (cluster.account().statement().workers().isEmpty()) {
        display.warning("no worker had started when the run ended, so the driver searched alone");
      }
      return outcome;
    }
  }

  private Settings settings() {
    Settings settings = cells.applyTo(configuration.settings(session, Settings.DEFAULTS));
    settings = ConfigOptions.withFlag(settings, "--verify", "output.verify", verify ? true : null);
    settings = ConfigOptions.withFlag(settings, "--lut-library", "lutLibrary", library);
    settings = ConfigOptions.withFlag(settings, "--proof", "output.proof", proof);
    settings = ConfigOptions.withFlag(settings, "--block", "block", block);
    settings = ConfigOptions.withFlag(settings, "--retime", "retime", retime ? true : null);
    settings = synchronousPorts ? settings.with(Keys.SYNCHRONOUS_PORTS, true) : settings;
    settings = ConfigOptions.withFlag(settings, "--activity", "power.activity", activity);
    // An objective on the command line overrides a depth limit that only a file gave.
    settings =
        ConfigOptions.withFlag(settings, "--objective", "depth", objective == null ? null : "none");
    settings =
        ConfigOptions.withFlag(
            settings, "--objective", "period", objective == null ? null : "none");
    settings = ConfigOptions.withFlag(settings, "--period", "period", period);
    settings = ConfigOptions.withFlag(settings, "-k", "k", k);
    settings = ConfigOptions.withFlag(settings, "--objective", "objective", objective);
    settings = ConfigOptions.withFlag(settings, "--depth", "depth", depth);
    settings = ConfigOptions.withFlag(settings, "--algorithm", "algorithm", algorithm);
    settings = ConfigOptions.withFlag(run.applyTo(settings), "--from", "input.from", from);
    settings = ConfigOptions.withFlag(settings, "--threads", "threads", threads);

    settings =
        ConfigOptions.withFlag(
            settings, "--no-restructure", "restructure", noRestructure ? false : null);
    settings =
        ConfigOptions.withFlag(
            settings, "--tie-undriven", "input.tieUndriven", tieUndriven ? true : null);
    return ConfigOptions.withFlag(settings, "--latch-clock", "output.latchClock", latchClock);
  }

  private Hooks hooks(boolean toStdout, Settings settings) {

    Hooks hooks = toStdout ? Hooks.none() : Hooks.none().withOutput(Path.of(output));
    hooks = checkpoint.applyTo(hooks);
    List<Path> written = new ArrayList<>(run.reports);
    Stream.of(hooks.output(), hooks.checkpoint()).filter(Objects::nonNull).forEach(written::add);
    if (front != null) {
      if (hooks.resume()) {
        throw new BadInput("--front does not go with --resume; a checkpoint holds one netlist");
      }
      FrontFiles.prepare(front, written);
      hooks = hooks.withFront(front);
    }
    hooks = hooks.withChoices(choices);
    hooks.checkPaths(settings, configuration.inputsWith(input), run.reports);
    return hooks;
  }

  /** A library's figures, each after a comma. */
  static String listed(Map<String, Double> figures) {
    return figures.entrySet().stream()
        .map(figure -> ", " + figure.getKey() + " " + RunReport.number(figure.getValue()))
        .collect(Collectors.joining());
  }

  private static String summary(Outcome outcome) {
    LutNetwork logic = outcome.mapped().logic();
    String bound =
        outcome.lowerBound().isPresent() ? ", lower bound " + outcome.lowerBound().getAsInt() : "";
    return String.format(
        Locale.ROOT,
        "%s: %d LUTs, depth %d, %d edges%s (start %d%s) in %s and %d rollouts; stop reason: %s",
        RunReport.label(outcome.settings().text(Keys.ALGORITHM)),
        logic.luts(),
        logic.depth(),
        logic.edges(),
        listed(outcome.figures()).replace(", power ", ", estimated power "),
        outcome.start().luts(),
        bound,
        Durations.format(outcome.seconds()),
        outcome.rollouts(),
        outcome.reason().word());
  }
}
