package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.RefineDriver;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.RefineReport;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.RefineOutcome;
import dev.canopy.internal.targets.Device;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "refine",
    sortOptions = false,
    description =
        "Remaps and moves the LUTs of a design that nextpnr has placed, for a higher clock rate.")
final class RefineCommand implements Callable<Integer> {
  @Parameters(paramLabel = "IN", description = "Yosys's JSON, as nextpnr read it.")
  private String input;

  @Option(
      names = "--placed",
      required = true,
      paramLabel = "PLACED.json",
      description = "What nextpnr-ice40 --no-route --write made of it.")
  private String placed;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "OUT.json",
      description = "The new netlist.")
  private Path output;

  @Option(
      names = "--script",
      required = true,
      paramLabel = "PLACE.py",
      description = "Its placement, for nextpnr-ice40 --pre-place.")
  private Path script;

  @Option(
      names = "--device",
      required = true,
      paramLabel = "NAME|FILE",
      description = "hx8k, hx1k, lp8k, lp1k, up5k, or a YAML file.")
  private String device;

  @Option(names = "--threads", paramLabel = "N", description = "Workers (default: all cores).")
  private @Nullable String threads;

  @Option(names = "--no-restructure", description = "Only moves cells.")
  private boolean noRestructure;

  @Option(
      names = "--verify",
      description =
          "Afterwards proves the written file against the input; exits with 0 only for equivalent.")
  private boolean verify;

  @Mixin private ClockOptions clocks = new ClockOptions();
  @Mixin private CheckpointOptions checkpoint = new CheckpointOptions();
  @Mixin private RunOptions run = new RunOptions();

  private final Session session;

  RefineCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Settings settings =
        ConfigOptions.withFlag(run.applyTo(Settings.DEFAULTS), "--threads", "threads", threads)
            .with(Keys.RESTRUCTURE, !noRestructure);
    Hooks saving = checkpoint.applyTo(Hooks.none().withOutput(output));
    List<Path> written =
        Stream.concat(
                Stream.of(output, script, saving.checkpoint()).filter(Objects::nonNull),
                run.reports.stream())
            .toList();
    AtomicFile.checkTargets(
        Stream.concat(Stream.of(input, placed, device), clocks.files().stream()).toList(), written);
    if (OutputFormat.of(output) != OutputFormat.JSON) {
      throw new BadInput(output.toString(), 0, "nextpnr reads JSON, so the name must end in .json");
    }
    byte[] netlist = session.read(input);
    RefineDriver.Problem problem =
        RefineDriver.Problem.read(
            Session.nameOf(input),
            netlist,
            Session.nameOf(placed),
            session.read(placed),
            Device.read(device),
            clocks.read(session, null, false),
            session::warn);
    RefineOutcome outcome;
    try (ProgressDisplay display = new ProgressDisplay(session, run.quiet)) {
      Hooks hooks = saving.withListener(display).withCancellation(session.deferSignals());
      outcome =
          RefineDriver.refine(
              Session.nameOf(input),
              problem,
              settings,
              hooks,
              Optional.of(script),
              session.started());
    }
    Optional<Verification> answer =
        verify && session.resumeSignals() ? Optional.of(verified(netlist)) : Optional.empty();
    run.writeReports(report -> () -> RefineReport.write(outcome, answer, report));
    outcome.best().rates().stream()
        .filter(rate -> rate.clock().period() > 0 && rate.megahertz() * rate.clock().period() < 1e6)
        .forEach(
            rate ->
                ClockOptions.warnOfMiss(
                    session, rate.clock().name(), rate.megahertz(), 1e6 / rate.clock().period()));
    if (!run.quiet) {
      outcome.best().rates().stream()
          .filter(any -> outcome.best().rates().size() > 1)
          .forEach(
              rate ->
                  session
                      .out()
                      .printf(
                          Locale.ROOT,
                          "%s: an estimated %.1f MHz (start %.1f)%n",
                          rate.clock().name(),
                          rate.megahertz(),
                          outcome.start().megahertz(rate.clock().name())));
      session.out().println(summary(outcome));
    }
    answer.ifPresent(own -> session.out().println(own.text()));
    return answer.filter(own -> own.verdict() != Verdict.EQUIVALENT).isEmpty() ? 0 : Main.FAILED;
  }

  private Verification verified(byte[] netlist) {
    long started = System.nanoTime();
    return Verification.of(
        DesignReader.read(Session.nameOf(input), netlist, ReadOptions.WITH_DEVICE_LUTS),
        DesignReader.read(output, ReadOptions.WITH_DEVICE_LUTS),
        false,
        CellPaths.Assumptions.NONE,
        () -> (System.nanoTime() - started) / 1e9 > Settings.DEFAULTS.seconds(Keys.VERIFY_TIME));
  }

  private static String summary(RefineOutcome outcome) {
    return String.format(
        Locale.ROOT,
        "refine: an estimated %.1f MHz in %d logic cells (start %.1f in %d) in %s; stop reason: %s",
        outcome.best().megahertz(),
        outcome.best().logicCells(),
        outcome.start().megahertz(),
        outcome.start().logicCells(),
        Durations.format(outcome.seconds()),
        outcome.reason().word());
  }
}
