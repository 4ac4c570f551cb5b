package dev.canopy.internal.logic.retime;

import dev.canopy.internal.logic.proof.Cosimulation;
import dev.canopy.internal.logic.proof.PortMatching;
import dev.canopy.internal.logic.proof.RuleCheck;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.rules.HeldFlipFlops;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** A {@link Verification} of two designs whose flip-flops may have moved. */
public record RetimingProof(CellPaths.Assumptions assumptions, BooleanSupplier stop) {
  private static final int SIMULATED_CYCLES = 256;

  /** {@code moves} is the record that the result's file has, if any. */
  public Verification of(
      Design original, Design result, Optional<String> moves, boolean byPosition) {
    Optional<Verification> recorded = moves.map(text -> byRecord(original, result, text));
    if (recorded.filter(own -> isProof(own) || own.isOfRule()).isPresent()) {
      return recorded.get();
    }
    Verification plain = Verification.of(original, result, byPosition, assumptions, stop);
    if (isProof(plain)
        || (moves.isEmpty() && PortMatching.pairsState(original, result, byPosition))) {
      return plain;
    }
    try {
      return Cosimulation.difference(
              original.shell(), original.logic(), result.shell(), result.logic(), SIMULATED_CYCLES)
          .map(where -> new Verification(Verdict.DIFFERENT, "different at " + where))
          .or(() -> recorded)
          .orElse(
              undecided(
                  "the designs have other flip-flops, and there is no record of how they moved"));
    } catch (PortMatching.Mismatch e) {
      if (result.shell().cells().stream()
          .flatMap(cell -> cell.annotations().stream())
          .anyMatch(note -> note.name().equals(Cell.ROM_ATTRIBUTE))) {
        return undecided(
            "the second design holds logic in clocked memories, which are not looked into");
      }
      return moves.isEmpty()
          ? plain
          : new Verification(Verdict.DIFFERENT, "different: " + e.getMessage());
    }
  }

  private static boolean isProof(Verification answer) {
    return answer.verdict() == Verdict.EQUIVALENT;
  }

  /** A record that fails shows no difference between the designs. */
  private Verification byRecord(Design original, Design result, String text) {
    RetimingRecord moves;
    try {
      moves = RetimingRecord.parse(text);
    } catch (IllegalArgumentException e) {
      return undecided("the record of the moves cannot be read: " + e.getMessage());
    }
    HardwareRules first = HardwareRules.of(original);
    HardwareRules rules = first;
    Verification answer = new Verification(Verdict.EQUIVALENT, "");
    for (int i = 0; i < moves.steps().size() && isProof(answer); i++) {
      RetimingStep step = moves.steps().get(i);
      Design design = rules.design();
      if (!StepProof.holds(design.shell(), step)) {
        return undecided("the record of the moves does not fit the first design");
      }
      answer =
          Verification.ofStep(rules, withLogic(design, step.before()), false, assumptions, stop);
      Design moved = step.applyTo(design.shell(), i + 1).design();
      // Whether ports are synchronous is the user's knowledge, and no file says it.
      Optional<String> lost = first.lostIn(moved.shell(), HeldFlipFlops.AtPorts.NONE);
      if (isProof(answer) && lost.isPresent()) {
        return RuleCheck.broken(lost.get()).orElseThrow();
      }
      rules = lost.isPresent() ? rules : rules.movedTo(moved);
    }
    answer = isProof(answer) ? Verification.of(rules, result, false, assumptions, stop) : answer;
    return answer.verdict() == Verdict.DIFFERENT && !answer.isOfRule()
        ? undecided("the record of the moves does not fit these designs")
        : answer;
  }

  private static Design withLogic(Design design, LutNetwork logic) {
    return new Design(design.shell(), GateGraph.of(logic), List.of(), List.of());
  }

  private static Verification undecided(String cause) {
    return new Verification(Verdict.UNDECIDED, "undecided: " + cause);
  }
}
