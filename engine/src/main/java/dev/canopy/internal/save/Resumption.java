package dev.canopy.internal.save;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.proof.RuleCheck;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.rules.HeldFlipFlops;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.targets.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a run takes from its checkpoint. */
public final class Resumption {
  private Resumption() {}

  /** The checkpoint to go on from, if there is one. */
  public static Optional<Checkpoint> read(Design design, Map<String, String> problem, Hooks hooks) {
    return file(hooks)
        .map(
            file -> {
              Checkpoint checkpoint = CheckpointFile.read(file);
              checkpoint.checkBelongsTo(file, design, problem);
              return checkpoint;
            });
  }

  /** The file to go on from, if there is one. A run that was not told to is refused. */
  static Optional<Path> file(Hooks hooks) {
    Path file = hooks.checkpoint();
    if (file == null || !Files.exists(file)) {
      return Optional.empty();
    }
    if (!hooks.resume()) {
      throw new BadInput(
          file.toString(),
          0,
          "this file exists; pass --resume to go on from it, or remove it to start again");
    }
    return Optional.of(file);
  }

  /**
   * Its best netlist, unless that would be unsafe: the run that made it may have known less of the
   * cells, or have taken the ports to be synchronous.
   */
  public static Optional<Solution> best(Checkpoint checkpoint, RunState run) {
    Optional<Design> moved =
        checkpoint
            .moves()
            .filter(moves -> !moves.steps().isEmpty())
            .map(moves -> moves.applyTo(run.design()));
    Optional<String> lost =
        moved.flatMap(
            design ->
                run.target().rules().lostIn(design.shell(), Plans.heldAtPorts(run.settings())));
    if (lost.isPresent()) {
      boolean atPort =
          run.target()
              .rules()
              .lostIn(moved.orElseThrow().shell(), HeldFlipFlops.AtPorts.NONE)
              .isEmpty();
      return setAside(lost.get() + (atPort ? " (--synchronous-ports allows that)" : ""), run);
    }
    checkpoint.moves().flatMap(MoveRecord::rebuilding).ifPresent(run.lineage()::add);
    Optional<Retimed> retimed =
        moved.map(design -> Retimed.of(run, design, checkpoint.moves().orElseThrow()));
    Solution best =
        retimed
            .map(own -> own.solution(checkpoint.best()))
            .orElseGet(() -> Solution.of(checkpoint.best(), checkpoint.literals(), run.target()));
    Target target = best.target(run.target());
    Design design = target.rules().design();
    List<String> loop =
        Loops.findNew(
            Loops.Original.withSamePorts(design.logic()),
            design.shell(),
            best.network(),
            target.paths(),
            gate -> null);
    if (!loop.isEmpty()) {
      return setAside("there is a loop through " + Verification.nets(loop), run);
    }
    Optional<Verification> fault = new RuleCheck(target.rules(), () -> true).of(best.network());
    return fault.isPresent()
        ? setAside("the logic is " + fault.get().text(), run)
        : Optional.of(best);
  }

  /** The run will overwrite the checkpoint, so what it cannot use stays in a copy. */
  private static Optional<Solution> setAside(String fault, RunState run) {
    Path file = requireNonNull(run.hooks().checkpoint());
    try {
      Path copy =
          Files.createTempFile(file.toAbsolutePath().getParent(), file.getFileName() + ".", ".old");
      Files.copy(file, copy, StandardCopyOption.REPLACE_EXISTING);
      run.hooks()
          .listener()
          .warning(
              "in the checkpoint's netlist "
                  + fault
                  + ", so the run goes on from its last cover of the given logic; the checkpoint as it was is now "
                  + copy);
      return Optional.empty();
    } catch (IOException e) {
      throw new BadInput(
          file.toString(),
          0,
          "in its netlist " + fault + ", and it cannot be copied: " + BadInput.reason(e));
    }
  }
}
