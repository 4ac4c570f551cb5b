package dev.canopy.internal.cli;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.EmbedDriver;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.memories.Embedding;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.EmbedReport;
import dev.canopy.internal.run.EmbedOutcome;
import dev.canopy.internal.targets.Memory;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "embed",
    sortOptions = false,
    description = "Puts logic of a mapped netlist into spare memory arrays.")
final class EmbedCommand implements Callable<Integer> {
  private static final int MOST_ARRAYS = 100_000;

  @Mixin private NetlistOptions files = new NetlistOptions();

  @Option(
      names = "--memory",
      required = true,
      paramLabel = "NAME|FILE",
      description = "flex10k, ice40, or a YAML file.")
  private String memory;

  @Option(
      names = "--count",
      required = true,
      paramLabel = "N",
      description = "The arrays that the design leaves unused.")
  private int count;

  @Option(names = "--keep-depth", description = "Makes no path longer than the netlist's longest.")
  private boolean keepDepth;

  @Option(
      names = "--starts-in-reset",
      description =
          "The design is held in reset for 15 microseconds after configuration, so any logic may wait for iCE40's memories.")
  private boolean startsInReset;

  @Option(
      names = "--synchronous-ports",
      description =
          "All ports are in time with their clocks, so any logic may share a memory with them.")
  private boolean synchronousPorts;

  @Mixin private CellOptions cells = new CellOptions();

  private final Session session;

  EmbedCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    if (count < 0 || count > MOST_ARRAYS) {
      throw new BadInput("--count takes a number from 0 to " + MOST_ARRAYS);
    }
    Embedding.Request request =
        new Embedding.Request(
            Memory.read(memory), count, keepDepth, startsInReset, synchronousPorts);
    Settings settings = cells.applyTo(files.checked(memory));
    GivenLuts given =
        EmbedDriver.read(files.name(), files.read(session), request.memory(), settings);
    files.accept(given, session);
    EmbedOutcome outcome =
        EmbedDriver.embed(
            files.name(), given, request, settings, session.deferSignals(), session.started());
    if (outcome.result().leftForStart() > 0) {
      session.warn(
          outcome.result().leftForStart()
              + " flip-flop(s) were left alone, since block RAM reads as zero just after configuration; pass --starts-in-reset if the design is held in reset for the first 15 microseconds");
    }
    files.write(
        outcome.result().written(),
        report -> () -> EmbedReport.write(outcome, report),
        summary(outcome),
        session);
    return 0;
  }

  private String summary(EmbedOutcome outcome) {
    return String.format(
        Locale.ROOT,
        "%s: %d of %d arrays remove %d LUTs%s; %d LUTs are left, depth %d (start %d), in %s",
        outcome.request().memory().name(),
        outcome.result().arrays().size(),
        count,
        outcome.removedLuts(),
        outcome.request().memory().clocked()
            ? " and " + outcome.removedFlipFlops() + " flip-flops"
            : "",
        outcome.result().luts(),
        outcome.result().depth(),
        outcome.given().logic().depth(),
        Durations.format(outcome.seconds()));
  }
}
