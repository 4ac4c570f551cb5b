package dev.canopy.internal.cli;

import dev.canopy.internal.clusters.ClusterShape;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.PackDriver;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.PackReport;
import dev.canopy.internal.run.PackOutcome;
import java.io.IOException;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "pack",
    sortOptions = false,
    description = "Packs the LUTs and flip-flops of a mapped netlist into clusters.")
final class PackCommand implements Callable<Integer> {
  private static final int LARGEST = 1024;

  @Mixin private NetlistOptions files = new NetlistOptions();

  @Option(
      names = "--size",
      required = true,
      paramLabel = "N",
      description = "LUTs of a cluster, each with a flip-flop.")
  private int size;

  @Option(
      names = "--inputs",
      required = true,
      paramLabel = "I",
      description = "Inputs of a cluster, besides its clock.")
  private int inputs;

  @Option(
      names = "--method",
      paramLabel = "depth|tvpack",
      description =
          "Least cluster depth and then fewest clusters (default), or a reimplementation of T-VPack.")
  private PackDriver.Method method = PackDriver.Method.DEPTH;

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "Fewest clusters within N clusters on a path.")
  private @Nullable Integer depth;

  @Option(
      names = "--latch-feedback",
      description = "A cluster reads its own flip-flops without an input, as in VPR.")
  private boolean latchFeedback;

  private final Session session;

  PackCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    PackDriver.Request request = request();
    Settings settings = files.checked();
    GivenLuts given =
        GivenLuts.read(files.name(), files.read(session), settings.flag(Keys.TIE_UNDRIVEN), inputs);
    files.accept(given, session);
    PackOutcome outcome =
        PackDriver.pack(
            files.name(), given, request, settings, session.deferSignals(), session.started());
    files.write(
        outcome.packed(),
        report -> () -> PackReport.write(outcome, report),
        summary(outcome),
        session);
    return 0;
  }

  private PackDriver.Request request() {
    if (size < 1 || size > LARGEST || inputs < 1 || inputs > LARGEST) {
      throw new BadInput("--size and --inputs each take a number from 1 to " + LARGEST);
    }
    if (depth != null && method == PackDriver.Method.TVPACK) {
      throw new BadInput("--depth needs the method depth");
    }
    return new PackDriver.Request(
        new ClusterShape(size, inputs, latchFeedback),
        method,
        depth == null ? OptionalInt.empty() : OptionalInt.of(depth));
  }

  private static String summary(PackOutcome outcome) {
    return String.format(
        Locale.ROOT,
        "%s: %d clusters, depth %d, %d elements with %d copies, %.1f%% used, in %s",
        outcome.method(),
        outcome.clusters(),
        outcome.depth(),
        outcome.sizes().sum(),
        outcome.sizes().sum() - outcome.given(),
        100 * outcome.utilisation(),
        Durations.format(outcome.seconds()));
  }
}
