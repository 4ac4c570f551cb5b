package dev.canopy.internal.stage;

import dev.canopy.internal.blocks.PlaMap;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.depth.Levels;
import dev.canopy.internal.restructure.tactic.Collapse;
import dev.canopy.internal.restructure.tools.Annealing;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Sharing;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * The search under a block, in {@link Phase}s: first over the functions that always fit; then over
 * all that the block holds, or else for pairs. A long run repeats them in {@link Cycles}.
 */
final class BlockSearch implements Stage {

  private static final double NARROW_SHARE = 0.5;

  /** The part for regions of what the stages before them leave. Pairing resubstitutes too. */
  private static final double REGIONS_SHARE = 0.25;

  /** Logic that can be collapsed gains most by that, and then has few LUTs to pair. */
  private static final double COLLAPSING_SHARE = 0.75;

  private final BlockPlan plan;
  private final List<Aig> variants;
  private final boolean resumed;

  /** The last result of a narrow phase. */
  private Optional<LutNetwork> narrow = Optional.empty();

  /** PLAmap's cover of the design's graph, once it is made. */
  private Optional<Cover> labelled = Optional.empty();

  BlockSearch(BlockPlan plan, List<Aig> variants, boolean resumed) {
    this.plan = plan;
    this.variants = variants;
    this.resumed = resumed;
  }

  @Override
  public String name() {
    return "blocks";
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    if (!resumed && plan.block().hasTerms() && plan.hasWideFunctions() && run.target().isTimed()) {
      offerLabelling(run, incumbent);
    }
    return Cycles.run(run.budget(), incumbent, cycle -> cycle(run, incumbent, cycle));
  }

  /** A short run may end before the wide phase has a cover, and narrow ones are twice as deep. */
  private void offerLabelling(RunState run, Incumbent incumbent) {
    labelling(run)
        .map(cover -> Solution.of(cover, run.target(), run.judge()))
        .ifPresent(incumbent::offerAtAnyPrice);
  }

  private Optional<Cover> labelling(RunState run) {
    labelled =
        labelled.or(
            () ->
                PlaMap.coverInTime(
                    run.subject().aig(), run.target().library(), run.budget()::isOver));
    return labelled;
  }

  private void cycle(RunState run, Incumbent incumbent, Budget cycle) {
    Sharing sharing = Sharing.of(plan.block(), run.design().shell());
    boolean restructures = run.settings().flag(Keys.RESTRUCTURE);
    boolean pairs =
        plan.isDirect()
            && restructures
            && !sharing.isEmpty()
            && incumbent.best().luts() <= Annealing.LARGEST;
    if (plan.hasWideFunctions()) {
      // No narrow phase can go on from a resumed netlist with wide functions.
      if (!resumed || !restructures) {
        narrowPhase(run, incumbent, cycle.part(NARROW_SHARE), Stages::inOrder);
      }
      if (!cycle.limit().isOver()) {
        widePhase(run, incumbent, cycle.part(1), narrow.orElse(incumbent.best().network()));
      }
    } else if (pairs) {
      pairingPhases(run, incumbent, cycle, sharing);
    } else {
      narrowPhase(run, incumbent, cycle.part(1), Stages::inOrder);
    }
  }

  /** The stages that find a structure lose all if they are cut short, so they get no fixed part. */
  private void pairingPhases(RunState run, Incumbent incumbent, Budget cycle, Sharing sharing) {
    double share = Collapse.suits(incumbent.best().network()) ? COLLAPSING_SHARE : REGIONS_SHARE;
    narrowPhase(run, incumbent, cycle.part(1), Stages::beforeClosing);
    LutNetwork start = narrowPhase(run, incumbent, cycle.part(share), Stages::closing);
    if (!cycle.limit().isOver()) {
      RunState own =
          run.phase(run.settings(), plan.narrowLibrary(), cycle.part(1), run.hooks().listener());
      new Cooling(own, Annealing.Goal.ofPairs(sharing))
          .run(run, incumbent, resumed ? incumbent.best().network() : start);
    }
  }

  private LutNetwork narrowPhase(
      RunState run, Incumbent incumbent, Budget part, Function<Stages, List<Stage>> chosen) {
    Phase phase = new Phase(run, incumbent, plan.narrowSettings(), plan.narrowLibrary(), part);
    Optional<LutNetwork> start =
        narrow.or(
            () ->
                Optional.of(incumbent.best().network())
                    .filter(
                        network ->
                            resumed && network.widest() <= phase.own.target().library().k()));
    LutNetwork made;
    if (start.isPresent() && run.settings().flag(Keys.RESTRUCTURE)) {
      made = phase.refine(chosen.apply(Stages.refining()), start.get());
    } else {
      Stages stages =
          Stages.of(phase.own.settings(), new SubjectCovers(phase.own), variants, false);
      made = phase.search(chosen.apply(stages), incumbent.cover());
    }
    narrow = Optional.of(made);
    return made;
  }

  private void widePhase(RunState run, Incumbent incumbent, Budget part, LutNetwork start) {
    Phase phase =
        new Phase(run, incumbent, plan.wideSettings(), Optional.of(plan.wideLibrary()), part);
    if (run.settings().flag(Keys.RESTRUCTURE)) {
      List<Stage> stages = new ArrayList<>(List.of(Stage.of(name(), BlockSearch::recover)));
      stages.addAll(Stages.refining().levels());
      if (labelled.isPresent()) {
        stages.add(catchingUp(incumbent));
      }
      stages.addAll(Stages.refining().closing());
      phase.refine(stages, start);
    } else {
      // Pruning may lose the cuts that simple labelling finds, for any kind of block.
      SubjectCovers covers = new SubjectCovers(phase.own);
      labelling(phase.own)
          .flatMap(covers::firstInTime)
          .ifPresent(cover -> phase.search(List.of(new BoundarySearch(covers, 1)), cover));
    }
  }

  /** Work on a netlist that stays slower than PLAmap's cover would be lost. */
  private Stage catchingUp(Incumbent whole) {
    return Stage.of(
        name(),
        (phase, incumbent) -> {
          incumbent.offerAtAnyPrice(Solution.of(whole.best().network(), phase.target()));
          return StopReason.FINISHED;
        });
  }

  /** Regions would take long to find what one cover of all the logic with wide functions does. */
  private static StopReason recover(RunState run, Incumbent incumbent) {
    Toolkit tools = run.nextTools();
    new Levels(
            run.target(),
            tools,
            run.budget().limit(),
            new SplittableRandom(tools.search().seed()),
            tools.search().threads())
        .recovered(incumbent.best().network())
        .ifPresent(incumbent::offer);
    return StopReason.FINISHED;
  }
}
