package dev.canopy.internal.netlist.work;

import java.util.function.Supplier;

/**
 * A clock that follows from the {@link Step}s that were made, and so reads the same on every
 * machine. Like the system's clock, any code can read it.
 */
public final class Work {
  private Work() {}

  /** Runs a task on a processor, from a counted time of 0. */
  public static <T> T on(Processor processor, Supplier<T> task) {
    return new Lane(processor, 0, 1).run(task);
  }

  public static Processor processor() {
    return Lane.current().processor;
  }

  /** The counted time, in seconds. Lanes that ran side by side count as the longest of them. */
  public static double counted() {
    return (double) Lane.current().time / 1e9;
  }

  /** The time by which the calling thread's run plans: counted, or else the system's. */
  public static double now() {
    return processor().counted() ? counted() : (double) System.nanoTime() / 1e9;
  }

  /** Counts work that was done elsewhere. */
  public static void add(double seconds) {
    Lane.current().advance(seconds * 1e9);
  }

  /** Runs a step without counting it, and returns the nanoseconds that it would have counted. */
  public static long apart(Runnable step) {
    Lane lane = Lane.current();
    return uncounted(
        () -> {
          long before = lane.time;
          step.run();
          return (long) ((double) (lane.time - before) / lane.slowdown);
        });
  }

  /** Runs what may or may not happen, such as a save or the filling of a shared cache. */
  public static <T> T uncounted(Supplier<T> step) {
    Lane lane = Lane.current();
    long before = lane.time;
    try {
      return lane.unseen(step);
    } finally {
      lane.time = before;
    }
  }
}
