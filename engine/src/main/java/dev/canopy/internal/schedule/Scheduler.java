package dev.canopy.internal.schedule;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.restructure.live.KeptLuts;
import dev.canopy.internal.restructure.schedule.PlanTree;
import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.restructure.shape.Arithmetic;
import dev.canopy.internal.restructure.shape.Multiplexers;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Issues the jobs of one cycle, each of the {@link Kind} that UCT chooses, and takes their results
 * in. Jobs on parts run side by side, and each lane asks for its next one in its turn. When the
 * choice is for all the logic, the lanes end and the calling thread runs that job.
 */
final class Scheduler {
  private static final List<String> ROOT = List.of("kind");

  /** The least work for each LUT that passes between two jobs of a spaced kind. */
  private static final double LEAST_REST = 2.5e-4;

  /** {@code part} is what runs, if the kind is a {@link Kind.Part}. */
  private record Job(PlanTree.Choice choice, Optional<LongSupplier> part) {}

  private final Search search;
  private final List<Kind> kinds;
  private final Budget cycle;
  private final Budget open;
  private final Settings settings;
  private final PlanTree tree;
  private final SplittableRandom random;
  private final int[] jobs;
  private final double[] restsUntil;

  /**
   * A spaced kind also waits for a rollout of another, or it could repeat for ever with nothing
   * else to do.
   */
  private final long[] nextRollout;

  private Track track;
  private Solution best;
  private boolean arithmetic;
  private boolean foldable;
  private boolean hasKeptLuts;
  private double affordable;
  private @Nullable LiveTrack live;

  /**
   * The job that the calling thread has chosen for the first lane, and the one that a lane has
   * chosen for it.
   */
  private @Nullable Job firstPart;

  private @Nullable Job nextWhole;

  /**
   * The jobs that the tree chose freely and that are under way. The first of them get a fair try
   * before any call.
   */
  private final Set<Job> firstJobs = new HashSet<>();

  private boolean anyEnded;
  private boolean looked;
  private long idleRollouts;

  /**
   * A kind's first job may start at any time of the {@code cycle}, and later ones in its {@code
   * open} part.
   */
  Scheduler(Search search, List<Kind> kinds, Budget cycle, Budget open) {
    this.search = search;
    this.kinds = kinds;
    this.cycle = cycle;
    this.open = open;
    track = search.track();
    best = track.incumbent().best();
    settings = track.run().settings();
    tree =
        new PlanTree(settings.is(Keys.POLICY, "uniform"), settings.real(Keys.TACTIC_EXPLORATION));
    random = new SplittableRandom(track.run().nextSearch().seed());
    jobs = new int[kinds.size()];
    restsUntil = new double[kinds.size()];
    nextRollout = new long[kinds.size()];
  }

  StopReason run() {
    StopReason reason = settled();
    while (reason == null) {
      lookAtTrack();
      Job job = nextWhole != null ? nextWhole : issue(this::firstWorker, kind -> true);
      nextWhole = null;
      if (job == null) {
        return Objects.requireNonNullElse(open.limit().reason(), StopReason.FINISHED);
      }
      StopReason own =
          search.booking(
              kind(job).name(), () -> job.part().isPresent() ? runParts(job) : runWhole(job));
      reason = own == StopReason.FINISHED ? settled() : own;
    }
    return reason;
  }

  /** Why there is nothing more to search for, or null. */
  private @Nullable StopReason settled() {
    StopReason reason = search.settled(cycle);
    Solution found = search.track().incumbent().best();
    if (reason == null
        && live != null
        && found.luts() <= fewestLuts()
        && found.price().isAllowed()) {
      return StopReason.OPTIMAL;
    }
    return reason == null && idleRollouts >= cycle.stall() ? StopReason.STALL : reason;
  }

  /** One LUT is the fewest that any logic needs, but in a library two small ones may cost less. */
  private int fewestLuts() {
    return track.run().target().spec().isEmpty() ? 1 : 0;
  }

