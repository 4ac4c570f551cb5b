package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.library.LibraryGoal;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What counts as a better result, and the depth that a cover must keep to. */
public final class Goal {
  private final boolean leastDepth;
  private final @Nullable LibraryGoal library;
  private final int limit;
  private final boolean tradesLevels;
  private final double levelPrice;

  public Goal(Settings settings) {
    this(settings, null);
  }

  /** Under a library, that decides what is better and what is allowed. */
  Goal(Settings settings, @Nullable LibraryGoal library) {
    this.library = library;
    limit = settings.isSet(Keys.DEPTH) ? (int) settings.real(Keys.DEPTH) : Cover.NO_LIMIT;
    leastDepth = limit == Cover.NO_LIMIT && settings.is(Keys.OBJECTIVE, "depth");
    tradesLevels = leastDepth && settings.flag(Keys.RESTRUCTURE);
    levelPrice = settings.real(Keys.LEVEL_PRICE);
  }

  boolean isTimed() {
    return leastDepth || limit != Cover.NO_LIMIT || (library != null && library.isTimed());
  }

  public boolean wantsLeastDepth() {
    return leastDepth;
  }

  /** The limit for covers of a graph that cannot be mapped in fewer than {@code least} levels. */
  int depthLimit(int least) {
    return leastDepth ? least : Math.max(limit, least);
  }

  boolean admits(int depth) {
    return depth <= limit;
  }

  Optional<LibraryGoal> library() {
    return Optional.ofNullable(library);
  }

  /** Why a mapping may not be the result, if it may not. */
  Optional<String> objection(Mapping mapping) {
    if (library != null) {
      return library.objection(mapping.network());
    }
    return admits(mapping.depth())
        ? Optional.empty()
        : Optional.of(
            "a depth of "
                + limit
                + " cannot be met; the least depth that this mapper reaches is "
                + mapping.depth());
  }

  /** Lower is better. */
  public double score(double luts, double depth) {
    return Math.log(Math.max(1e-9, luts)) + levelPrice * Math.log(Math.max(1e-9, depth));
  }

  /** Whether {@code a} should replace {@code b}. A level, once gained, is never given back. */
  boolean isBetter(Mapping a, Mapping b) {
    if (library != null) {
      return library.isBetter(a.network(), b.network());
    }
    if (tradesLevels && a.depth() < b.depth()) {
      return score(a.luts(), a.depth()) <= score(b.luts(), b.depth());
    }
    if (a.depth() != b.depth() && (leastDepth || !admits(a.depth()) || !admits(b.depth()))) {
      return a.depth() < b.depth();
    }
    if (a.luts() != b.luts()) {
      return a.luts() < b.luts();
    }
    return a.edges() != b.edges() ? a.edges() < b.edges() : a.depth() < b.depth();
  }
}
