package dev.canopy.internal.search;

import dev.canopy.internal.rollout.Changes;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The best cover so far, as a lock-free log of patches to the starting one.
 *
 * <p>Any thread may append, but only at the end and only without adding cost; so the end of the log
 * is always the best cover, and an improvement costs its own size, never a copy of the circuit. One
 * thread, the owner, calls {@link #catchUp}. Entries that all readers have passed are garbage.
 */
public final class BestSolution {
  /** One patch, and the cost of the cover after it. */
  public static final class Entry {
    private final Changes changes;
    private final int cost;
    private final AtomicReference<@Nullable Entry> next = new AtomicReference<>();

    private Entry(Changes changes, int cost) {
      this.changes = changes;
      this.cost = cost;
    }

    public Changes changes() {
      return changes;
    }

    public int cost() {
      return cost;
    }

    public @Nullable Entry next() {
      return next.get();
    }

    /**
     * Appends a patch made for the cover after this entry, and takes it over. Returns null if
     * another thread appended first: the caller then replays that patch and tries again.
     */
    public @Nullable Entry append(Changes patch, int newCost) {
      if (newCost > cost) {
        throw new IllegalArgumentException("a patch must not add cost");
      }
      Entry entry = new Entry(patch, newCost);
      return next.compareAndSet(null, entry) ? entry : null;
    }
  }

  private final long[] masks;
  private Entry read;

  /** Takes over the masks of the starting cover. */
  public BestSolution(long[] masks, int cost) {
    this.masks = masks;
    read = new Entry(new Changes(), cost);
  }

  /** Owner only: applies the new patches to {@link #masks}; returns the last one. */
  public Entry catchUp() {
    for (Entry next = read.next(); next != null; next = read.next()) {
      for (int i = 0; i < next.changes.size(); i++) {
        masks[next.changes.node(i)] = next.changes.after(i);
      }
      read = next;
    }
    return read;
  }

  /** Owner only: the cut of each node as of the last {@link #catchUp}. */
  public long[] masks() {
    return masks;
  }
}
