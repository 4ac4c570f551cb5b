package dev.canopy.internal.engine;

import dev.canopy.internal.checkpoint.Checkpoint;
import dev.canopy.internal.checkpoint.CheckpointFile;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.library.LibraryGoal;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.search.StopReason;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks results against the design, and writes the output file and the checkpoint. */
final class Saver {
  /** Saving may take about this part of the owner's time. */
  private static final double DUTY = 0.05;

  private final Design design;
  private final Subject subject;
  private final Settings settings;
  private final Optional<LibraryGoal> library;
  private final Map<String, String> problem;
  private final Hooks hooks;
  private final CellPaths paths;
  private final Budget budget;
  private final long earlierRollouts;
  private final Set<Path> failing = new HashSet<>();
  private @Nullable Mapping written;
  private @Nullable Mapping checkpointed;
  private @Nullable Mapping checkedMapping;
  private @Nullable MappedDesign checked;
  private double due;

  Saver(Design design, Subject subject, RunContext run, Hooks hooks, long earlierRollouts) {
    library = run.goal().library();
    problem = Checkpoint.problem(run.settings(), library.map(LibraryGoal::fabric));
    this.design = design;
    this.subject = subject;
    settings = run.settings();
    this.hooks = hooks;
    paths = run.paths();
    budget = run.budget();
    this.earlierRollouts = earlierRollouts;
  }

  boolean isDue() {
    return (hooks.output() != null || hooks.checkpoint() != null) && budget.elapsed() >= due;
  }

  /** The netlist as it will be written, after simulating it against the design. */
  MappedDesign checked(Mapping mapping) {
    if (checked != null && mapping.equals(checkedMapping)) {
      return checked;
    }
    int[] literals = mapping.literals().toIntArray();
    MappedDesign mapped =
        MappedDesign.of(
            design,
            library.map(goal -> goal.withPinsAssigned(mapping.network())).orElse(mapping.network()),
            literal -> {
              int own = subject.literalOf(literal);
              return own < 0 || literals.length == 0 ? -1 : Lit.map(literals, own);
            });
    int rounds = Math.max(16, Math.min(256, 2_000_000 / design.logic().size()));
    int differs =
        Simulation.firstDifference(
            design.logic(), mapped.logic(), rounds, settings.number(Keys.SEED));
    if (differs >= 0) {
      throw new IllegalStateException(
          "the result differs from the input at "
              + design.shell().sinks().get(differs)
              + " and was not written");
    }
    if (mapped.logic().widest()
        > library.map(goal -> goal.fabric().library().k()).orElse(settings.integer(Keys.K))) {
      throw new IllegalStateException(
          "the result has a LUT with too many inputs and was not written");
    }
    List<String> loop =
        Loops.findNew(
            Loops.Original.withSamePorts(design.logic()),
            design.shell(),
            mapped.logic(),
            paths,
            mapped::name);
    if (!loop.isEmpty()) {
      throw new IllegalStateException(
          "the result has a new loop through " + Verification.nets(loop) + " and was not written");
    }
    checkedMapping = mapping;
    checked = mapped;
    return mapped;
  }

  /** A write that fails leaves the earlier file, and is tried again when the next save is due. */
  void saveOrWarn(Mapping best, Cover cover, long rollouts) {
    double started = budget.elapsed();
    save(best, cover, rollouts, false);
    double cost = budget.elapsed() - started;
    due = budget.elapsed() + Math.max(settings.seconds(Keys.SAVE_INTERVAL), cost / DUTY);
  }

  /** Tries both files before it reports a failure, so that one can save what the other loses. */
  void saveFinal(Mapping best, Cover cover, long rollouts) {
    checkpointed = null;
    save(best, cover, rollouts, true);
  }

  private void save(Mapping best, Cover cover, long rollouts, boolean last) {
    MappedDesign mapped = checked(best);
    List<IOException> failures = new ArrayList<>();
    Path output = hooks.output();
    if (output != null && !best.equals(written) && (last || !AtomicFile.isStream(output))) {
      written =
          attempt(output, last, failures, () -> OutputFormat.write(mapped, output))
              ? best
              : written;
    }
    Path file = hooks.checkpoint();
    if (file != null && !best.equals(checkpointed)) {
      Checkpoint checkpoint =
          Checkpoint.of(design, problem, subject, cover, best, earlierRollouts + rollouts);
      checkpointed =
          attempt(file, last, failures, () -> CheckpointFile.write(checkpoint, file))
              ? best
              : checkpointed;
    }
    if (last && !failures.isEmpty()) {
      throw new UncheckedIOException(failures.get(0).getMessage(), failures.get(0));
    }
  }

  /**
   * Proves the output file, where that is BLIF and can be read back, or else the same netlist as
   * BLIF.
   */
  Verification verify(Mapping best) {
    Path output = hooks.output();
    byte[] bytes;
    if (output != null
        && OutputFormat.of(output) == OutputFormat.BLIF
        && !AtomicFile.isStream(output)) {
      bytes = InputBytes.read(output);
    } else {
      ByteArrayOutputStream blif = new ByteArrayOutputStream();
      try {
        OutputFormat.BLIF.write(checked(best), blif);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      bytes = blif.toByteArray();
    }
    double ends =
        budget.elapsed()
            + (settings.isSet(Keys.VERIFY_TIME)
                ? settings.seconds(Keys.VERIFY_TIME)
                : Double.POSITIVE_INFINITY);
    return Verification.of(
        design,
        DesignReader.read(String.valueOf(output), bytes, ReadOptions.STRICT),
        false,
        settings,
        () -> budget.elapsed() > ends || budget.interrupt() == StopReason.CANCELLED);
  }

  private interface Write {
    void run() throws IOException;
  }

  private boolean attempt(Path file, boolean last, List<IOException> failures, Write write) {
    try {
      budget.absorbInterrupt();
      write.run();
      failing.remove(file);
      return true;
    } catch (IOException e) {
      String message =
          file + ": cannot write it: " + BadInput.reason(e) + "; any earlier file is kept";
      failures.add(new IOException(message, e));
      if (!last && failing.add(file)) {
        hooks.listener().warning(message + ", and the write will be tried again");
      }
      return false;
    }
  }
}
