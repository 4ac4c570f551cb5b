package dev.canopy.internal.schedule;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.KeptLuts;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.subject.SubjectCovers;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The netlist that the kinds of work improve, with the target by area under which they do. For the
 * thread that called the mapper.
 */
public final class Track {
  private final RunState run;
  private final Incumbent incumbent;
  private final Optional<Retimed> retimed;
  private Groundwork groundwork;
  private @Nullable SubjectCovers covers;
  private KeptLuts kept = KeptLuts.NONE;
  private @Nullable LutNetwork keptIn;

  /** {@code covers} are those of the run's subject and target, if they are at hand. */
  Track(
      RunState run,
      Incumbent incumbent,
      Optional<Retimed> retimed,
      Groundwork groundwork,
      @Nullable SubjectCovers covers) {
    this.run = run;
    this.incumbent = incumbent;
    this.retimed = retimed;
    this.groundwork = groundwork;
    this.covers = covers;
  }

  public RunState run() {
    return run;
  }

  public Incumbent incumbent() {
    return incumbent;
  }

  public LutNetwork network() {
    return incumbent.best().network();
  }

  /** The design that it is for, if not the search's own. */
  public Optional<Retimed> retimed() {
    return retimed;
  }

  public Groundwork groundwork() {
    return groundwork;
  }

  void endGroundwork() {
    groundwork = Groundwork.done();
  }

  public SubjectCovers covers() {
    covers = covers == null ? new SubjectCovers(run, run.target()) : covers;
    return covers;
  }

  /** Those that the present netlist has, unless it misses a limit. */
  public KeptLuts kept() {
    if (!network().equals(keptIn)) {
      keptIn = network();
      kept =
          run.lineage()
              .to(network())
              .step()
              .filter(any -> retimed.isEmpty() && incumbent.best().price().isAllowed())
              .map(KeptLuts::of)
              .filter(own -> !own.in(network()).isEmpty())
              .orElse(KeptLuts.NONE);
    }
    return kept;
  }
}
