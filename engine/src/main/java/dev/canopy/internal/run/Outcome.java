package dev.canopy.internal.run;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.restructure.remote.Account;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.search.StopReason;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.HdrHistogram.Histogram;

/**
 * All that a run leaves behind.
 *
 * @param figures area, delay and the like under a LUT library; empty without one
 * @param curve the best LUT count each time that it changed
 * @param latency nanoseconds per rollout
 * @param verification present if the settings ask for it
 * @param front from the fastest netlist to the smallest; empty unless it was asked for
 * @param effort the counted work that it spent
 * @param earlierRollouts those of the runs that this one resumed
 */
public record Outcome(
    String circuit,
    MappedDesign mapped,
    Settings settings,
    Map<String, Double> figures,
    Start start,
    OptionalInt lowerBound,
    long rollouts,
    long earlierRollouts,
    double effort,
    double seconds,
    double searchSeconds,
    StopReason reason,
    List<Curve.Point> curve,
    Histogram latency,
    List<Gain> gains,
    Judge.Tally proofs,
    Optional<Verification> verification,
    List<FrontPoint> front,
    Optional<Account.Statement> cluster) {
  /** The netlist that the run began with. */
  public record Start(int luts, int depth, Map<String, Double> figures) {}

  /** A netlist of the front, and where it was written. */
  public record FrontPoint(Path file, int luts, int depth, Map<String, Double> figures) {}

  /** What a stage, or a tactic within one, saved: in LUTs, or in a library's area. */
  public record Gain(String name, String stage, double gain, double seconds, long attempts) {}

  /** Whether no step was disproved, and any verification ended in a proof. */
  public boolean isClean() {
    return reason != StopReason.FAULT
        && verification.map(answer -> answer.verdict() == Verdict.EQUIVALENT).orElse(true);
  }
}
