package dev.canopy.internal.slurm.folder;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.restructure.remote.Account;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which workers have come, which cores they hold, and how they ended. Any thread may call any
 * method.
 */
public final class Roster {
  /** Refused answers after which a worker is dismissed. */
  private static final int MOST_REFUSALS = 5;

  private static final int MOST_WARNINGS = 12;

  /** What a worker was to the run. */
  public enum Standing {
    /** It never answered, or too often wrongly. */
    BARREN,
    USEFUL,
    /** It was of another build. */
    FOREIGN
  }

  private final AtomicReferenceArray<@Nullable String> places;
  private final Account account;
  private final Map<String, Standing> standings = new HashMap<>();
  private final Map<String, Integer> refusals = new HashMap<>();
  private final List<String> dismissed = new ArrayList<>();
  private Consumer<String> warnings = message -> {};
  private int warned;
  private volatile int up;

  Roster(int tasks, Account account) {
    places = new AtomicReferenceArray<>(tasks);
    this.account = account;
  }

  synchronized void warnThrough(Consumer<String> listener) {
    warnings = listener;
  }

  /** A large cluster can fail in the same way many times, so only the first faults are told. */
  public synchronized void warn(String message) {
    if (++warned <= MOST_WARNINGS) {
      warnings.accept(
          message + (warned == MOST_WARNINGS ? " (no more faults of workers are shown)" : ""));
    }
  }

  public int up() {
    return up;
  }

  Optional<String> at(int place) {
    return Optional.ofNullable(places.get(place));
  }

  List<String> present() {
    return IntStream.range(0, places.length())
        .mapToObj(this::at)
        .flatMap(Optional::stream)
        .toList();
  }

  synchronized boolean knows(String worker) {
    return standings.containsKey(worker);
  }

  /** Gives a new worker a place, if one is free. */
  synchronized void admit(String worker) {
    for (int place = 0; place < places.length() && !knows(worker); place++) {
      if (places.compareAndSet(place, null, worker)) {
        standings.put(worker, Standing.BARREN);
        up = present().size();
        account.came(worker);
      }
    }
  }

  synchronized void answered(String worker) {
    if (refusals.getOrDefault(worker, 0) < MOST_REFUSALS) {
      standings.put(worker, Standing.USEFUL);
    }
  }

  synchronized void refuse(String worker, String cause) {
    account.refused(worker);
    int count = refusals.merge(worker, 1, Integer::sum);
    if (count == 1) {
      warn("worker " + worker + ": " + cause + "; it is left out");
    } else if (count == MOST_REFUSALS) {
      standings.put(worker, Standing.BARREN);
      dismiss(worker, "has had " + count + " answers refused");
    }
  }

  synchronized void refuseBuild(String worker, String build) {
    standings.put(worker, Standing.FOREIGN);
    dismiss(
        worker,
        "is of another build, " + BadInput.quote(build) + " instead of '" + Build.id() + "'");
  }

  synchronized void dismiss(String worker, String why) {
    vacate(worker);
    dismissed.add(worker);
    warn("worker " + worker + " " + why + ", and is dismissed");
  }

  private void vacate(String worker) {
    for (int place = 0; place < places.length(); place++) {
      if (worker.equals(places.get(place))) {
        places.set(place, null);
        up = present().size();
        account.left();
      }
    }
  }

  /** The workers that were dismissed since the last call, whose processes should be ended. */
  public synchronized List<String> takeDismissed() {
    List<String> taken = List.copyOf(dismissed);
    dismissed.clear();
    return taken;
  }

  /** A worker's process has ended, whether or not it was ever heard from. */
  public synchronized Standing ended(String worker) {
    vacate(worker);
    return standings.computeIfAbsent(worker, unheard -> Standing.BARREN);
  }
}
