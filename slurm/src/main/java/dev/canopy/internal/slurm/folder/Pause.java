package dev.canopy.internal.slurm.folder;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The time between two looks at a folder. It is a part of the time since anything last happened, so
 * short jobs are seen soon and long ones do not load the file server. One thread takes pauses, and
 * any may hurry it.
 */
final class Pause {
  private static final double SHORTEST = 0.001;
  private static final double PART = 1.0 / 16;

  private final double longest;
  private volatile double lastEvent = now();
  private volatile @Nullable Thread taker;

  Pause(double longest) {
    this.longest = longest;
  }

  /** In seconds, from no particular start. */
  static double now() {
    return System.nanoTime() / 1e9;
  }

  void take() {
    taker = Thread.currentThread();
    LockSupport.parkNanos(
        (long) (1e9 * Math.min(longest, Math.max(SHORTEST, PART * (now() - lastEvent)))));
  }

  void hurry() {
    lastEvent = now();
    LockSupport.unpark(taker);
  }
}