  private void lookAtTrack() {
    if (!track.equals(search.track()) || (live != null && !live.isCurrent())) {
      live = null;
    }
    track = search.track();
    best = track.incumbent().best();
    // A netlist near the border would otherwise change its class from job to job.
    if (!looked && settings.flag(Keys.RESTRUCTURE)) {
      looked = true;
      arithmetic = Arithmetic.isRichIn(best.network());
      foldable = Multiplexers.areFoldableIn(best.network(), track.run().target().library());
    }
    hasKeptLuts = !track.kept().equals(KeptLuts.NONE);
    affordable = settings.real(PlanKeys.REACH) * cycle.size();
  }

  private LiveTrack live() {
    live = live == null ? new LiveTrack(track, open, tree) : live;
    return live;
  }

  /**
   * None while a cluster's cores take the parts. The first job is then an empty one, which only
   * starts them.
   */
  private Optional<RegionWorker> firstWorker() {
    RegionSearch regions = live().regions;
    return Optional.of(regions.first()).filter(worker -> !regions.isRelieved(worker));
  }

  private Kind kind(Job job) {
    return kinds.get(job.choice().child);
  }

  private Situation situation() {
    RegionSearch regions = live == null ? null : live.regions;
    return new Situation(
        track,
        best,
        arithmetic,
        foldable,
        hasKeptLuts,
        regions == null ? best.luts() : regions.live().luts(),
        regions == null ? 1 : regions.searchers(),
        regions != null && regions.coresUp() > 0,
        affordable,
        cycle.used() * cycle.cores());
  }

  private double prior(int index, Situation now) {
    Kind kind = kinds.get(index);
    double prior = kind.prior(now);
    if (prior == 0 || !(kind instanceof Kind.Whole whole)) {
      return now.best().price().isAllowed() && !open.limit().isOver() ? prior : 0;
    }

    boolean rested =
        whole.recurrence() != Kind.Whole.Recurrence.ONCE
            && now.work() >= restsUntil[index]
            && cycle.spent() >= nextRollout[index]
            && !open.limit().isOver();
    return (isFirstJob(index) || rested) && whole.cost(now) <= now.affordable() ? prior : 0;
  }

  private boolean isFirstJob(int index) {
    return jobs[index] == 0
        && kinds.get(index) instanceof Kind.Whole whole
        && whole.recurrence() != Kind.Whole.Recurrence.OFTEN;
  }

  /** Null if no kind that is admitted has anything to do. */
  private @Nullable Job issue(Supplier<Optional<RegionWorker>> worker, Predicate<Kind> admitted) {
    Step.JOB.spend(1);
    Situation now = situation();
    double[] priors =
        IntStream.range(0, kinds.size())
            .mapToDouble(index -> admitted.test(kinds.get(index)) ? prior(index, now) : 0)
            .toArray();
    // What is due by its share of the work waits for the jobs that find a structure.
    if (IntStream.range(0, priors.length)
        .anyMatch(index -> priors[index] > 0 && isFirstJob(index))) {
      Arrays.setAll(priors, index -> priors[index] == PlanTree.DUE ? 0 : priors[index]);
    }
    while (true) {
      PlanTree.Choice choice = tree.choose(ROOT, priors, false, random).orElse(null);
      if (choice == null) {
        return null;
      }
      if (!(kinds.get(choice.child) instanceof Kind.Part part)) {
        return new Job(choice, Optional.empty());
      }
      Optional<LongSupplier> taken =
          worker.get().map(own -> part.take(own, now)).orElse(Optional.of(() -> 0));
      if (taken.isPresent()) {
        return new Job(choice, taken);
      }
      tree.reward(choice, 0, 0);
      priors[choice.child] = 0;
    }
  }

