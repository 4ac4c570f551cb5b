package dev.canopy.internal.search;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.rollout.WorkingCover;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * The default search. The upper levels of its tree choose a region of the circuit and the lower
 * ones a gate in it, whose boundary decision a rollout flips. One instance keeps its tree from run
 * to run, and is used by one thread at a time.
 */
public final class LocalSearch {
  private final Problem problem;

  /** Lanes that take turns each have a tree of their own. Free ones share the first. */
  private final List<Regions> trees;

  public LocalSearch(Problem problem, SearchOptions options) {
    this.problem = problem;
    int count = Work.processor().counted() ? options.threads() : 1;
    trees =
        Stream.generate(
                () -> new Regions(problem, options.regionSize(), options.treeBytes() / count))
            .limit(count)
            .toList();
  }

  /** The number of gates that a rollout can flip. */
  public int points() {
    return trees.get(0).points();
  }

  /** Improves a cover that is made of the problem's cuts and meets its depth limit. */
  public SearchResult run(
      Cover start, SearchOptions options, Limit limit, SearchListener listener) {
    long[] masks = problem.masksOf(start);
    int cost = new WorkingCover(problem, masks).cost();
    BestSolution best = new BestSolution(masks.clone(), cost);
    // Each worker takes its own handle on the log's start, so that nothing keeps the whole log.
    AtomicReferenceArray<BestSolution.@Nullable Entry> starts =
        new AtomicReferenceArray<>(options.threads());
    for (int i = 0; i < options.threads(); i++) {
      starts.set(i, best.catchUp());
    }
    Control control = new Control(limit, options.threads());
    IntFunction<Histogram> worker =
        index -> {
          Replica replica =
              new Replica(problem, masks, requireNonNull(starts.getAndSet(index, null)));
          return new LocalWorker(replica, trees.get(index % trees.size()), options, control, index)
              .run();
        };
    return control.run(
        cost, worker, best::catchUp, () -> problem.cuts().cover(best.masks()), listener);
  }
}
