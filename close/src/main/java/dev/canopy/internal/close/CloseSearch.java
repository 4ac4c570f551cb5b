package dev.canopy.internal.close;

import static java.util.Objects.requireNonNull;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.nextpnr.Routed;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.restructure.schedule.PlanTree;
import dev.canopy.internal.search.StopReason;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Issues the tries, and takes their results in: under an effort in the order of their numbers, and
 * otherwise as they come. After the plain run, a short opening optimises the netlist on all lanes.
 * Then UCT chooses each {@link Arm}. For one thread.
 */
final class CloseSearch {
  private static final List<String> ROOT = List.of("try");
  private static final List<Arm> ARMS = List.of(Arm.values());
  private static final long POLL_MILLIS = 20;

  /** A miss below this logarithm is first tried on the given netlist, which is sooner done. */
  private static final double SMALL_MISS = 0.06;

  /**
   * The most of the time left that the opening's {@code optimize} takes, and its length in usual
   * searches.
   */
  private static final double OPENING_SHARE = 0.3;

  private static final double OPENING_SIZE = 2;

  /** The same where no rate is enough, and so the budget will all be used. */
  private static final double OPENING_SIZE_FOR_SPEED = 6;

  /** After this part of a time limit, the search no longer waits for the plain run. */
  private static final double WAITING_SHARE = 0.4;

  /** The search gives up after so many tries that nextpnr does not route, if it has routed none. */
  private static final int MOST_FAILURES = 12;

  /** {@code placement} is there if the build may become the best. */
  private record Finished(Try.Result result, Optional<Placement> placement, double seconds) {}

  private record Running(
      String kind,
      int lane,
      double planned,
      Optional<PlanTree.Choice> choice,
      CompletableFuture<Finished> end) {}

  private final Steps steps;
  private final Timetable times;
  private final Builds builds;
  private final Cancellation user;
  private final Executor threads;
  private final boolean refines;
  private final PlanTree tree;
  private final SplittableRandom random;
  private final List<Running> running = new ArrayList<>();
  private Optional<CompletableFuture<Router.Ended>> plain = Optional.empty();
  private Optional<Base> latest = Optional.empty();
  private int failures;
  private final Set<Arm> failed = EnumSet.noneOf(Arm.class);

  CloseSearch(
      Steps steps,
      Timetable times,
      Builds builds,
      Settings settings,
      boolean refines,
      Cancellation user,
      Executor threads) {
    this.steps = steps;
    this.times = times;
    this.builds = builds;
    this.refines = refines;
    this.user = user;
    this.threads = threads;
    tree =
        new PlanTree(settings.is(Keys.POLICY, "uniform"), settings.real(Keys.TACTIC_EXPLORATION));
    random = new SplittableRandom(settings.number(Keys.SEED) + builds.earlierTries());
  }

  /** {@code earlier} is asked only if the plain run leaves something to do. */
  StopReason run(CompletableFuture<Router.Ended> users, Function<Aims, Earlier> earlier) {
    plain = Optional.of(users);
    await(
        () ->
            plain.isEmpty()
                || times.isPlainOverdue()
                || (!times.counted && times.hasUsed(WAITING_SHARE)));
    times.spendAll(times.placing() + times.routing());
    if (reason().isEmpty()) {
      try {
        open(earlier.apply(builds.aims()));
      } catch (RuntimeException e) {
        fail(Optional.of(Arm.OPTIMIZE), e);
      }
    }
    while (reason().isEmpty() && fill(Optional.empty())) {
      takeOne();
    }
    // No result may be worse than the plain run's, and that may be the only one.
    await(
        () ->
            plain.isEmpty()
                || builds.isMet()
                || (builds.best().isPresent() && times.isPlainOverdue()));
    return reason()
        .orElse(
            !failed.isEmpty() && builds.best().isEmpty()
                ? StopReason.FINISHED
                : times.counted ? StopReason.EFFORT : StopReason.TIME);
  }

  /** A fault costs the tries of its kind, and no result. */
  private void fail(Optional<Arm> arm, RuntimeException fault) {
    Throwable cause =
        fault instanceof CompletionException ? requireNonNull(fault.getCause()) : fault;
    arm.ifPresent(failed::add);
    steps.warn(
        (cause instanceof BadInput ? cause.getMessage() : "internal error: " + cause)
            + "; the search goes on without that kind of try");
  }

  private Optional<StopReason> reason() {
    return Optional.ofNullable(
        user.isCancelled()
            ? StopReason.CANCELLED
            : builds.isMet()
                ? StopReason.TARGET
                : builds.isIncurable() || (builds.best().isEmpty() && failures >= MOST_FAILURES)
                    ? StopReason.FINISHED
                    : times.isLate() ? StopReason.TIME : null);
  }

