package dev.canopy.internal.cost;

import dev.canopy.internal.blocks.BlockPacker;
import dev.canopy.internal.blocks.PlaMap;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.kind.Cooling;
import dev.canopy.internal.kind.Kinds;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.restructure.depth.Levels;
import dev.canopy.internal.restructure.tools.Annealing;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Costing;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.subject.SubjectCovers;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.Cost;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.Packer;
import dev.canopy.internal.targets.Sharing;
import dev.canopy.internal.targets.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Logic blocks: the usual work on the functions that always fit, and then either on all that the
 * block holds, or for pairs.
 */
public final class BlockCosting implements Costing, Kind.Closing {
  private static final double LABELLING_PRIOR = 14;
  private static final double RECOVERING_PRIOR = 12;

  /** Just below that of levels. */
  private static final double CATCHING_UP_PRIOR = 4.5;

  private final Block block;
  private final Packer packer;
  private final Settings settings;

  private BlockCosting(Block block, Settings settings) {
    this.block = block;
    this.settings = settings;
    packer = new BlockPacker(block);
  }

  static Optional<Costing> of(Design design, Settings checked) {
    return Plans.block(checked)
        .map(
            block -> {
              Settings settings = SettingsCheck.forBlock(checked, block);
              OutputFormat.checkPackable(design.shell());
              return new BlockCosting(block, settings);
            });
  }

  /** The target under which a netlist counts as so many blocks. */
  public static Target target(Target ofLuts, Packer packer) {
    return ofLuts.with(
        Optional.of(packer.library(packer.block().widest())), packer, ofLuts.objective());
  }

  @Override
  public Settings completed(Settings checked) {
    return settings;
  }

  @Override
  public Target target(Target ofLuts) {
    return target(ofLuts, packer);
  }

  /** The functions that always fit; or plain LUTs, if blocks are only packed at the end. */
  @Override
  public Target estimate(Target target) {
    Objective objective = target.objective();
    if (SettingsCheck.searchesBlocks(settings)) {
      return target.with(
          Optional.of(packer.library(settings.integer(Keys.K))),
          Cost.AREA,
          hasWideFunctions() ? objective.withLimitAsPeriod() : objective);
    }
    LibrarySpec wide = target.spec().orElseThrow();
    return target.with(
        Optional.empty(),
        Cost.AREA,
        objective.converted(time -> Math.floorDiv(wide.units(time), block.delay())));
  }

  private boolean hasWideFunctions() {
    return SettingsCheck.searchesBlocks(settings) && block.widest() > settings.integer(Keys.K);
  }

  @Override
  public Optional<Cover> firstCover(RunState run) {
    return settings.is(Keys.ALGORITHM, "plamap") && run.target().packer().isPresent()
        ? Optional.of(PlaMap.cover(run.subject().aig(), run.target().library()))
        : Optional.empty();
  }

  @Override
  public List<Kind> kinds() {
    if (!SettingsCheck.takesBudget(settings)) {
      return List.of();
    }
    return block.hasTerms() && hasWideFunctions()
        ? List.of(Kind.once(name(), LABELLING_PRIOR, BlockCosting::offerLabelling), this)
        : List.of(this);
  }

  /**
   * A short run may end before it has a cover by wide functions, and narrow ones are twice as deep.
   */
  private static void offerLabelling(Assignment job) {
    RunState run = job.search().run();
    if (job.groundwork().graphCompetes && run.target().isTimed()) {
      PlaMap.coverInTime(run.subject().aig(), run.target().library(), job.budget()::isOver)
          .map(cover -> Solution.of(cover, run.target(), run.judge()))
          .ifPresent(job.search().result()::offerAtAnyPrice);
    }
  }

  @Override
  public String name() {
    return "blocks";
  }

  @Override
  public double share(Search search, Budget cycle) {
    if (hasWideFunctions()) {
      // No work on narrow functions can go on from a netlist with wide ones.
      return search.isFresh() || !settings.flag(Keys.RESTRUCTURE)
          ? settings.real(PlanKeys.CLOSING_SHARE)
          : 1;
    }
    boolean pairs =
        SettingsCheck.searchesBlocks(settings)
            && settings.flag(Keys.RESTRUCTURE)
            && !sharing(search).isEmpty();
    return pairs ? settings.real(PlanKeys.CLOSING_SHARE) : 0;
  }

  private Sharing sharing(Search search) {
    return Sharing.of(block, search.track().run().design().shell());
  }

  @Override
  public void run(Search search, Budget part) {
    Target target = search.trueTarget();
    LutNetwork start =
        search.resultOnTrack().filter(any -> !search.isFresh()).orElse(search.track().network());
    if (!hasWideFunctions() && start.gateCount() > Annealing.LARGEST) {
      search.run(Kinds.ofLogic(settings), part);
    } else if (!hasWideFunctions()) {
      new Cooling(estimate(target), Annealing.Goal.ofPairs(sharing(search)))
          .run(search, part, start);
    } else if (!part.limit().isOver()) {
      widen(search, target.with(target.spec(), Cost.AREA, target.objective()), start, part);
    }
  }

  private void widen(Search search, Target wide, LutNetwork start, Budget part) {
    List<Kind> kinds = new ArrayList<>(Kinds.ofLogic(settings));
    Optional<Search> inner;
    if (settings.flag(Keys.RESTRUCTURE)) {
      kinds.add(Kind.once(name(), RECOVERING_PRIOR, BlockCosting::recover));
      // Work on a netlist that stays slower than PLAmap's cover would be lost.
      kinds.add(
          Kind.once(
              name(),
              CATCHING_UP_PRIOR,
              job ->
                  search
                      .resultOnTrack()
                      .filter(any -> block.hasTerms() && wide.isTimed())
                      .ifPresent(
                          best -> job.incumbent().offerAtAnyPrice(Solution.of(best, wide)))));
      inner =
          Optional.of(
              search.aside(wide, search.track().incumbent().cover(), Solution.of(start, wide)));
    } else {
      // Pruning may lose the cuts that simple labelling finds, for any kind of block.
      RunState run = search.track().run();
      inner =
          PlaMap.coverInTime(run.subject().aig(), wide.library(), part::isOver)
              .flatMap(guide -> new SubjectCovers(run, wide).firstInTime(guide, part::isOver))
              .map(cover -> search.aside(wide, cover, Solution.of(cover, wide, run.judge())));
    }
    inner.ifPresent(
        own -> {
          try {
            own.run(kinds, part);
          } finally {
            search.offer(own.result().best());
          }
        });
  }

  /** Regions would take long to find what one cover of all the logic with wide functions does. */
  private static void recover(Assignment job) {
    Toolkit tools = job.run().nextTools();
    new Levels(
            job.run().target(),
            tools,
            job.budget().limit(),
            new SplittableRandom(tools.search().seed()),
            tools.search().threads())
        .recovered(job.now().best().network())
        .ifPresent(job.incumbent()::offer);
  }
}
