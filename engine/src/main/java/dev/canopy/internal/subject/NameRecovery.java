package dev.canopy.internal.subject;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.Limit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Finds which of the user's nets a restructured network still computes, by proof. */
public final class NameRecovery {
  /** The most of the budget that it gets, and the counted work that it is expected to take. */
  private static final double SHARE = 0.05;

  private static final double WORK_PER_GATE = 4e-5;

  /** A netlist of so many LUTs for each gate is a table, and has none of the nets. */
  private static final long MOST_GROWTH = 4;

  private NameRecovery() {}

  /** The time to set aside for it; 0 if the run cannot lose a name. */
  public static double seconds(RunState run) {
    return applies(run)
        ? Math.max(
            0,
            Math.min(
                SHARE * run.budget().timeLeft(), WORK_PER_GATE * run.subject().aig().gateCount()))
        : 0;
  }

  private static boolean applies(RunState run) {
    return run.settings().flag(Keys.RESTRUCTURE)
        && run.design().nets().size() > run.design().shell().sinks().size();
  }

  public static void run(RunState run, Incumbent incumbent) {
    Budget budget = run.budget();
    if (applies(run)
        && incumbent.best().literals().isEmpty()
        && incumbent.best().retimed().isEmpty()
        && incumbent.best().luts() <= MOST_GROWTH * run.subject().aig().size()
        && !budget.mustEnd()) {
      incumbent.rename(
          recover(
              run.subject().aig(),
              incumbent.best(),
              run.nextTools(),
              Limit.ofRollouts(Limit.NONE).until(budget::mustEnd)));
    }
  }

  /** The solution with literals for as many of the subject's nodes as are proved before a stop. */
  private static Solution recover(Aig subject, Solution solution, Toolkit tools, Limit limit) {
    LutNetwork network = solution.network();
    AigBuilder builder = new AigBuilder(subject.inputs(), 2 * subject.gateCount());
    int[] own = builder.append(subject);
    int[] luts = tools.structures().decompose(network, builder, new SplittableRandom(1));
    int[] representatives =
        tools.sweep(builder.buildAll(new int[0]), 0, MergeGuard.none(), limit).representatives();
    int[] lutOf = new int[representatives.length];
    Arrays.fill(lutOf, -2);
    for (int lut = network.size() - 1; lut >= 0; lut--) {
      int literal = Lit.map(representatives, luts[lut]);
      lutOf[Lit.node(literal)] = Lit.of(lut, Lit.isComplemented(literal));
    }
    return new Solution(
        network,
        IntArrayList.wrap(Lit.map(lutOf, Lit.map(representatives, own))),
        solution.price());
  }
}
