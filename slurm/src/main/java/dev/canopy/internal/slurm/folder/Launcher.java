package dev.canopy.internal.slurm.folder;

import java.io.IOException;

/** Starts and ends the processes that run a {@link FolderWorker}. */
public interface Launcher {
  /** Asks for the workers, and from then on tells the roster of each that ends. */
  void start(RunFolder folder, Roster roster) throws IOException;

  /** Begins to end them all. */
  void stop();

  /** Waits for what {@link #stop} began. */
  void await();
}
