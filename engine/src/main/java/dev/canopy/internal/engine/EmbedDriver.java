package dev.canopy.internal.engine;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.memories.Embedding;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.EmbedOutcome;
import dev.canopy.internal.run.Paces;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.save.FinalCheck;
import dev.canopy.internal.targets.Memory;

/** The recipe of {@code embed}, from a mapped design to a checked netlist with arrays. */
public final class EmbedDriver {
  /** Without a budget of the user's, the search ends after so many steps for each LUT. */
  private static final int STEPS_PER_LUT = 200;

  /** Finishing is taken to last this many times as long as starting did. */
  private static final double FINISH_FACTOR = 0.7;

  private static final int ICE40_LUT = 4;

  private EmbedDriver() {}

  /** Reads the netlist that a memory is for. */
  public static GivenLuts read(String file, byte[] bytes, Memory memory, Settings settings) {
    GivenLuts given =
        GivenLuts.read(
            file,
            bytes,
            settings.flag(Keys.TIE_UNDRIVEN),
            memory.clocked() ? ICE40_LUT : Limits.WIDEST_LUT,
            name -> true);
    OutputFormat.checkPackable(given.design().shell());
    if (memory.clocked() && given.design().shell().template().isEmpty()) {
      throw new BadInput(
          file, 0, Memory.CELL + " needs Yosys's JSON; make it with synth_ice40 -json");
    }
    return given;
  }

  /**
   * Of the settings, the budget, the seed and the paths through cells count. {@code started} is as
   * in {@link Driver#map}.
   */
  public static EmbedOutcome embed(
      String circuit,
      GivenLuts given,
      Embedding.Request request,
      Settings settings,
      Cancellation cancellation,
      long started) {
    Settings resolved = settings.resolved(given.design().logic().gateCount());
    return Work.on(
        Plans.processor(resolved),
        () -> run(circuit, given, request, resolved, cancellation, started));
  }

  private static EmbedOutcome run(
      String circuit,
      GivenLuts given,
      Embedding.Request request,
      Settings resolved,
      Cancellation cancellation,
      long started) {
    Design design = given.design();
    CellPaths paths = CellPaths.of(design.shell(), Plans.assumptions(resolved));
    Budget budget = new Budget(resolved, 0, started, cancellation);
    budget.reserve(FINISH_FACTOR * budget.elapsed());
    long seed = resolved.number(Keys.SEED);
    Pace pace =
        Paces.of(budget, (double) STEPS_PER_LUT * given.mapped().logic().gateCount(), Step.MEMORY);
    HardwareRules rules = HardwareRules.of(design);
    Embedding embedding = Embedding.of(given.mapped(), request, rules, paths, pace, seed);
    if (request.memory().clocked()) {
      FinalCheck.checkCycles(design, embedding.model().shell(), embedding.model().logic());
    } else {
      FinalCheck.checkFunction(design, embedding.written(), seed);
      FinalCheck.checkLoops(design, embedding.written(), paths);
      FinalCheck.checkRules(rules, embedding.written().logic());
    }
    return new EmbedOutcome(circuit, given.mapped(), request, embedding, seed, budget.elapsed());
  }
}
