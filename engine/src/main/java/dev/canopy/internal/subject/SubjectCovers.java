package dev.canopy.internal.subject;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutEnumerator;
import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.Extraction;
import dev.canopy.internal.cover.LibraryStart;
import dev.canopy.internal.cover.WeightedFlow;
import dev.canopy.internal.cover.classic.DagMap;
import dev.canopy.internal.cover.classic.DaoMap;
import dev.canopy.internal.cover.classic.Tiling;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import java.util.BitSet;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The cuts and the first cover of the subject graph, under the run's target. */
public final class SubjectCovers {
  /**
   * The budget by which one-pass mappers size their cut sets, so that they never depend on time.
   */
  private static final double ONE_PASS_CORE_SECONDS = 20;

  /** Asking whether a cut fits a block takes far longer than finding it. */
  private static final int WIDE_CUTS = 48;

  private final RunState run;
  private final Settings settings;
  private final Target target;
  private final Aig aig;

  /** Labels give the least depth; the least delay of a library comes from its cuts alone. */
  private final @Nullable DepthLabels labels;

  private @Nullable CutSet libraryCuts;

  /** Under the estimate of the run's target. */
  public static SubjectCovers of(RunState run) {
    return new SubjectCovers(run, run.targets().estimate(run.target()));
  }

  public SubjectCovers(RunState run, Target target) {
    this.run = run;
    settings = run.settings();
    this.target = target;
    aig = run.subject().aig();
    target.spec().ifPresent(spec -> spec.checkFits(aig, target.timing()));
    labels = target.spec().isEmpty() ? DepthLabels.of(aig, target.library().k()) : null;
  }

  /** Only without a library, as is {@link #depthLimit}. */
  public DepthLabels labels() {
    return requireNonNull(labels);
  }

  public int depthLimit() {
    return target.delayLimit(labels().depth(aig));
  }

  /** The cover that a run starts from. For the one-pass mappers it is also the last. */
  public Cover first() {
    return run.targets().costing().firstCover(run).orElseGet(this::firstByAlgorithm);
  }

  private Cover firstByAlgorithm() {
    if (labels == null) {
      return firstUnderLibrary();
    }
    Supplier<CutSet> richCuts =
        () ->
            plainCuts(
                Plans.richCutLimit(settings, target.library().k(), aig, ONE_PASS_CORE_SECONDS));
    String algorithm = settings.text(Keys.ALGORITHM);
    int k = labels.k();
    return switch (algorithm.equals("mcts") && settings.is(Keys.METHOD, "paper")
        ? "areaflow"
        : algorithm) {
      case "areaflow" -> WeightedFlow.plain(richCuts.get(), depthLimit());
      case "daomap" ->
          DaoMap.cover(richCuts.get(), depthLimit(), settings.integer(Keys.DAOMAP_PASSES));
      case "flowmap" -> new Cover(aig, labels::largestVolumeCut);
      case "dagmap" ->
          DagMap.cover(
              aig, k, DagMap.Packing.valueOf(settings.text(Keys.PACKING).toUpperCase(Locale.ROOT)));
      case "tree" -> Tiling.trees(aig, k);
      case "tiling" -> Tiling.duplicationFree(aig, k);
      default -> {
        CutSet cuts = plainCuts(Plans.startCutLimit(settings, aig));
        // With no further passes, every LUT is at its least depth, which is Tmap's rule.
        yield settings.is(Keys.EXACT_RULE, "tmap")
            ? AreaRecovery.cover(cuts, PortTimes.within(labels.depth(aig)), 0, 0)
            : AreaRecovery.cover(
                cuts,
                PortTimes.within(depthLimit()),
                settings.integer(Keys.FLOW_PASSES),
                settings.integer(Keys.EXACT_PASSES));
      }
    };
  }

