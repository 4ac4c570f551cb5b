package dev.canopy.internal.cli;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.run.Hooks;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options by which a run goes on from an earlier one. */
final class CheckpointOptions {
  @Option(
      names = "--checkpoint",
      paramLabel = "FILE",
      order = 28,
      description = "Saves the run to this file as it goes.")
  private @Nullable Path file;

  @Option(
      names = "--resume",
      order = 29,
      description = "Goes on from the checkpoint, if it exists.")
  private boolean resume;

  Hooks applyTo(Hooks hooks) {
    if (resume && file == null) {
      throw new BadInput("--resume needs --checkpoint FILE");
    }
    return file == null ? hooks : hooks.withCheckpoint(file, resume);
  }
}
