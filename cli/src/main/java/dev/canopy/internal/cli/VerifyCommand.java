package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.logic.proof.PortMatching;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.logic.retime.RetimingProof;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.RecordText;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.optimize.proof.Comparison;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "verify",
    description = {
      "Proves two netlists equivalent, or shows inputs on which they differ.",
      "Latches and cells are matched and compared, not looked into. B may have no loop through cells that A lacks.",
      "If B is retimed, optimized or has rebuilt arithmetic, the record of that in its file is checked and followed.",
      "Exits with 0 only for equivalent."
    })
final class VerifyCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "A",
      description = "An AIGER, BLIF, BENCH or Yosys JSON file.")
  private String first;

  @Parameters(index = "1", paramLabel = "B", description = "The netlist to compare it with.")
  private String second;

  @Option(
      names = "--time",
      paramLabel = "TIME",
      description = "When to give up and answer undecided (default 5m), or none.")
  private String time = "5m";

  @Option(
      names = "--by-position",
      description =
          "Matches ports and latches by order; the default where their names do not agree.")
  private boolean byPosition;

  @Option(names = "--tie-undriven", description = "Ties nets without a driver to 0.")
  private boolean tieUndriven;

  @Mixin private CellOptions cells = new CellOptions();

  private final Session session;

  VerifyCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() {
    Settings settings =
        ConfigOptions.withFlag(
            cells.applyTo(Settings.DEFAULTS.with(Keys.TIE_UNDRIVEN, tieUndriven)),
            "--time",
            "stop.time",
            time);
    byte[] original = session.read(first);
    byte[] bytes = session.read(second);
    Verification answer =
        DeviceNetlist.hasRecord(original) || DeviceNetlist.hasRecord(bytes)
            ? ofDevice(original, bytes, settings)
                .orElseGet(() -> ofDesigns(original, bytes, settings))
            : ofDesigns(original, bytes, settings);
    session.out().println(answer.text());
    return answer.verdict() == Verdict.EQUIVALENT ? 0 : Main.FAILED;
  }

  /** Nothing if the second design was made by another command, whose own record then counts. */
  private Optional<Verification> ofDevice(byte[] original, byte[] bytes, Settings settings) {
    return RecordText.find(bytes).isPresent()
            && !RecordText.find(bytes).equals(RecordText.find(original))
            && DeviceNetlist.hasRecord(original)
        ? Optional.empty()
        : Optional.of(
            Comparison.of(
                DeviceNetlist.read(
                    Session.nameOf(first), original, DeviceNetlist.Options.NONE, session::warn),
                RawModule.read(Session.nameOf(second), bytes),
                session.timeIsUp(settings)));
  }

  private Verification ofDesigns(byte[] original, byte[] bytes, Settings settings) {
    Design a = Driver.read(Session.nameOf(first), original, settings);
    Design b = Driver.read(Session.nameOf(second), bytes, settings);
    // LUTs of the device may have changed, unless Canopy has only mapped the gates between them.
    if (a.shell().template().isPresent()
        && b.shell().template().isPresent()
        && hasOnlyDeviceLuts(a)
        && hasOnlyDeviceLuts(b)) {
      a = DesignReader.read(Session.nameOf(first), original, ReadOptions.WITH_DEVICE_LUTS);
      b = DesignReader.read(Session.nameOf(second), bytes, ReadOptions.WITH_DEVICE_LUTS);
    }
    Optional<String> moves = RecordText.find(bytes);
    boolean positions =
        byPosition
            || (moves.filter(RetimingProof::mayRetime).isEmpty()
                && PortMatching.needsPositions(a, b));
    if (positions && !byPosition) {
      session.warn("the names do not agree, so ports are matched by position");
    }
    return new RetimingProof(Plans.assumptions(settings), session.timeIsUp(settings))
        .ofFile(a, RecordText.find(original), b, bytes, positions);
  }

  private static boolean hasOnlyDeviceLuts(Design design) {
    return design.logic().gateCount() == 0
        && design.shell().cells().stream().anyMatch(cell -> cell.model().equals("SB_LUT4"));
  }
}
