package dev.canopy.internal.save;

import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Cosimulation;
import dev.canopy.internal.logic.proof.PortMatching;
import dev.canopy.internal.logic.proof.RuleCheck;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.rules.HeldFlipFlops;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.targets.Target;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** The last checks of a netlist before it is written. They do not rest on any proof. */
public final class FinalCheck {
  /** The gates that a check may simulate. */
  private static final int WORK = 2_000_000;

  private static final int RULE_STEPS = 2000;

  private FinalCheck() {}

  /** A solution as it will be written. The other arguments are those of the run. */
  static MappedDesign written(
      Solution solution, Design original, Subject subject, Target ofRun, long seed) {
    Design design = solution.retimed().map(Retimed::design).orElse(original);
    Target target = solution.target(ofRun);
    int[] literals = solution.literals().toIntArray();
    MappedDesign named =
        MappedDesign.of(
            design,
            target.spec().isPresent() && target.packer().isEmpty()
                ? target.timing().withPinsAssigned(solution.network())
                : solution.network(),
            literal -> {
              int own = subject.literalOf(literal);
              return own < 0 || literals.length == 0 ? -1 : Lit.map(literals, own);
            });
    MappedDesign mapped = target.packed(named);
    checkFunction(design, mapped, seed);
    if (mapped.logic().widest() > target.library().k()) {
      throw new IllegalStateException(
          "the result has a LUT with too many inputs and was not written");
    }
    checkLoops(design, mapped, target.paths());
    checkRules(target.rules(), mapped.logic());
    if (solution.retimed().isEmpty()) {
      return mapped;
    }
    ofRun
        .rules()
        .lostIn(mapped.shell(), HeldFlipFlops.AtPorts.NONE)
        .ifPresent(
            fault -> {
              throw new IllegalStateException("the result was not written, since " + fault);
            });
    checkCycles(original, mapped.shell(), mapped.logic());
    return mapped;
  }

  private static int rounds(Design design, Network result) {
    return Math.max(16, Math.min(256, WORK / Math.max(design.logic().size(), result.size())));
  }

  /** For a result with the design's sources and sinks. */
  public static void checkFunction(Design design, MappedDesign mapped, long seed) {
    int differs =
        Simulation.firstDifference(
            design.logic(), mapped.logic(), rounds(design, mapped.logic()), seed);
    if (differs >= 0) {
      throw differs(design.shell().sinks().get(differs));
    }
  }

  /** For the same. */
  public static void checkLoops(Design design, MappedDesign mapped, CellPaths paths) {
    List<String> loop =
        Loops.findNew(
            Loops.Original.withSamePorts(design.logic()),
            design.shell(),
            mapped.logic(),
            paths,
            mapped::name);
    if (!loop.isEmpty()) {
      throw new IllegalStateException(
          "the result has a new loop through " + Verification.nets(loop) + " and was not written");
    }
  }

  /** For the same. A search for a glitch that finds none in its few steps passes. */
  public static void checkRules(HardwareRules rules, LutNetwork logic) {
    AtomicInteger steps = new AtomicInteger();
    new RuleCheck(rules, () -> steps.incrementAndGet() > RULE_STEPS)
        .of(logic)
        .ifPresent(
            fault -> {
              throw new IllegalStateException(
                  "the result was not written, since it is " + fault.text());
            });
  }

  /** For a result with other flip-flops. */
  public static void checkCycles(Design design, Shell shell, Network logic) {
    try {
      Cosimulation.difference(design.shell(), design.logic(), shell, logic, rounds(design, logic))
          .ifPresent(
              where -> {
                throw differs(where);
              });
    } catch (PortMatching.Mismatch e) {
      throw new IllegalStateException("the result was not written: " + e.getMessage(), e);
    }
  }

  private static IllegalStateException differs(String where) {
    return new IllegalStateException(
        "the result differs from the input at " + where + " and was not written");
  }
}
