package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.device.NetlistFigures;
import dev.canopy.internal.device.OptimizeDriver;
import dev.canopy.internal.device.OptimizeOutcome;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.TimingReport;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "optimize",
    sortOptions = false,
    description =
        "Improves the logic, carry chains and flip-flops of a finished netlist for iCE40 or ECP5, and keeps the best so far in the output file.")
final class OptimizeCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "IN",
      description = "The JSON of synth_ice40 or synth_ecp5, or - for stdin.")
  private String input;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "OUT.json",
      description = "The new netlist for nextpnr, or - for stdout.")
  private String output;

  @Option(
      names = "--objective",
      paramLabel = "speed|area",
      description =
          "Without constraints: a trade of cells against speed (default), or the fewest cells with no clock slower.")
  private @Nullable String objective;

  @Option(
      names = "--from",
      paramLabel = "EARLIER.json",
      description = "Starts from a result for this design from before an edit.")
  private @Nullable String from;

  @Mixin private ClockOptions.WithDevice clocks = new ClockOptions.WithDevice();

  @Mixin private ConfigOptions configuration = new ConfigOptions();
  @Mixin private DeviceSearchOptions search = new DeviceSearchOptions();
  @Mixin private CheckpointOptions checkpoint = new CheckpointOptions();
  @Mixin private RunOptions run = new RunOptions();

  private final Session session;

  OptimizeCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Settings settings = settings();
    boolean toStdout = output.equals(Session.STANDARD_STREAM);
    Hooks hooks =
        checkpoint.applyTo(toStdout ? Hooks.none() : Hooks.none().withOutput(Path.of(output)));
    hooks.checkPaths(
        settings,
        Stream.concat(configuration.inputsWith(input).stream(), clocks.files().stream()).toList(),
        run.reports);
    if (!toStdout
        && !AtomicFile.isStream(Path.of(output))
        && OutputFormat.of(Path.of(output)) != OutputFormat.JSON) {
      throw new BadInput(output, 0, "nextpnr reads JSON, so the name must end in .json");
    }
    DeviceNetlist given = clocks.read(session, input, settings.flag(Keys.SYNCHRONOUS_PORTS));
    OptimizeOutcome outcome;
    try (ProgressDisplay display = new ProgressDisplay(session, run.quiet)) {
      outcome =
          OptimizeDriver.optimize(
              given,
              settings,
              hooks.withListener(display).withCancellation(session.deferSignals()),
              session.started());
    }
    if (toStdout) {
      session.out().write(outcome.netlist().bytes());
      session.checkOut();
    }
    report(
        outcome, toStdout || AtomicFile.isStream(Path.of(output)) ? session.err() : session.out());
    return outcome.isClean() ? 0 : Main.FAILED;
  }

  private Settings settings() {
    if (objective != null && !objective.matches("(?i)speed|depth|area")) {
      throw new BadInput("--objective takes speed or area, not " + BadInput.quote(objective));
    }
    Settings settings = run.applyTo(configuration.settings(session, Settings.DEFAULTS));
    settings =
        objective == null
            ? settings
            : settings.with(Keys.OBJECTIVE, objective.equalsIgnoreCase("area") ? "area" : "depth");
    return search.applyTo(ConfigOptions.withFlag(settings, "--from", "input.from", from));
  }

  private void report(OptimizeOutcome outcome, PrintStream out) throws IOException {
    NetlistFigures after = outcome.after();
    TimingReport report = new TimingReport(outcome.circuit(), Optional.of(outcome.before()), after);
    Map<String, Object> figures =
        Json.object(
            "seed",
            outcome.settings().number(Keys.SEED),
            "effort",
            Json.rounded(outcome.effort()),
            "seconds",
            Json.rounded(outcome.seconds()),
            "stopReason",
            outcome.reason().word());
    outcome
        .verification()
        .ifPresent(answer -> figures.put("verification", answer.verdict().word()));
    run.writeReports(file -> () -> report.write(figures, outcome.gains(), file));
    if (after.cells() > after.capacity().orElse(Integer.MAX_VALUE)) {
      session.warn("the design still does not fit: it has " + report.size());
    }
    after.clocks().stream()
        .filter(clock -> clock.slack().orElse(0) < 0)
        .forEach(
            clock ->
                ClockOptions.warnOfMiss(
                    session, clock.name(), clock.megahertz(), 1000 / clock.wanted()));
    if (!run.quiet) {
      TimingCommand.print(
          report,
          "optimize: "
              + report.size()
              + " in "
              + Durations.format(outcome.seconds())
              + "; stop reason: "
              + outcome.reason().word(),
          out);
    }
    outcome.verification().ifPresent(answer -> out.println(answer.text()));
  }
}