  private void open(Earlier earlier) {
    if (!builds.best().map(best -> steps.followScripts(builds.aims(), best)).orElse(true)) {
      failed.add(Arm.OPTIMIZE);
      return;
    }
    latest = earlier.base();
    latest.ifPresent(builds::keep);
    if (earlier.recipe().isPresent()) {
      Aims aims = builds.aims();
      Optional<Base> base = latest;
      double seconds = times.routing();
      issue(
          "earlier",
          0,
          Try.of(seconds, () -> steps.routed(aims, List.of(earlier.recipe().get()), base, seconds)),
          Optional.empty());
      drain();
    }
    if (reason().isEmpty() && refines) {
      builds
          .best()
          .filter(any -> builds.placement().isEmpty())
          .ifPresent(best -> builds.learn(steps.learned(builds.aims(), best)));
    }
    if (!builds.aims().wantsSpeed()
        && builds
            .best()
            .filter(best -> builds.aims().shortfall(best.routed()) < SMALL_MISS)
            .isPresent()) {
      round(Arm.REFINE);
    }
    double seconds =
        Math.min(
            OPENING_SHARE * times.left(0),
            (builds.aims().wantsSpeed() ? OPENING_SIZE_FOR_SPEED : OPENING_SIZE)
                * times.searching(0));
    if (reason().isEmpty()
        && latest.isEmpty()
        && standing(0).hasTimeFor(times.placing() + times.routing())) {
      Standing now = standing(0);
      int seed = Arm.seed(random);
      builds.say(
          earlier.other().isPresent()
              ? "optimising the netlist, from what fits of the earlier one"
              : "optimising the netlist");
      CompletableFuture<Base> made =
          CompletableFuture.supplyAsync(
              () -> steps.optimized(now, earlier.other(), seconds, times.lanes(), seed), threads);
      await(() -> made.isDone() || reason().isPresent());
      latest = made.isDone() ? Optional.of(made.join()) : latest;
      latest.ifPresent(builds::keep);
      times.spendAll(seconds);
    }
    if (reason().isEmpty()) {
      fill(Optional.of(Arm.PLACE));
    }
  }

  private void round(Arm arm) {
    if (reason().isEmpty()) {
      fill(Optional.of(arm));
      drain();
    }
  }

  private void drain() {
    while (!running.isEmpty() && reason().isEmpty()) {
      takeOne();
    }
  }

  private Standing standing(int lane) {
    return new Standing(
        builds.aims(),
        builds.best(),
        builds.placement(),
        latest,
        refines,
        times.left(lane),
        times.searching(lane),
        times.placing(),
        times.routing());
  }

  /**
   * Gives each idle lane a try, of one kind or as UCT chooses. Returns whether any is under way.
   */
  private boolean fill(Optional<Arm> only) {
    for (int lane :
        IntStream.range(0, times.lanes())
            .filter(own -> running.stream().noneMatch(other -> other.lane() == own))
            .toArray()) {
      Standing now = standing(lane);
      double[] priors =
          ARMS.stream()
              .mapToDouble(
                  arm ->
                      only.map(arm::equals).orElse(true) && !failed.contains(arm)
                          ? arm.prior(now)
                          : 0)
              .toArray();
      tree.choose(ROOT, priors, false, random)
          .ifPresent(
              choice -> {
                Arm arm = ARMS.get(choice.child);
                issue(arm.word(), lane, arm.plan(now, steps, random.split()), Optional.of(choice));
              });
    }
    return !running.isEmpty();
  }

  private void issue(String kind, int lane, Try planned, Optional<PlanTree.Choice> choice) {
    Aims aims = builds.aims();
    Optional<Routed> best = builds.best().map(Build::routed);
    times.spend(lane, planned.seconds());
    running.add(
        new Running(
            kind,
            lane,
            planned.seconds(),
            choice,
            CompletableFuture.supplyAsync(
                () -> {
                  long began = System.nanoTime();
                  Try.Result result = planned.work().get();
                  return new Finished(
                      result,
                      result
                          .build()
                          .filter(own -> refines && aims.isBetter(own.routed(), best))
                          .flatMap(
                              own ->
                                  steps.learned(
                                      aims.reference().isPresent()
                                          ? aims
                                          : builds.aimsBy(own.routed()),
                                      own)),
                      Router.seconds(began));
                },
                threads)));
  }

  private Optional<Running> next() {
    return running.stream()
        .limit(times.counted ? 1 : running.size())
        .filter(own -> own.end().isDone())
        .findFirst();
  }

  private void takeOne() {
    await(() -> next().isPresent() || reason().isPresent());
    next().filter(any -> !user.isCancelled()).ifPresent(this::takeIn);
  }

  private void takeIn(Running ended) {
    running.remove(ended);
    Finished finished;
    try {
      finished = ended.end().join();
    } catch (CompletionException e) {
      fail(ended.choice().map(choice -> ARMS.get(choice.child)), e);
      finished =
          new Finished(
              new Try.Result(Optional.empty(), Optional.empty()),
              Optional.empty(),
              ended.planned());
    }
    takeIn(ended, finished);
  }

  private void takeIn(Running ended, Finished finished) {
    finished
        .result()
        .optimized()
        .ifPresent(
            base -> {
              latest = Optional.of(base);
              builds.keep(base);
            });
    failures +=
        finished.result().build().isEmpty()
                && finished.result().optimized().map(Base::fits).orElse(true)
            ? 1
            : 0;
    double gain = builds.offer(ended.kind(), finished.result().build(), finished.placement());
    // The opening's gain is that of optimize, and would say nothing of the kind.
    ended
        .choice()
        .ifPresent(
            choice ->
                tree.settle(
                    choice,
                    finished.result().build().flatMap(Build::base).isPresent()
                            && builds.hasJustLeftPlain()
                        ? 0
                        : gain,
                    times.counted ? ended.planned() : finished.seconds()));
  }

  /** Meanwhile it takes the plain run in, when that ends. */
  private void await(BooleanSupplier condition) {
    while (true) {
      plain
          .filter(CompletableFuture::isDone)
          .map(CompletableFuture::join)
          .ifPresent(
              ended -> {
                plain = Optional.empty();
                ended.routed().ifPresent(any -> times.measured(ended.seconds()));
                builds.takePlain(ended);
              });
      if (user.isCancelled() || condition.getAsBoolean()) {
        return;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
    }
  }
}
