package dev.canopy.internal.device;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.format.json.ModuleFile;
import dev.canopy.internal.restructure.schedule.Ledger;
import dev.canopy.internal.search.StopReason;
import java.util.List;
import java.util.Optional;

/**
 * All that {@code optimize} leaves behind.
 *
 * @param netlist the result's file
 * @param gains what each kind of work brought, in cells of equal worth
 * @param verification present if the settings ask for it
 */
public record OptimizeOutcome(
    String circuit,
    ModuleFile netlist,
    NetlistFigures before,
    NetlistFigures after,
    Settings settings,
    double effort,
    double seconds,
    StopReason reason,
    List<Ledger.Entry> gains,
    Optional<Verification> verification) {
  /** Whether no step was disproved, and any verification ended in a proof. */
  public boolean isClean() {
    return reason != StopReason.FAULT
        && verification.map(answer -> answer.verdict() == Verdict.EQUIVALENT).orElse(true);
  }
}
