package dev.canopy.internal.netlist.work;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Orders lanes by their counted times. A lane acts on what they share only when all others have
 * passed its time, so they act as on an ideal machine, however few threads may run at once. This is
 * the rule of Kendo (Olszewski, Ansel and Amarasinghe).
 */
final class Turns {
  private static final long NEVER = Long.MAX_VALUE;
  private static final long RUNNING = Long.MIN_VALUE;

  /** A wait is mostly shorter than it takes to park a thread and wake it. */
  private static final int SPINS = 4000;

  /** One lane's. Its methods are for that lane's thread. */
  final class Place {
    private final int index;
    private volatile long shown;

    /** The time past which this lane may be the one that another waits for. */
    private volatile long wanted = NEVER;

    private volatile long awaited = RUNNING;
    private @Nullable Thread thread;

    /** All others are known to be past this. */
    private long cleared = -1;

    private Place(int index, long time) {
      this.index = index;
      shown = key(time);
    }

    /** No two lanes are ever at the same moment. */
    long key(long time) {
      return time * count + index;
    }

    long shown() {
      return shown;
    }

    // A waiter that sets `wanted` just after this has read it is woken by the next call. There is
    // always one, since a lane dispatches before it waits or ends.
    void show(long time) {
      shown = key(time);
      if (shown > wanted) {
        dispatch();
      }
    }

    /** Waits for a thread to be free. */
    void begin() {
      synchronized (Turns.this) {
        thread = Thread.currentThread();
      }
      pause(-1);
    }

    void end() {
      shown = NEVER;
      synchronized (Turns.this) {
        running--;
        dispatch();
      }
    }

    /** Waits until all others have passed a key that this lane has reached. */
    void await(long key) {
      for (int spins = threads < count ? 1 : SPINS; key >= cleared && spins > 0; spins--) {
        cleared = earliestOther();
        Thread.onSpinWait();
      }
      if (key >= cleared) {
        pause(key);
      }
    }

    private void pause(long key) {
      synchronized (Turns.this) {
        awaited = key;
        running--;
        dispatch();
      }
      while (awaited != RUNNING) {
        LockSupport.park();
      }
    }

    private long earliestOther() {
      long earliest = NEVER;
      for (int i = 0; i < count; i++) {
        earliest = i == index ? earliest : Math.min(earliest, places.get(i).shown);
      }
      return earliest;
    }
  }

  private final List<Place> places = new ArrayList<>();
  private final int count;
  private final int threads;
  private int running;

  Turns(int lanes, int threads, long time) {
    this.threads = threads;
    count = lanes;
    running = lanes;
    for (int index = 0; index < lanes; index++) {
      places.add(new Place(index, time));
    }
  }

  Place place(int lane) {
    return places.get(lane);
  }

  /** The time that all lanes have reached; that of {@code otherwise} if they have ended. */
  long time(long otherwise) {
    long earliest = places.stream().mapToLong(Place::shown).min().orElseThrow();
    return earliest == NEVER ? otherwise : earliest / count;
  }

  /** How many keys so much time takes. */
  long span(long nanos) {
    return nanos * count;
  }

  /** Gives the free threads to the earliest lanes that need wait no longer. */
  private synchronized void dispatch() {
    for (Place next = earliestReady(); next != null && running < threads; next = earliestReady()) {
      running++;
      next.awaited = RUNNING;
      if (!Thread.currentThread().equals(next.thread)) {
        LockSupport.unpark(next.thread);
      }
    }
    for (Place place : places) {
      long wanted = NEVER;
      for (Place other : places) {
        boolean waits = running < threads && !other.equals(place) && other.awaited != RUNNING;
        wanted = waits && !isPast(place, other) ? Math.min(wanted, other.awaited) : wanted;
      }
      place.wanted = wanted;
    }
  }

  /**
   * A lane may pass while this is worked out, so that counts only if a third one still holds the
   * waiter.
   */
  private static boolean isPast(Place place, Place waiter) {
    return place.shown > waiter.awaited && waiter.earliestOther() <= waiter.awaited;
  }

  private @Nullable Place earliestReady() {
    Place earliest = null;
    for (Place place : places) {
      if (place.awaited != RUNNING
          && place.awaited < place.earliestOther()
          && (earliest == null || place.shown < earliest.shown)) {
        earliest = place;
      }
    }
    return earliest;
  }
}
