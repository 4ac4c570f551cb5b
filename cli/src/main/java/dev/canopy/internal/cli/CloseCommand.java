package dev.canopy.internal.cli;

import dev.canopy.Listener;
import dev.canopy.internal.bench.Tables;
import dev.canopy.internal.close.CloseDriver;
import dev.canopy.internal.close.CloseOutcome;
import dev.canopy.internal.close.CloseReport;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.nextpnr.NextpnrCommand;
import dev.canopy.internal.nextpnr.NextpnrProcess;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.slurm.SlurmClient;
import dev.canopy.internal.slurm.SlurmOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "close",
    sortOptions = false,
    footer = {
      "%nThe default effort is 30 times that of map, and so about five minutes for most designs."
    },
    exitCodeList = {
      "0:timing is met, or --timing-allow-fail was given",
      "1:timing is not met, or --verify has no proof",
      "2:bad input or usage",
      "255:nextpnr has refused the design",
      "130, 143:a signal; the files hold the best result so far"
    },
    showEndOfOptionsDelimiterInUsageHelp = true,
    description =
        "Runs your nextpnr command, and searches over the netlist, the placement and the routing until every clock is met.")
final class CloseCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "NEXTPNR",
      arity = "1..*",
      description = "nextpnr-ice40 or nextpnr-ecp5 with its own options.")
  private List<String> words = new ArrayList<>();

  @Option(
      names = "--keep",
      paramLabel = "FOLDER",
      description =
          "Where to save what rebuilds the result without Canopy (default: top.canopy for top.asc or top.config).")
  private @Nullable Path kept;

  @Option(
      names = "--from",
      paramLabel = "FOLDER",
      description = "Starts from what an earlier build has kept.")
  private @Nullable Path from;

  @Option(
      names = "--executor",
      paramLabel = "local|slurm",
      description = "Where nextpnr runs after the first time (default: local).")
  private String executor = "local";

  @Mixin private ConfigOptions configuration = new ConfigOptions();
  @Mixin private DeviceSearchOptions search = new DeviceSearchOptions();
  @Mixin private CheckpointOptions checkpoint = new CheckpointOptions();
  @Mixin private RunOptions run = new RunOptions();

  private final Session session;

  CloseCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    NextpnrCommand command = NextpnrCommand.parse(words);
    Settings settings = settings();
    if (!command.routes() || !Files.isRegularFile(Path.of(command.value("json").orElseThrow()))) {
      return NextpnrProcess.run(words, true, session.deferSignals()::isCancelled).orElse(0);
    }
    Hooks hooks = checkpoint.applyTo(Hooks.none());
    checkPaths(command, hooks);
    Listener warnings =
        new Listener() {
          @Override
          public void warning(String message) {
            session.warn(message);
          }
        };
    CloseOutcome outcome =
        CloseDriver.close(
            command,
            new CloseDriver.Request(
                settings,
                hooks.withListener(warnings).withCancellation(session.deferSignals()),
                Optional.ofNullable(kept),
                Optional.ofNullable(from),
                executor.equals("slurm")
                    ? SlurmClient.launcher(SlurmOptions.of(settings))
                    : List.of(),
                line -> {
                  if (!run.quiet) {
                    session.complain(line);
                  }
                }),
            session.started());
    report(outcome);
    return outcome.reason() == StopReason.CANCELLED
        ? 0
        : outcome
                .verification()
                .filter(answer -> answer.verdict() != Verdict.EQUIVALENT)
                .isPresent()
            ? Main.FAILED
            : outcome.code();
  }

  private Settings settings() {
    if (!executor.matches("local|slurm")) {
      throw new BadInput("--executor takes local or slurm, not " + BadInput.quote(executor));
    }
    Settings settings =
        search.applyTo(run.applyTo(configuration.settings(session, Settings.DEFAULTS)));
    if (settings.isSet(Keys.ROLLOUTS)) {
      throw new BadInput("close counts no rollouts; give it --effort or --time");
    }
    SettingsCheck.checkOptimize(settings.resolved());
    return settings;
  }

  private void checkPaths(NextpnrCommand command, Hooks hooks) {
    Path folder = CloseDriver.kept(command, Optional.ofNullable(kept));
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new BadInput(folder.toString(), 0, "this is no folder; name another with --keep");
    }
    AtomicFile.checkTargets(
        Stream.concat(
                configuration.inputsWith(command.value("json").orElseThrow()).stream(),
                command.inputs().stream())
            .toList(),
        Stream.of(
                command.outputs().values().stream(),
                run.reports.stream(),
                Stream.ofNullable(hooks.checkpoint()),
                Files.exists(folder)
                    ? CloseDriver.keptFiles(command, folder).stream()
                    : Stream.of(folder))
            .flatMap(paths -> paths)
            .toList());
  }

  /** On stderr, as nextpnr's own words are. */
  private void report(CloseOutcome outcome) throws IOException {
    CloseReport report = new CloseReport(outcome);
    run.writeReports(file -> () -> report.write(file));
    if (!run.quiet) {
      if (!outcome.clocks().isEmpty()) {
        session.err().print(Tables.aligned(report.table()));
      }
      session.complain(report.summary());
      outcome
          .kept()
          .ifPresent(
              folder -> session.complain("to build it again without Canopy: " + outcome.rebuild()));
    }
    outcome.verification().ifPresent(answer -> session.complain(answer.text()));
  }
}
