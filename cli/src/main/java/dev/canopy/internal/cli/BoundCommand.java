package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.subject.Bounds;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "bound",
    sortOptions = false,
    description = "Proves a lower bound on the LUTs in any cover of the circuit's graph as given.")
final class BoundCommand implements Callable<Integer> {
  @Parameters(paramLabel = "IN", description = "An AIGER, BLIF or BENCH file, or - for stdin.")
  private String input;

  @Option(names = "-k", paramLabel = "K", description = "Inputs of a LUT (default 6).")
  private @Nullable String k;

  @Option(
      names = "--effort",
      paramLabel = "N",
      description = "Counted work (default 10 for most designs, less if the bound stalls).")
  private @Nullable String effort;

  @Option(names = "--time", paramLabel = "TIME", description = "Wall time of the whole command.")
  private @Nullable String time;

  @Option(
      names = "--objective",
      paramLabel = "area|depth",
      description =
          "Whose split of wide gates to bound (default area). Depth itself is not limited.")
  private @Nullable String objective;

  @Option(names = "--report", paramLabel = "FILE.json", description = "Writes all bounds as JSON.")
  private @Nullable Path report;

  @Mixin private ConfigOptions configuration = new ConfigOptions();

  private final Session session;

  BoundCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Settings settings =
        configuration
            .settings(session, Settings.DEFAULTS.with(Keys.OBJECTIVE, "area"))
            .with(Keys.ROLLOUTS, "none")
            .with(Keys.RESTRUCTURE, false);
    settings = ConfigOptions.withFlag(settings, "-k", "k", k);
    settings = ConfigOptions.withFlag(settings, "--time", "stop.time", time);
    settings = ConfigOptions.withFlag(settings, "--effort", "stop.effort", effort);
    settings = ConfigOptions.withFlag(settings, "--objective", "objective", objective);
    if (settings.isSet(Keys.LIBRARY) || settings.isSet(Keys.BLOCK)) {
      throw new BadInput("bounds are on plain K-input LUTs, so block and lutLibrary must be none");
    }
    Path file = report;
    AtomicFile.checkTargets(
        configuration.inputsWith(input), file == null ? List.of() : List.of(file));
    Design design = session.readDesign(input, settings);
    design.warnings().forEach(session::warn);
    Bounds bounds = Bounds.of(design, settings, session.started(), session.deferSignals());
    session
        .out()
        .println("lower bound: " + bounds.best() + " LUTs\nholds for:   " + bounds.scope(settings));
    if (bounds.cuts() > 0) {
      session
          .out()
          .println(
              "from:        all "
                  + bounds.cuts()
                  + " cuts and "
                  + bounds.steps()
                  + " steps; the MCTS paper's two bounds are "
                  + bounds.byVolume()
                  + " and "
                  + bounds.byIndependence());
    } else if (bounds.gates() > 0) {
      session.warn(
          "the graph's cuts did not all fit the budget or the memory, so this is only a weak bound by pins; try more effort or a smaller K");
    }
    if (file != null) {
      String json =
          Json.write(
              bounds.fields(
                  Session.nameOf(input), settings, (System.nanoTime() - session.started()) / 1e9));
      Reports.write(file, () -> AtomicFile.write(file, json));
    }
    return 0;
  }
}
