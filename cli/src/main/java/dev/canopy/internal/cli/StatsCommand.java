package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.report.RunReport;
import dev.canopy.internal.run.PowerPlan;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "stats", description = "Prints a circuit's ports, latches, cells, gates and depth.")
final class StatsCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "IN",
      description = "An AIGER, BLIF, BENCH or Yosys JSON file, or - for stdin.")
  private String input;

  @Option(names = "--tie-undriven", description = "Ties nets without a driver to 0.")
  private boolean tieUndriven;

  @Option(names = "--power", description = "Also estimates the power of a mapped netlist.")
  private boolean power;

  @Mixin private ConfigOptions configuration = new ConfigOptions();

  private final Session session;

  StatsCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Settings settings =
        configuration
            .settings(session, Settings.DEFAULTS.with(Keys.TIE_UNDRIVEN, tieUndriven))
            .resolved();
    Optional<GivenLuts> mapped =
        power
            ? Optional.of(
                GivenLuts.read(
                    Session.nameOf(input),
                    session.read(input),
                    settings.flag(Keys.TIE_UNDRIVEN),
                    Limits.WIDEST_LUT,
                    name -> true))
            : Optional.empty();
    Design design =
        mapped.map(GivenLuts::design).orElseGet(() -> session.readDesign(input, settings));
    Optional<Double> estimate =
        mapped.map(
            given ->
                PowerPlan.model(design, settings, session::warn).estimate(given.mapped().logic()));
    design.warnings().forEach(session::warn);
    Shell shell = design.shell();
    Aig aig = Splitter.split(design.logic(), Splitter.Rule.BALANCED, 2).aig();
    int[] fanouts = aig.fanoutCounts();
    Json.object(
            "model", shell.name(),
            "inputs", shell.inputs().size(),
            "outputs", shell.outputs().size(),
            "latches", shell.latches().size(),
            "cells",
                shell.cells().stream().filter(cell -> !cell.keyword().equals(Cell.OUTSIDE)).count(),
            "widest gate", design.logic().widestGate(),
            "and gates", aig.gateCount(),
            "levels", aig.depth(),
            "fanout points",
                IntStream.range(aig.firstGate(), aig.size())
                    .filter(node -> fanouts[node] > 1)
                    .count())
        .forEach(
            (name, value) -> session.out().printf(Locale.ROOT, "%-15s%s%n", name + ":", value));
    estimate.ifPresent(
        value ->
            session
                .out()
                .printf(Locale.ROOT, "%-15s%s (an estimate)%n", "power:", RunReport.number(value)));
    session.checkOut();
    return 0;
  }
}
