package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.shape.Arithmetic;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;

/** Tactics on one task, one after the other as the tree chooses them. For one thread. */
final class Attempt {
  private static final int MOST_TACTICS = 3;

  /** What a tactic is expected to bring on its own result, as a part of what it did at first. */
  private static final double REPEAT_PRIOR = 0.3;

  private record TacticRun(PlanTree.Choice choice, String name, long gain, double work) {}

  private record Next(Optional<PlanTree.Choice> choice, double rate, double fairWork) {}

  private final TacticExecutor executor;
  private final RegionSearch search;
  private final Task task;

  /**
   * What its gain for work counts for against other regions': the places at which it will be used.
   */
  private final double copies;

  private final Limit limit;
  private final SplittableRandom random;
  private final double startedAt;
  private final List<TacticRun> steps = new ArrayList<>();
  private LutNetwork best;
  private long bestCost;

  Attempt(TacticExecutor executor, Task task, double copies, Limit limit, SplittableRandom random) {
    this.copies = copies;
    this.executor = executor;
    search = executor.search;
    this.task = task;
    this.limit = limit;
    this.random = random;
    best = task.logic();
    bestCost = task.cost(best) - task.shared();
    startedAt = meter();
  }

  /**
   * The cheapest logic that the tactics reached, if it is proved and costs no more than the task's.
   *
   * @param kind what the region is like, from the general to the particular
   */
  Optional<LutNetwork> run(List<?> kind, double visits) {
    return run(kind, visits, any -> true);
  }

  /** The same with some of the tactics. */
  Optional<LutNetwork> run(List<?> kind, double visits, Predicate<Tactic> allowed) {
    LutNetwork present = best;
    Trail walked = new Trail();
    List<Object> path = new ArrayList<>(List.of("first"));
    path.addAll(kind);
    double[] priors =
        search.tactics.stream()
            .mapToDouble(
                tactic ->
                    allowed.test(tactic) && search.mayUse(tactic) && tactic.suits(task)
                        ? tactic.prior(visits)
                        : 0)
            .toArray();
    double earliest = startedAt + executor.begin(task, copies);
    double end = Double.POSITIVE_INFINITY;
    while ((steps.size() < MOST_TACTICS || meter() < earliest)
        && !limit.isOver()
        && !executor.hasFailed()
        && meter() < end) {
      Next next = next(path, priors, !steps.isEmpty() && meter() >= earliest);
      PlanTree.Choice choice = next.choice().orElse(null);
      if (choice == null) {
        break;
      }
      end = steps.isEmpty() ? Math.max(earliest, startedAt + next.fairWork()) : end;
      Workbench.Pace pace = new Workbench.Pace(this::meter, next.rate(), visits, earliest, end);
      Tactic tactic = search.tactics.get(choice.child);
      double before = meter();

      LutNetwork began = present;
      present =
          executor.apply(
              tactic,
              present,
              new Workbench(
                  task,
                  search.tools,
                  search.leavingTimeToProve(limit),
                  random,
                  executor.lanes,
                  pace,
                  walked));
      // A tactic that makes no rollouts must still bring a run with a count of them to its end.
      limit.claim(1);
      long cost = bestCost;
      if (isNoWorse(present)) {
        if (!present.equals(best)) {
          keepIfProved(tactic, present, walked);
        }
        present = best;
        walked = new Trail();
      }
      steps.add(new TacticRun(choice, tactic.name(), cost - bestCost, meter() - before));
      priors[choice.child] =
          !tactic.repeats() || (present.equals(began) && !tactic.shakes())
              ? 0
              : REPEAT_PRIOR * priors[choice.child];
      path = List.of("next", tactic.name(), kind.get(0));
    }
    limit.claim(steps.isEmpty() ? 1 : 0);
    return best.equals(task.logic()) ? Optional.empty() : Optional.of(best);
  }

  private Next next(List<?> path, double[] priors, boolean mayStop) {
    return executor.holding(
        () ->
            new Next(
                search.tree.choose(path, priors, mayStop, random),
                search.options.stayingRate() * search.tree.rate() / copies,
                search.fairWork(copies * task.logic().gateCount(), executor)));
  }

  /** As {@link #run}, for a task of all the logic: the best netlist, or a worker's own copy. */
  Optional<LutNetwork> runOnAll(int size, boolean ofBest, int visits) {
    return run(List.of(size, Arithmetic.isRichIn(task.logic()), ofBest), visits);
  }

  private boolean isNoWorse(LutNetwork logic) {
    return task.allows(logic) && task.cost(logic) <= bestCost;
  }

  private void keepIfProved(Tactic author, LutNetwork made, Trail trail) {
    executor
        .proved(
            () ->
                search
                    .tools
                    .judge()
                    .admitted(author.name(), best, made, trail, task.rule(), executor.lanes))
        .filter(this::isNoWorse)
        .ifPresent(this::keep);
  }

  private void keep(LutNetwork proved) {
    best = proved;
    bestCost = task.cost(proved);
  }

  private double meter() {
    return executor.meter();
  }

  long claimedGain() {
    return task.cost(task.logic()) - task.shared() - bestCost;
  }

  double work() {
    return meter() - startedAt;
  }

  /**
   * Rewards the tactics, in the lane's turn. A first one earns all that the attempt brought, and a
   * later one what it added.
   *
   * @param reward what the attempt was worth to the search
   * @param booked what it took off the best netlist
   */
  void settle(long reward, long booked) {
    long claimed = Math.max(1, claimedGain());
    long unbooked = booked;
    double work = work();
    search.tree.measure(work);
    for (int i = steps.size() - 1; i >= 0; i--) {
      TacticRun step = steps.get(i);
      long share = i == 0 ? unbooked : booked * step.gain() / claimed;
      unbooked -= share;
      search.ledger.book(RegionSearch.STAGE, step.name(), share, step.work());
      search.tree.reward(
          step.choice(),
          i == 0 ? (double) reward : (double) reward * (double) step.gain() / (double) claimed,
          i == 0 ? work : step.work());
    }
    search.tree.finish((double) reward, work);
  }
}
