package dev.canopy;

import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.RunReport;
import dev.canopy.internal.run.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/** A checked mapping, and how the run that found it went. */
public final class Result {
  private final Outcome outcome;

  Result(Outcome outcome) {
    this.outcome = outcome;
  }

  public int luts() {
    return outcome.mapped().logic().luts();
  }

  public int depth() {
    return outcome.mapped().logic().depth();
  }

  /** The inputs of all LUTs together. */
  public int edges() {
    return outcome.mapped().logic().edges();
  }

  /**
   * Under a LUT library: {@code area} and {@code delay}, and where they apply {@code largeLuts} and
   * {@code supertiles}. Under a block: {@code blocks}, {@code area} and {@code delay}. Otherwise
   * empty.
   */
  public Map<String, Double> libraryFigures() {
    return Collections.unmodifiableMap(outcome.figures());
  }

  /** Empty where no bound applies, as after restructuring. */
  public OptionalInt lowerBound() {
    return outcome.lowerBound();
  }

  public long rollouts() {
    return outcome.rollouts();
  }

  public double seconds() {
    return outcome.seconds();
  }

  /** If {@code output.verify} is set, one of equivalent, different and undecided. */
  public Optional<String> verification() {
    return outcome.verification().map(answer -> answer.verdict().word());
  }

  /**
   * One of time, effort, rollouts, stall, target, optimal, cancelled, finished and fault. After a
   * fault, of which the listener is warned, the result is the last one that was proved.
   */
  public String stopReason() {
    return outcome.reason().word();
  }

  /** The configuration with automatic values filled in. */
  public Configuration configuration() {
    return new Configuration(outcome.settings());
  }

  /**
   * Writes the netlist atomically: Yosys JSON for {@code .json}, Verilog for {@code .v}, Graphviz
   * for {@code .dot}, else BLIF.
   */
  public void write(Path file) throws IOException {
    try {
      OutputFormat.write(outcome.mapped(), file);
    } catch (BadInput e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Writes the report atomically: a page for {@code .html}, else JSON. */
  public void writeReport(Path file) throws IOException {
    RunReport.write(outcome, file);
  }
}
