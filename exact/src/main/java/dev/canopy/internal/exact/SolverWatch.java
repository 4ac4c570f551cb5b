package dev.canopy.internal.exact;

import dev.canopy.internal.netlist.Parallel;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Runs a blocking solver while the calling thread ticks, and another passes on a stop. */
final class SolverWatch {
  private static final long POLL_NANOS = 20_000_000;

  private SolverWatch() {}

  /** Returns, or throws the first failure, once the solver has ended in any way. */
  static void run(Runnable solve, Runnable stopSolver, BooleanSupplier stop, Runnable tick) {
    AtomicBoolean ended = new AtomicBoolean();
    AtomicBoolean failed = new AtomicBoolean();
    Parallel.run(
        3,
        thread -> {
          if (thread == 1) {
            try {
              solve.run();
            } finally {
              ended.set(true);
            }
          }
          // A stop before the solver has begun is lost, so it is repeated until the solver returns.
          while (!ended.get()) {
            if (thread == 0) {
              tick.run();
            } else if (failed.get() || stop.getAsBoolean()) {
              stopSolver.run();
            }
            LockSupport.parkNanos(POLL_NANOS);
          }
        },
        () -> failed.set(true));
  }
}
