package dev.canopy.internal.stage;

import dev.canopy.Listener;
import dev.canopy.Progress;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.targets.LibrarySpec;
import java.util.List;
import java.util.Optional;

/**
 * A run within another, with a target or a design of its own. Its progress and results go to the
 * whole.
 */
final class Phase implements Listener, Incumbent.Store {
  final RunState own;

  private final RunState whole;
  private final Incumbent incumbent;
  private final Optional<Retimed> retimed;

  Phase(
      RunState whole,
      Incumbent incumbent,
      Settings settings,
      Optional<LibrarySpec> library,
      Budget part) {
    this.whole = whole;
    this.incumbent = incumbent;
    retimed = Optional.empty();
    own = whole.phase(settings, library, part, this);
  }

  /** One on the design after some moves, if there are any. */
  Phase(
      RunState whole,
      Incumbent incumbent,
      Settings settings,
      Optional<Retimed> retimed,
      Subject subject,
      Budget part) {
    this.whole = whole;
    this.incumbent = incumbent;
    this.retimed = retimed;
    own =
        whole.phase(
            retimed.map(Retimed::target).orElse(whole.target()).rules(),
            subject,
            settings,
            retimed.map(Retimed::target).orElse(whole.target()).spec(),
            part,
            this);
  }

  /**
   * The settings for a phase that works towards a limit on depth, but may end without meeting it.
   */
  static Settings withDepthAsPeriod(Settings settings) {
    return settings.isSet(Keys.DEPTH)
        ? settings.with(Keys.PERIOD, settings.text(Keys.DEPTH)).with(Keys.DEPTH, "none")
        : settings;
  }

  /** Goes on from a netlist of any structure. */
  LutNetwork refine(List<Stage> stages, LutNetwork start) {
    return run(stages, incumbent.cover(), Solution.of(start, own.target()));
  }

  /** Runs the usual stages from a first cover of its own. */
  LutNetwork afresh(List<Aig> variants) {
    SubjectCovers covers = new SubjectCovers(own);
    return search(Stages.of(own.settings(), covers, variants, false).inOrder(), covers.first());
  }

  /** Goes on from a cover of the subject graph. */
  LutNetwork search(List<Stage> stages, Cover cover) {
    return run(stages, cover, Solution.of(cover, own.target(), own.judge()));
  }

  /** The whole is offered the result even if a stage fails. */
  LutNetwork run(List<Stage> stages, Cover cover, Solution start) {
    Incumbent best = new Incumbent(own, this, cover, start);
    try {
      if (!stages.isEmpty() && !own.budget().limit().isOver()) {
        whole.searching(() -> Sequence.run(stages, own, best));
      }
    } finally {
      incumbent.offer(forWhole(best.best()));
    }
    return best.best().network();
  }

  private Solution forWhole(Solution solution) {
    LutNetwork network = solution.network();
    return retimed
        .map(moved -> moved.solution(network))
        .orElseGet(() -> Solution.of(network, solution.literals(), whole.target()));
  }

  @Override
  public void progress(Progress progress) {
    incumbent.reportProgress();
  }

  @Override
  public void warning(String message) {
    incumbent.warn(message);
  }

  @Override
  public boolean isDue() {
    return incumbent.isSaveDue();
  }

  @Override
  public void saveOrWarn(Solution best, Cover cover) {
    incumbent.preview(forWhole(best));
    incumbent.save();
  }
}
