package dev.canopy.internal.logic.retime;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.logic.proof.Cosimulation;
import dev.canopy.internal.logic.proof.PortMatching;
import dev.canopy.internal.logic.proof.RuleCheck;
import dev.canopy.internal.logic.proof.StandIn;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.format.RecordText;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.rules.HeldFlipFlops;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * A {@link Verification} of two designs whose flip-flops may have moved, or whose arithmetic may
 * have been rebuilt.
 */
public record RetimingProof(CellPaths.Assumptions assumptions, BooleanSupplier stop) {
  private static final int SIMULATED_CYCLES = 256;

  /** {@code moves} is the record that the result's file has, if any. */
  public Verification of(
      Design original, Design result, Optional<String> moves, boolean byPosition) {
    return of(
        original,
        result,
        new StandIn(
            rebuilding(moves).flatMap(step -> StandIn.of(original, step, stop)), Optional.empty()),
        moves.filter(RetimingProof::mayRetime),
        byPosition);
  }

  /**
   * The same for the result's file. The first file may have a record too, since it may be the
   * rebuilt one.
   */
  public Verification ofFile(
      Design original,
      Optional<String> firstMoves,
      Design result,
      byte[] file,
      boolean byPosition) {
    Optional<String> moves = RecordText.find(file);
    Optional<Rebuilding> step = rebuilding(moves);
    Optional<LutNetwork> first = step.flatMap(own -> StandIn.of(original, own, stop));
    Optional<LutNetwork> second =
        rebuilding(firstMoves)
            .filter(own -> first.isEmpty() && StandIn.startsAt(own, result, original))
            .flatMap(own -> StandIn.of(result, own, stop));
    StandIn standIn =
        step.filter(own -> !own.lemmas().isEmpty())
            .flatMap(any -> first)
            .flatMap(
                rows ->
                    luts(result, file)
                        .filter(own -> own.inputs() == rows.inputs())
                        .map(own -> StandIn.sharing(rows, own)))
            .orElse(new StandIn(first, second));
    return of(original, result, standIn, moves.filter(RetimingProof::mayRetime), byPosition);
  }

  /**
   * A design's logic as the LUTs that its file has. The same reader gives both, and simulation
   * guards against another file.
   */
  private static Optional<LutNetwork> luts(Design design, byte[] file) {
    try {
      return Optional.of(GivenLuts.read("", file, true, Limits.WIDEST_LUT).mapped())
          .filter(
              own ->
                  own.shell().sources().equals(design.shell().sources())
                      && own.shell().sinks().equals(design.shell().sinks()))
          .map(MappedDesign::logic)
          .filter(own -> Simulation.firstDifference(design.logic(), own, 4, 1) < 0);
    } catch (BadInput e) {
      return Optional.empty();
    }
  }

  /** False only for a sound record that moves no flip-flop. */
  public static boolean mayRetime(String moves) {
    return parsed(moves).map(own -> !own.steps().isEmpty()).orElse(true);
  }

  private static Optional<Rebuilding> rebuilding(Optional<String> moves) {
    return moves.flatMap(RetimingProof::parsed).flatMap(MoveRecord::rebuilding);
  }

  private static Optional<MoveRecord> parsed(String moves) {
    try {
      return Optional.of(MoveRecord.parse(moves));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private Verification of(
      Design original, Design result, StandIn standIn, Optional<String> moves, boolean byPosition) {
    Optional<Verification> recorded =
        moves.map(
            text ->
                byRecord(original, result, new StandIn(standIn.first(), Optional.empty()), text));
    if (recorded.filter(own -> isProof(own) || own.isOfRule()).isPresent()) {
      return recorded.get();
    }
    Verification plain =
        Verification.of(HardwareRules.of(original), result, standIn, byPosition, assumptions, stop);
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
  private Verification byRecord(Design original, Design result, StandIn standIn, String text) {
    MoveRecord moves;
    try {
      moves = MoveRecord.parse(text);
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
          Verification.ofStep(
              rules,
              StandIn.withLogic(design, step.before()),
              i == 0 ? standIn : StandIn.NONE,
              false,
              assumptions,
              stop);
      Design moved = step.applyTo(design.shell(), i + 1).design();
      // Whether ports are synchronous is the user's knowledge, and no file says it.
      Optional<String> lost = first.lostIn(moved.shell(), HeldFlipFlops.AtPorts.NONE);
      if (isProof(answer) && lost.isPresent()) {
        return RuleCheck.broken(lost.get()).orElseThrow();
      }
      rules = lost.isPresent() ? rules : rules.movedTo(moved);
    }
    answer =
        isProof(answer)
            ? Verification.of(rules, result, StandIn.NONE, false, assumptions, stop)
            : answer;
    return answer.verdict() == Verdict.DIFFERENT && !answer.isOfRule()
        ? undecided("the record of the moves does not fit these designs")
        : answer;
  }

  private static Verification undecided(String cause) {
    return new Verification(Verdict.UNDECIDED, "undecided: " + cause);
  }
}
