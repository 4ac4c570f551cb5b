package dev.canopy.internal.stage;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.depth.Levels;
import dev.canopy.internal.restructure.tools.Annealing;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.power.PowerModel;
import java.util.List;

/**
 * The search for little power: the usual stages for depth and LUTs, and then an {@link Annealing}
 * at that depth.
 */
public final class PowerSearch implements Stage {
  /** The part of what is left that one turn of the search for fewer LUTs takes. */
  private static final double AREA_SHARE = 0.35;

  /** A turn that saves this part of the cost pays as well as annealing would, and earns another. */
  private static final double QUICK_GAIN = 0.1;

  /** So does this part, for as long as time is not scarce: annealing would not need it all. */
  private static final double SLOW_GAIN = 0.02;

  /** The same as {@link #AREA_SHARE}, for a turn of the search for less delay. */
  private static final double HURRY_SHARE = 0.5;

  private static final int MOST_TURNS = 3;

  /**
   * With fewer core seconds than this for each LUT, regions would only resubstitute. Annealing
   * removes the same LUTs, the busy ones first, and so takes all the time.
   */
  private static final double SCARCE_SECONDS_PER_LUT = 5e-3;

  private final PowerModel model;
  private final List<Aig> variants;

  /** Whether the best netlist has been restructured. */
  private boolean opened;

  public PowerSearch(PowerModel model, List<Aig> variants, boolean opened) {
    this.model = model;
    this.variants = variants;
    this.opened = opened;
  }

  @Override
  public String name() {
    return "power";
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    return Cycles.run(run.budget(), incumbent, cycle -> cycle(run, incumbent, cycle));
  }

  private void cycle(RunState run, Incumbent incumbent, Budget cycle) {
    LutNetwork network = incumbent.best().network();
    Phase first = phase(run, incumbent, network, cycle.part(1));
    Stages stages =
        opened
            ? Stages.refining()
            : Stages.of(first.own.settings(), new SubjectCovers(first.own), variants, false);
    boolean opens = !opened;
    network = opens ? first.search(stages.opening(), incumbent.cover()) : network;
    opened = true;
    network = phase(run, incumbent, network, cycle).refine(stages.levels(), network);
    Settings limited = forLuts(run.settings());
    if (isLate(run, network)) {
      network = hurrying(run, incumbent, cycle, limited).refine(stages.levels(), network);
    }
    boolean hasty =
        !isLate(run, network)
            && network.gateCount() <= Annealing.LARGEST
            && isScarce(cycle, network);
    network = hasty ? network : shrunk(run, incumbent, cycle, network);
    for (int turn = 0; turn < MOST_TURNS && isLate(run, network); turn++) {
      network =
          hurrying(run, incumbent, cycle, Phase.withDepthAsPeriod(limited))
              .refine(Stages.refining().inOrder(), network);
    }
    if (opens && incumbent.best().price().isAllowed()) {
      // The smallest structure may be a busier one. In later cycles the best is annealed already.
      network = incumbent.best().network();
    }
    if (!isLate(run, network)) {
      RunState own = run.phase(limited, run.target().spec(), cycle.part(1), run.hooks().listener());
      Annealing.Goal goal = Annealing.Goal.ofPower(model);
      new Cooling(own, hasty ? goal.inHaste() : goal).run(run, incumbent, network);
    }
  }

  private static boolean isScarce(Budget cycle, LutNetwork network) {
    return cycle.coreSecondsLeft() < SCARCE_SECONDS_PER_LUT * network.gateCount();
  }

  private static boolean isLate(RunState run, LutNetwork network) {
    return !run.target().allows(network);
  }

  /** One that buys delay at any price, for a netlist that misses its limit. */
  private static Phase hurrying(
      RunState run, Incumbent incumbent, Budget cycle, Settings settings) {
    return new Phase(run, incumbent, settings, run.target().spec(), cycle.part(HURRY_SHARE));
  }

  private static LutNetwork shrunk(
      RunState run, Incumbent incumbent, Budget cycle, LutNetwork start) {
    LutNetwork network = start;
    boolean pays = true;
    for (int turn = 0; turn < MOST_TURNS && pays; turn++) {
      Phase phase = phase(run, incumbent, network, cycle.part(AREA_SHARE));
      long before = phase.own.target().price(network).cost();
      network = phase.refine(List.of(new Restructuring()), network);
      double gain = isScarce(cycle, network) ? QUICK_GAIN : SLOW_GAIN;
      pays = phase.own.target().price(network).cost() < (1 - gain) * (double) before;
    }
    return network;
  }

  /**
   * One that goes on from a netlist. If a large one misses the limit on depth, the phase only aims
   * at it: {@link Levels} then rebuilds only the longest paths, and regions may find a structure
   * that meets it.
   */
  private static Phase phase(RunState run, Incumbent incumbent, LutNetwork start, Budget part) {
    Settings own = forLuts(run.settings());
    boolean binds = start.gateCount() < Levels.LARGEST_WHOLE || !isLate(run, start);
    return new Phase(
        run, incumbent, binds ? own : Phase.withDepthAsPeriod(own), run.target().spec(), part);
  }

  private static Settings forLuts(Settings settings) {
    return settings.with(Keys.OBJECTIVE, "depth");
  }
}
