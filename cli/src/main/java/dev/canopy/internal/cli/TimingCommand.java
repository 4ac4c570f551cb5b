package dev.canopy.internal.cli;

import dev.canopy.internal.bench.Tables;
import dev.canopy.internal.device.NetlistFigures;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.report.TimingReport;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "timing",
    sortOptions = false,
    description =
        "Estimates each clock of a netlist for iCE40 or ECP5 as nextpnr will route it, and shows its critical path.")
final class TimingCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "IN",
      description = "The JSON of synth_ice40 or synth_ecp5, or - for stdin.")
  private String input;

  @Mixin private ClockOptions.WithDevice clocks = new ClockOptions.WithDevice();

  @Option(
      names = "--report",
      paramLabel = "FILE",
      order = 35,
      description = "Writes a .json or .html report; may be repeated.")
  private List<Path> reports = new ArrayList<>();

  private final Session session;

  TimingCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    AtomicFile.checkTargets(
        Stream.concat(Stream.of(input), clocks.files().stream()).toList(), reports);
    DeviceNetlist netlist = clocks.read(session, input, true);
    TimingReport report =
        new TimingReport(Session.nameOf(input), Optional.empty(), NetlistFigures.of(netlist));
    for (Path file : reports) {
      Reports.write(file, () -> report.write(Map.of(), List.of(), file));
    }
    print(report, "timing: " + report.size(), session.out());
    session.checkOut();
    return 0;
  }

  /** The clocks come last, where a long log leaves them in sight. */
  static void print(TimingReport report, String summary, PrintStream out) {
    report.paths().forEach((heading, path) -> out.println(heading + ":\n" + path));
    out.print(
        report.after().clocks().isEmpty()
            ? "No path joins two flip-flops or memories of one clock.\n"
            : Tables.aligned(report.clocks()));
    out.println(summary);
  }
}
