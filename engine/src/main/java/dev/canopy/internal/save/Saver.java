package dev.canopy.internal.save;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.logic.retime.RetimingProof;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.RecordText;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks results against the design, and writes the output file and the checkpoint. */
public final class Saver implements Incumbent.Store {
  /** Saving may take about this part of the owner's time. */
  private static final double DUTY = 0.05;

  private final Design design;
  private final Subject subject;
  private final Settings settings;
  private final Target target;
  private final Map<String, String> problem;
  private final Hooks hooks;

  private final Budget budget;
  private final long earlierRollouts;
  private final Set<Path> failing = new HashSet<>();
  private @Nullable Solution written;
  private @Nullable Solution checkpointed;
  private @Nullable Solution checkedSolution;
  private @Nullable MappedDesign checked;
  private double due;

  public Saver(RunState run) {
    target = run.target();
    problem = Checkpoint.problem(run.settings(), target);
    design = run.design();
    subject = run.subject();
    settings = run.settings();
    hooks = run.hooks();
    budget = run.budget();
    earlierRollouts = run.earlierRollouts();
  }

  @Override
  public boolean isDue() {
    return (hooks.output() != null || hooks.checkpoint() != null) && budget.elapsed() >= due;
  }

  /** The netlist as it will be written, after simulating it against the design. */
  public MappedDesign checked(Solution solution) {
    if (checked != null && solution.equals(checkedSolution)) {
      return checked;
    }
    MappedDesign mapped = checked(solution, target);
    checkedSolution = solution;
    checked = mapped;
    return mapped;
  }

  /** The same for a solution that another target has priced. */
  MappedDesign checked(Solution solution, Target pricing) {
    return FinalCheck.written(solution, design, subject, pricing, settings.number(Keys.SEED));
  }

  /** A write that fails leaves the earlier file, and is tried again when the next save is due. */
  @Override
  public void saveOrWarn(Solution best, Cover cover) {
    double started = budget.elapsed();
    save(best, cover, false);
    double cost = budget.elapsed() - started;
    due = budget.elapsed() + Math.max(settings.seconds(Keys.SAVE_INTERVAL), cost / DUTY);
  }

  /** Tries both files before it reports a failure, so that one can save what the other loses. */
  public void saveFinal(Solution best, Cover cover) {
    checkpointed = null;
    save(best, cover, true);
  }

  private void save(Solution best, Cover cover, boolean last) {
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
          Checkpoint.of(design, problem, subject, cover, best, earlierRollouts + budget.spent());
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
   * Proves the output file if it can be read back, or else the same netlist in a format that can.
   */
  public Verification verify(Solution best) {
    Path output = hooks.output();
    boolean json = design.shell().template().isPresent();
    byte[] bytes;
    if (output != null && OutputFormat.of(output).isReadable() && !AtomicFile.isStream(output)) {
      bytes = InputBytes.read(output);
    } else {
      ByteArrayOutputStream copy = new ByteArrayOutputStream();
      try {
        (json ? OutputFormat.JSON : OutputFormat.BLIF).write(checked(best), copy);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      bytes = copy.toByteArray();
    }
    double ends =
        budget.elapsed()
            + (settings.isSet(Keys.VERIFY_TIME)
                ? settings.seconds(Keys.VERIFY_TIME)
                : Double.POSITIVE_INFINITY);
    return new RetimingProof(
            Plans.assumptions(settings),
            () -> budget.elapsed() > ends || budget.interrupt() == StopReason.CANCELLED)
        .of(
            design,
            DesignReader.read(String.valueOf(output), bytes, ReadOptions.STRICT),
            RecordText.find(bytes),
            false);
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
