package dev.canopy.internal.save;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.logic.retime.RetimingProof;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Lineage;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks results against the design, and writes the output file and the checkpoint. */
public final class Saver implements Incumbent.Store {

  private final Design design;
  private final Subject subject;
  private final Settings settings;
  private final Target target;
  private final Map<String, String> problem;
  private final Hooks hooks;

  private final Budget budget;
  private final long earlierRollouts;
  private final Writes writes;
  private final Lineage lineage;
  private @Nullable Solution written;
  private @Nullable Solution checkpointed;
  private @Nullable Solution checkedSolution;
  private @Nullable MappedDesign checked;

  public Saver(RunState run) {
    target = run.target();
    problem = Checkpoint.problem(run.settings(), target);
    design = run.design();
    lineage = run.lineage();
    subject = run.subject();
    settings = run.settings();
    hooks = run.hooks();
    budget = run.budget();
    earlierRollouts = run.earlierRollouts();
    writes = new Writes(budget, hooks.listener(), settings);
  }

  @Override
  public boolean isDue() {
    return (hooks.output() != null || hooks.checkpoint() != null) && writes.isDue();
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
    MappedDesign mapped =
        FinalCheck.written(solution, design, subject, pricing, settings.number(Keys.SEED));
    MoveRecord moves = lineage.record(solution);
    return moves.isEmpty() ? mapped : mapped.withMoves(moves.text());
  }

  /** A write that fails leaves the earlier file, and is tried again when the next save is due. */
  @Override
  public void saveOrWarn(Solution best, Cover cover) {
    writes.save(false, () -> save(best, cover, false));
  }

  /** Tries both files before it reports a failure, so that one can save what the other loses. */
  public void saveFinal(Solution best, Cover cover) {
    checkpointed = null;
    writes.save(true, () -> save(best, cover, true));
  }

  private void save(Solution best, Cover cover, boolean last) {
    MappedDesign mapped = checked(best);

    Path output = hooks.output();
    if (output != null && !best.equals(written) && (last || !AtomicFile.isStream(output))) {
      written = writes.attempt(output, () -> OutputFormat.write(mapped, output)) ? best : written;
    }
    Path file = hooks.checkpoint();
    if (file != null && !best.equals(checkpointed)) {
      Checkpoint checkpoint =
          Checkpoint.of(
              design,
              problem,
              subject,
              cover,
              best,
              lineage.record(best),
              earlierRollouts + budget.spent());
      checkpointed =
          writes.attempt(file, () -> CheckpointFile.write(checkpoint, file)) ? best : checkpointed;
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
        .ofFile(
            design,
            Optional.empty(),
            DesignReader.read(String.valueOf(output), bytes, ReadOptions.STRICT),
            bytes,
            false);
  }
}
