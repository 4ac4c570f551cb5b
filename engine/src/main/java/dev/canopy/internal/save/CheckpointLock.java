package dev.canopy.internal.save;

import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Lease;
import dev.canopy.internal.run.Hooks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Keeps a second run away from a checkpoint. */
public final class CheckpointLock {
  private CheckpointLock() {}

  /** Does a run's work while no other run can use its checkpoint. */
  public static <T> T alone(Hooks hooks, Supplier<T> work) {
    Path file = hooks.checkpoint();
    if (file == null || AtomicFile.isStream(file)) {
      return work.get();
    }
    Lease lease = lease(file);
    try {
      return work.get();
    } finally {
      release(lease, hooks);
    }
  }

  /** The checkpoint itself is replaced at each save, and so cannot carry the lock. */
  private static Lease lease(Path file) {
    try {
      Path real = AtomicFile.resolve(file);
      return Lease.take(real.resolveSibling("." + real.getFileName() + ".lock"))
          .orElseThrow(
              () ->
                  new BadInput(
                      file.toString(),
                      0,
                      "another run is using this checkpoint; wait for it, or name another file"));
    } catch (IOException e) {
      throw new BadInput(file.toString(), 0, "cannot lock it: " + BadInput.reason(e));
    }
  }

  private static void release(Lease lease, Hooks hooks) {
    try {
      lease.close();
    } catch (IOException e) {
      hooks
          .listener()
          .warning(hooks.checkpoint() + ": cannot remove its lock: " + BadInput.reason(e));
    }
  }
}
