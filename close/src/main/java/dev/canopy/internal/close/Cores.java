package dev.canopy.internal.close;

import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** The cores of this machine that a run may use. Any thread may call any method. */
final class Cores {
  final int count;
  private final Semaphore free;

  Cores(int count) {
    this.count = count;
    free = new Semaphore(count, true);
  }

  <T> T taking(int some, Supplier<T> work) {
    free.acquireUninterruptibly(some);
    try {
      return work.get();
    } finally {
      free.release(some);
    }
  }
}
