package dev.canopy.internal.restructure.schedule;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Where a run's gains came from. Any thread may call any method. */
public final class Ledger {
  /**
   * What one stage or tactic brought.
   *
   * @param gain in the target's units of cost; negative where delay was bought
   * @param seconds of the wall for a stage, and summed over the threads for a tactic
   */
  public record Entry(String name, String stage, long gain, double seconds, long attempts) {}

  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private long told;

  /** A stage books under its own name. */
  public synchronized void book(String stage, String name, long gain, double seconds) {
    entries.merge(
        name,
        new Entry(name, stage, gain, seconds, 1),
        (a, b) ->
            new Entry(
                name, stage, a.gain() + b.gain(), a.seconds() + b.seconds(), a.attempts() + 1));
  }

  /** In the order in which they first ran. */
  public synchronized List<Entry> entries() {
    return List.copyOf(entries.values());
  }

  /**
   * All that was saved since the last call, leaving aside what delay cost. A stage's tactics stand
   * for it.
   */
  public synchronized long newlySaved() {
    long before = told;
    told =
        entries.values().stream()
            .filter(entry -> !entry.name().equals(RegionSearch.STAGE))
            .mapToLong(entry -> Math.max(0, entry.gain()))
            .sum();
    return told - before;
  }
}
