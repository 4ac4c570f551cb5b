package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.restructure.Judge;
import dev.canopy.internal.restructure.Tactic;
import dev.canopy.internal.rollout.Rng;
import dev.canopy.internal.search.SearchListener;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.search.SearchResult;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.HdrHistogram.Histogram;

/** What the steps of one run share: its settings, goal and budget, and the search statistics. */
final class RunContext {
  private final Settings settings;
  private final Goal goal;
  private final Budget budget;
  private final Histogram latency = new Histogram(2);
  private final SearchOptions options;
  private final Judge judge;
  private final CellPaths paths;
  private final List<Tactic> tactics;
  private long searches;
  private double searchSeconds;

  /** A resumed run passes its earlier rollouts, so that it does not repeat their random choices. */
  RunContext(
      Settings settings,
      Goal goal,
      Budget budget,
      CellPaths paths,
      List<Tactic> tactics,
      long earlierRollouts) {
    this.paths = paths;
    this.tactics = tactics;
    judge = new Judge(settings.integer(Keys.PROOF_CONFLICTS), budget::isOverdue);
    this.settings = settings;
    this.budget = budget;
    this.goal = goal;
    options = Plans.search(settings);
    searches = earlierRollouts;
  }

  Settings settings() {
    return settings;
  }

  Judge judge() {
    return judge;
  }

  CellPaths paths() {
    return paths;
  }

  List<Tactic> tactics() {
    return tactics;
  }

  Goal goal() {
    return goal;
  }

  Budget budget() {
    return budget;
  }

  Histogram latency() {
    return latency;
  }

  double searchSeconds() {
    return searchSeconds;
  }

  void addSearchSeconds(double seconds) {
    searchSeconds += seconds;
  }

  /** The options for the next search, with a seed of its own. */
  SearchOptions searchOptions() {
    return options.withSeed(Rng.mix(options.seed()) + searches);
  }

  boolean meetsTarget(Mapping mapping) {
    return settings.isSet(Keys.TARGET)
        && mapping.luts() <= settings.integer(Keys.TARGET)
        && goal.admits(mapping.depth());
  }

  /** Runs a search and books it. {@code listeners} is given the rollouts made before it. */
  SearchResult search(
      Function<SearchListener, SearchResult> search, LongFunction<SearchListener> listeners) {
    double started = budget.elapsed();
    SearchResult result = search.apply(listeners.apply(budget.spent()));
    searchSeconds += budget.elapsed() - started;
    searches++;
    budget.spend(result.rollouts());
    latency.add(result.latency());
    return result;
  }
}
