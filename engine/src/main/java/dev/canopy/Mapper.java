package dev.canopy;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.run.Hooks;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/**
 * Maps circuits to LUTs. Immutable, so one instance may serve many runs and threads.
 *
 * <pre>{@code
 * Configuration configuration = Configuration.defaults().with("k", 4).with("stop.time", "30s");
 * Result result = Mapper.of(configuration).map(Path.of("design.blif"));
 * result.write(Path.of("mapped.blif"));
 * }</pre>
 */
public final class Mapper {
  private final Settings settings;
  private final Hooks hooks;

  private Mapper(Settings settings, Hooks hooks) {
    this.settings = settings;
    this.hooks = hooks;
  }

  public static Mapper of(Configuration configuration) {
    return new Mapper(configuration.settings, Hooks.none());
  }

  public Mapper withListener(Listener listener) {
    return new Mapper(settings, hooks.withListener(listener));
  }

  public Mapper withCancellation(Cancellation cancellation) {
    return new Mapper(settings, hooks.withCancellation(cancellation));
  }

  /** Keeps the best netlist so far in this file, from the first cover to the final result. */
  public Mapper withOutput(Path file) {
    return new Mapper(settings, hooks.withOutput(file));
  }

  /** Saves checkpoints to this file; with {@code resume}, goes on from it if it exists. */
  public Mapper withCheckpoint(Path file, boolean resume) {
    return new Mapper(settings, hooks.withCheckpoint(file, resume));
  }

  /**
   * Offers the structures of these files, which are variants of the circuit, as further choices.
   */
  public Mapper withChoices(List<Path> files) {
    return new Mapper(settings, hooks.withChoices(files));
  }

  /**
   * Reads an AIGER, BLIF, BENCH or Yosys JSON file and maps it. Interrupting the calling thread
   * cancels the run.
   *
   * @throws InputException if an input or path is at fault, or the depth limit cannot be met
   * @throws UncheckedIOException if the final output or checkpoint cannot be written
   */
  public Result map(Path circuit) {
    long started = System.nanoTime();
    return InputException.translating(
        () -> {
          hooks.checkPaths(settings, List.of(circuit.toString()), List.of());
          return new Result(
              Driver.map(
                  circuit.toString(),
                  Driver.read(circuit.toString(), InputBytes.read(circuit), settings),
                  settings,
                  hooks,
                  started));
        });
  }
}