  private StopReason runWhole(Job job) {
    int index = job.choice().child;
    Kind.Whole kind = (Kind.Whole) kind(job);
    Situation now = situation();
    double began = cycle.used();
    long rollouts = cycle.spent();
    StopReason reason =
        kind.run(new Assignment(search, now, cycle, open, jobs[index]++, this::live));
    if (!track.equals(search.track())) {
      // On another design every other kind may gain again.
      int own = jobs[index];
      Arrays.fill(jobs, 0);
      Arrays.fill(restsUntil, 0);
      jobs[index] = own;
    }
    looked &= kind.recurrence() != Kind.Whole.Recurrence.ONCE || !track.groundwork().isOver();
    double gain =
        track.run().target().gain(best.price(), search.track().incumbent().best().price());
    int cores = Math.max(cycle.cores(), now.onCluster() ? now.searchers() : 0);
    tree.reward(job.choice(), gain, (cycle.used() - began) * cores);
    if (kind.recurrence() == Kind.Whole.Recurrence.SPACED) {
      double work = cycle.used() * cycle.cores();
      double rest =
          Math.min(
              (settings.real(PlanKeys.SPACING) - 1) * work,
              (work - began * cycle.cores()) / settings.real(PlanKeys.RETRY_SHARE));
      restsUntil[index] = work + Math.max(rest, LEAST_REST * now.luts());
      nextRollout[index] = cycle.spent() + 1;
    }
    boolean mayStall = kind.recurrence() == Kind.Whole.Recurrence.OFTEN;
    idleRollouts = gain > 0 ? 0 : idleRollouts + (mayStall ? cycle.spent() - rollouts : 0);
    return reason;
  }

  private StopReason runParts(Job first) {
    firstPart = first;
    anyEnded = false;
    firstJobs.add(first);
    live().run(this::step);
    return StopReason.FINISHED;
  }

  private boolean step(RegionWorker worker) {
    RegionSearch regions = live().regions;
    Job job = regions.inTurn(() -> Optional.ofNullable(nextPart(worker, regions))).orElse(null);
    if (job == null) {
      return false;
    }
    double meter = worker.meter();
    long rollouts = worker.rollouts();
    long gain = job.part().orElseThrow().getAsLong();
    double work = worker.meter() - meter + 1e-9;
    return regions.inTurn(() -> takeIn(job, gain, work, worker.rollouts() - rollouts, regions));
  }

  private synchronized @Nullable Job nextPart(RegionWorker worker, RegionSearch regions) {
    Job job = firstPart;
    if (job != null && worker.equals(regions.first())) {
      firstPart = null;
      return job;
    }
    if (regions.hasEnded()) {
      return null;
    }
    Situation now = situation();
    Predicate<Kind> parts =
        kind ->
            kind instanceof Kind.Part
                && (!regions.isRelieved(worker) || kind.prior(now) == PlanTree.DUE);
    job =
        nextWhole == null && !regions.isRelieved(worker)
            ? issue(() -> Optional.of(worker), kind -> true)
            : null;
    if (job != null && job.part().isPresent()) {
      if (!anyEnded) {
        firstJobs.add(job);
      }
      return job;
    }
    nextWhole = job != null ? job : nextWhole;
    if (nextWhole != null && firstJobs.isEmpty()) {
      regions.call();
      return null;
    }
    return issue(() -> Optional.of(worker), parts);
  }

  private synchronized boolean takeIn(
      Job job, long gain, double work, long rollouts, RegionSearch regions) {
    tree.reward(job.choice(), (double) gain, work);
    firstJobs.remove(job);
    anyEnded |= rollouts > 0;
    idleRollouts = gain > 0 ? 0 : idleRollouts + rollouts;
    long enough =
        Math.max(fewestLuts(), settings.isSet(Keys.TARGET) ? settings.number(Keys.TARGET) : 0);
    if ((nextWhole != null && firstJobs.isEmpty())
        || idleRollouts >= cycle.stall()
        || regions.live().luts() <= enough) {
      regions.call();
    }
    return true;
  }
}
