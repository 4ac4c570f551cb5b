package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.device.PlacementSearch;
import dev.canopy.internal.device.RefineDriver;
import dev.canopy.internal.device.RefineOutcome;
import dev.canopy.internal.device.RefinedFiles;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.nextpnr.Sdf;
import dev.canopy.internal.optimize.proof.Comparison;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.placement.Wires;
import dev.canopy.internal.report.RefineReport;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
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
        "Remaps and moves the cells of a design that nextpnr has placed, for a higher clock rate.")
final class RefineCommand implements Callable<Integer> {
  @Parameters(paramLabel = "IN", description = "Yosys's JSON, as nextpnr read it.")
  private String input;

  @Option(
      names = "--placed",
      required = true,
      paramLabel = "PLACED.json",
      description = "What nextpnr's --write made of it, routed or not.")
  private String placed;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "OUT.json",
      description = "The packed and placed result, for nextpnr --no-pack.")
  private Path output;

  @Option(
      names = "--script",
      paramLabel = "PLACE.py",
      description =
          "Writes the placement as a script for nextpnr's --pre-place, and OUT.json as a netlist of Yosys's cells.")
  private @Nullable Path script;

  @Option(
      names = "--sdf",
      paramLabel = "FILE",
      description = "nextpnr's delays after routing this placement, which correct the estimates.")
  private @Nullable String delays;

  @Option(
      names = "--device",
      paramLabel = "NAME|FILE",
      description = "A YAML file with other delays (default: those of the placement's device).")
  private @Nullable String device;

  @Option(names = "--no-restructure", description = "Only moves cells.")
  private boolean noRestructure;

  @Mixin private ClockOptions clocks = new ClockOptions();
  @Mixin private DeviceSearchOptions search = new DeviceSearchOptions();
  @Mixin private CheckpointOptions checkpoint = new CheckpointOptions();
  @Mixin private RunOptions run = new RunOptions();

  private final Session session;

  RefineCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Settings settings =
        search.applyTo(run.applyTo(Settings.DEFAULTS)).with(Keys.RESTRUCTURE, !noRestructure);
    Hooks saving = checkpoint.applyTo(Hooks.none().withOutput(output));
    List<Path> written =
        Stream.concat(
                Stream.of(output, script, saving.checkpoint()).filter(Objects::nonNull),
                run.reports.stream())
            .toList();
    AtomicFile.checkTargets(
        Stream.concat(
                Stream.of(input, placed, device, delays).filter(Objects::nonNull),
                clocks.files().stream())
            .toList(),
        written);
    if (OutputFormat.of(output) != OutputFormat.JSON) {
      throw new BadInput(output.toString(), 0, "nextpnr reads JSON, so the name must end in .json");
    }
    Placement start = script == null ? read(settings).unbuffered() : read(settings);
    RefineOutcome outcome;
    try (ProgressDisplay display = new ProgressDisplay(session, run.quiet)) {
      Hooks hooks = saving.withListener(display).withCancellation(session.deferSignals());
      outcome =
          RefineDriver.refine(
              start,
              PlacementSearch.Plan.of(true, 1, start.cells()),
              settings,
              hooks,
              script == null
                  ? new RefineDriver.Outputs(
                      Optional.empty(), Optional.empty(), Optional.of(output))
                  : new RefineDriver.Outputs(
                      Optional.of(output), Optional.of(script), Optional.empty()),
              session.started());
    }
    Optional<Verification> answer =
        settings.flag(Keys.VERIFY) && session.resumeSignals()
            ? Optional.of(verified(outcome.best()))
            : Optional.empty();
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

  private Placement read(Settings settings) {
    DeviceNetlist.Options options =
        clocks.read(session, null, settings.flag(Keys.SYNCHRONOUS_PORTS));
    DeviceNetlist given =
        DeviceNetlist.read(Session.nameOf(input), session.read(input), options, session::warn);
    RawModule cells = RawModule.read(Session.nameOf(placed), session.read(placed));
    Placement start =
        RefineDriver.read(
            given, options, cells, new Wires(Device.of(cells, Optional.ofNullable(device))));
    return delays == null
        ? start
        : Placement.given(
            start.fixtures(),
            start.learned(
                Sdf.read(Text.decode(Session.nameOf(delays), session.read(delays)))::delay));
  }

  private static Verification verified(Placement best) {
    long started = System.nanoTime();
    return Comparison.of(
        best.fixtures().pair.given,
        RefinedFiles.of(best).netlist(),
        () -> (System.nanoTime() - started) / 1e9 > Settings.DEFAULTS.seconds(Keys.VERIFY_TIME));
  }

  private static String summary(RefineOutcome outcome) {
    return String.format(
        Locale.ROOT,
        "refine: an estimated %.1f MHz in %d %s (start %.1f in %d) in %s; stop reason: %s",
        outcome.best().megahertz(),
        outcome.best().cells(),
        outcome.best().device().family.unit(),
        outcome.start().megahertz(),
        outcome.start().cells(),
        Durations.format(outcome.seconds()),
        outcome.reason().word());
  }
}
