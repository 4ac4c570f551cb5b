package dev.canopy.internal.slurm;

import java.io.IOException;
import java.util.function.BooleanSupplier;

/**
 * Offers tasks to a queue that may not take them all. Each task of an array counts against the
 * limits on jobs, so a refused array is offered again at half its size. For one thread.
 */
public final class Intake {
  /** Submits one array. */
  public interface Submission {
    void submit(int from, int tasks) throws IOException;
  }

  private int largest;
  private int size;

  /**
   * Submits as many of {@code wanted} tasks as the queue takes now, from the first on.
   *
   * @throws SlurmClient.Busy if some must wait. After a time-out, the next listing shows which.
   */
  public void offer(int wanted, Submission submission, BooleanSupplier stop) throws IOException {
    if (wanted > 0 && largest == 0) {
      largest = SlurmClient.largestArray();
      size = largest;
    }
    for (int from = 0; from < wanted && !stop.getAsBoolean(); ) {
      int tasks = Math.min(size, wanted - from);
      try {
        submission.submit(from, tasks);
        from += tasks;
        size = (int) Math.min(largest, 2L * size);
      } catch (SlurmClient.Busy e) {
        size = e.refused ? Math.max(1, tasks / 2) : size;
        if (!e.refused || tasks == 1) {
          throw e;
        }
      }
    }
  }
}
