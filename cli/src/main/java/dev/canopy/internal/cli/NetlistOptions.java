package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The files and the budget of a command that works on a mapped netlist. */
final class NetlistOptions {
  @Parameters(paramLabel = "IN", description = "A mapped BLIF or Yosys JSON file, or - for stdin.")
  private String input;

  @Option(
      names = {"-o", "--output"},
      required = true,
      order = -2,
      paramLabel = "OUT",
      description = "A .blif, .json, .v or .dot file, or - for BLIF on stdout.")
  private String output;

  @Option(names = "--tie-undriven", order = 34, description = "Ties nets without a driver to 0.")
  private boolean tieUndriven;

  @Mixin private RunOptions run = new RunOptions();

  /**
   * The settings that the options give, once the files are seen to be writable and to be no input.
   */
  Settings checked(String... otherInputs) {
    Settings settings = run.applyTo(Settings.DEFAULTS);
    file().ifPresent(OutputFormat::of);
    AtomicFile.checkTargets(
        Stream.concat(Stream.of(input), Stream.of(otherInputs)).toList(),
        Stream.concat(file().stream(), run.reports.stream()).toList());
    return settings.with(Keys.TIE_UNDRIVEN, tieUndriven);
  }

  private Optional<Path> file() {
    return Optional.of(output).filter(name -> !name.equals(Session.STANDARD_STREAM)).map(Path::of);
  }

  private OutputFormat format() {
    return file().map(OutputFormat::of).orElse(OutputFormat.BLIF);
  }

  String name() {
    return Session.nameOf(input);
  }

  byte[] read(Session session) {
    return session.read(input);
  }

  /** Shows the reader's warnings, and refuses a netlist that the output cannot hold. */
  void accept(GivenLuts given, Session session) {
    given.design().warnings().forEach(session::warn);
    format().check(given.design().shell(), given.mapped().logic().luts());
  }

  void write(
      MappedDesign result, Function<Path, Reports.Write> report, String summary, Session session)
      throws IOException {
    Optional<Path> file = file();
    if (file.isPresent()) {
      Reports.write(file.get(), () -> OutputFormat.write(result, file.get()));
    } else {
      format().write(result, session.out());
      session.checkOut();
    }
    run.writeReports(report);
    if (!run.quiet) {
      (file.map(AtomicFile::isStream).orElse(true) ? session.err() : session.out())
          .println(summary);
    }
  }
}
