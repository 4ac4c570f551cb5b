package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.logic.tables.TruthTables;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.rules.HardwareRules;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Whether one design may stand for another: the same ports, state and cells, the same function, no
 * new loop, and no broken {@link HardwareRules rule}.
 *
 * @param text the answer for people to read, which starts with the verdict's word
 */
public record Verification(Verdict verdict, String text) {
  private static final int MOST_NETS_SHOWN = 40;
  private static final long UNRELATED_SIZES = 8;

  public static Verification of(
      Design original,
      Design result,
      boolean byPosition,
      CellPaths.Assumptions assumptions,
      BooleanSupplier stop) {
    return of(HardwareRules.of(original), result, StandIn.NONE, byPosition, assumptions, stop);
  }

  /** The same for the design of some rules. */
  public static Verification of(
      HardwareRules rules,
      Design result,
      StandIn standIn,
      boolean byPosition,
      CellPaths.Assumptions assumptions,
      BooleanSupplier stop) {
    Verification answer = ofStep(rules, result, standIn, byPosition, assumptions, stop);
    return answer.verdict() == Verdict.DIFFERENT || rules.sensitiveSinks().isEmpty()
        ? answer
        : new RuleCheck(rules, stop)
            .glitches(result, PortMatching.asOriginal(rules.design(), result, byPosition))
            .filter(
                fault ->
                    fault.verdict() == Verdict.DIFFERENT || answer.verdict() == Verdict.EQUIVALENT)
            .orElse(answer);
  }

  /** The same for logic on the way to a result, which never becomes hardware and so may glitch. */
  public static Verification ofStep(
      HardwareRules rules,
      Design result,
      StandIn standIn,
      boolean byPosition,
      CellPaths.Assumptions assumptions,
      BooleanSupplier stop) {
    Verification answer =
        ofFunction(rules.design(), result, standIn, byPosition, assumptions, stop);
    return answer.verdict() == Verdict.DIFFERENT || rules.domains().isClockless()
        ? answer
        : new RuleCheck(rules, stop)
            .crossings(result.logic(), PortMatching.asOriginal(rules.design(), result, byPosition))
            .orElse(answer);
  }

  /** Whether it reports a broken rule, which a design of the same function can have. */
  public boolean isOfRule() {
    return text.startsWith(RuleCheck.BROKEN);
  }

  private static Verification ofFunction(
      Design original,
      Design result,
      StandIn standIn,
      boolean byPosition,
      CellPaths.Assumptions assumptions,
      BooleanSupplier stop) {
    PortMatching.Pair pair;
    try {
      pair = standIn.match(original, result, byPosition);
    } catch (PortMatching.Mismatch e) {
      return new Verification(Verdict.DIFFERENT, "different: " + e.getMessage());
    }
    List<String> loop = newLoop(original, result, byPosition, assumptions);
    if (!loop.isEmpty()) {
      return new Verification(
          Verdict.DIFFERENT,
          "different: the second design has a new loop through the nets " + nets(loop));
    }
    Equivalence.Finding finding =
        byTables(pair, stop).orElseGet(() -> Equivalence.check(pair.first(), pair.second(), stop));
    return new Verification(
        finding.verdict(),
        switch (finding.verdict()) {
          case EQUIVALENT -> "equivalent";
          case UNDECIDED ->
              "undecided: no proof and no counterexample for "
                  + pair.readers().get(finding.output())
                  + " in time";
          case DIFFERENT ->
              "different at "
                  + pair.readers().get(finding.output())
                  + "\ncounterexample: "
                  + assignment(original.shell().sources(), finding.inputs());
        });
  }

  /** Sides of such different sizes have no signals in common, so that SAT would not finish. */
  private static Optional<Equivalence.Finding> byTables(
      PortMatching.Pair pair, BooleanSupplier stop) {
    boolean grown = pair.second().gateCount() > pair.first().gateCount();
    Aig smaller = grown ? pair.first() : pair.second();
    Aig larger = grown ? pair.second() : pair.first();
    return TruthTables.fit(smaller) && larger.gateCount() > UNRELATED_SIZES * smaller.gateCount()
        ? TruthTables.compare(smaller, larger, stop)
        : Optional.empty();
  }

  private static List<String> newLoop(
      Design original, Design result, boolean byPosition, CellPaths.Assumptions assumptions) {
    CellPaths paths = CellPaths.of(result.shell(), assumptions);
    if (paths.passages().isEmpty()) {
      return List.of();
    }
    Map<Integer, String> names = new HashMap<>();
    result.nets().forEach(net -> names.putIfAbsent(Lit.node(net.literal()), net.name()));
    return Loops.findNew(
        PortMatching.asOriginal(original, result, byPosition),
        result.shell(),
        result.logic(),
        paths,
        names::get);
  }

  /** The nets of a loop, for a message. */
  public static String nets(List<String> loop) {
    return loop.stream()
            .limit(MOST_NETS_SHOWN)
            .map(BadInput::quote)
            .collect(Collectors.joining(", "))
        + (loop.size() > MOST_NETS_SHOWN
            ? " and " + (loop.size() - MOST_NETS_SHOWN) + " more"
            : "");
  }

  private static String assignment(List<String> sources, BitSet ones) {
    return IntStream.range(0, sources.size())
        .mapToObj(i -> sources.get(i) + (ones.get(i) ? "=1" : "=0"))
        .collect(Collectors.joining(" "));
  }
}
