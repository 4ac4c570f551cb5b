package dev.canopy.internal.netlist.work;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The counted time of one line of work. Each thread has one, and only that thread uses it. */
final class Lane {
  private static final ThreadLocal<Lane> CURRENT =
      ThreadLocal.withInitial(() -> new Lane(Processor.UNLIMITED, 0, 1));

  final Processor processor;

  /** In nanoseconds. */
  long time;

  /** Where other lanes see its time; null while they must not. */
  Turns.@Nullable Place place;

  /** Above 1 where more lanes share the processor than it is wide. */
  final double slowdown;

  Lane(Processor processor, long time, double slowdown) {
    this.processor = processor;
    this.time = time;
    this.slowdown = slowdown;
  }

  static Lane current() {
    return CURRENT.get();
  }

  /**
   * One of so many that start now. Lanes that run side by side do not divide their thread again.
   */
  Lane child(int siblings, double slower) {
    return new Lane(
        siblings == 1 ? processor : new Processor(processor.counted(), processor.width(), 1),
        time,
        slowdown * slower);
  }

  /** Makes this the calling thread's lane for one task. */
  <T> T run(Supplier<T> task) {
    Lane outer = current();
    CURRENT.set(this);
    try {
      return task.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  /** Runs a step during which the other lanes see this one stand still. */
  <T> T unseen(Supplier<T> step) {
    Turns.Place own = place;
    place = null;
    try {
      return step.get();
    } finally {
      place = own;
    }
  }

  void advance(double nanos) {
    time += (long) (nanos * slowdown);
    if (place != null) {
      place.show(time);
    }
  }
}
