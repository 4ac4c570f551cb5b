package dev.canopy.internal.search;

import dev.canopy.internal.cover.Cover;
import java.util.function.Supplier;

/** Follows a search. All calls come from the thread that started it. */
public interface SearchListener {
  SearchListener NONE = new SearchListener() {};

  /** The best cover came down to {@code cost} after that many rollouts. */
  default void improved(int cost, long rollouts) {}

  /** Called many times a second. {@code best} copies out the best cover, at the circuit's cost. */
  default void tick(long rollouts, Supplier<Cover> best) {}
}