  /**
   * A first cover under a library without timed cells, unless the budget ends first. The guide's
   * cuts are among its choices.
   */
  public Optional<Cover> firstInTime(Cover guide, BooleanSupplier stop) {
    libraryCuts = enumerate(target.times(PortTimes.NEVER), guide, stop).orElse(null);
    return Optional.ofNullable(libraryCuts)
        .map(cuts -> LibraryStart.of(target, target::times, cuts, stop));
  }

  private CutSet plainCuts(int limit) {
    return CutEnumerator.enumerate(aig, labels(), Plans.cuts(settings, target, limit));
  }

  /**
   * When timed cells answer depends on the cover, so with them it is made again until it gains no
   * more.
   */
  private Cover firstUnderLibrary() {
    BooleanSupplier stop = run.budget()::isOver;
    libraryCuts = enumerate(target.times(PortTimes.NEVER), null, () -> false).orElseThrow();
    Cover best = LibraryStart.of(target, target::times, libraryCuts, stop);
    for (boolean gained = !target.timing().arcs().isEmpty() && target.isTimed();
        gained && !stop.getAsBoolean(); ) {
      LutNetwork network = Extraction.network(best);
      libraryCuts = null;
      CutSet cuts =
          enumerate(target.timesAround(network, PortTimes.NEVER), null, () -> false).orElseThrow();
      Cover next = best;
      for (boolean hurried : new boolean[] {false, true}) {
        // Hurried, each cell's inputs come as early as they can, whether or not that turns out to
        // matter.
        Cover other =
            LibraryStart.of(
                target, delay -> hurry(target.timesAround(network, delay), hurried), cuts, stop);
        next =
            target.precedes(
                    target.price(Extraction.network(other)), target.price(Extraction.network(next)))
                ? other
                : next;
      }
      gained = !next.equals(best);
      best = next;
    }
    return best;
  }

  private PortTimes hurry(PortTimes times, boolean hurried) {
    BitSet sinks = new BitSet();
    target.timing().arcs().forEach(arc -> sinks.set(arc.sink(), hurried));
    return times.dueAtOnce(sinks);
  }

  /**
   * The least delay needs many cuts, and labelling each with its true delay costs twice what a
   * plain one does.
   */
  private Optional<CutSet> enumerate(PortTimes times, @Nullable Cover guide, BooleanSupplier stop) {
    int limit =
        target.library().isChoosy() && !settings.isSet(Keys.CUT_LIMIT)
            ? WIDE_CUTS
            : Plans.richCutLimit(
                settings,
                Math.min(8, target.library().k()),
                aig,
                Math.max(ONE_PASS_CORE_SECONDS, run.budget().size()) / 2);
    return CutEnumerator.enumerate(
        aig, target.library(), times, Plans.cuts(settings, target, limit), guide, stop);
  }

  /**
   * What to search from the incumbent's cover: as many cuts as {@code coreSeconds} allow, and the
   * times to keep. Nothing on a stop. It keeps no reference to the cuts.
   */
  public Optional<Problem> problem(Incumbent incumbent, double coreSeconds) {
    Cover cover = incumbent.cover();
    BooleanSupplier stop = run.budget()::isOver;
    if (labels != null) {
      CutOptions options =
          Plans.cuts(
              settings,
              target,
              Plans.richCutLimit(settings, target.library().k(), aig, coreSeconds));
      return CutEnumerator.enumerate(aig, labels, options, cover, stop)
          .map(cuts -> new Problem(cuts, PortTimes.within(depthLimit())));
    }
    Solution best = incumbent.best();
    PortTimes times =
        target.timesAround(
            best.network(), target.wantsLeastDelay() ? best.price().delay() : PortTimes.NEVER);
    Optional<CutSet> cuts =
        Optional.ofNullable(libraryCuts).or(() -> enumerate(times, cover, stop));
    libraryCuts = null;
    // A cover is never faster than its netlist, and where it is slower it keeps its own times.
    return cuts.map(
        found ->
            new Problem(
                found,
                times.isTimed()
                    ? times.dueAt(aig, cover.arrivals(times, target.library()))
                    : times));
  }
}
