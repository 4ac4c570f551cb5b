package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.ConeLuts;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Shell;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;

/**
 * Maps and retimes together: the least period over all covers by sequential cuts and all lags, and
 * then few LUTs and the fewest flip-flops. It makes no move for which it finds no initial values.
 *
 * @param held the nets of the flip-flops that must stay
 * @param k the inputs of a LUT
 */
public record Retimer(Shell shell, Set<String> held, int k, BooleanSupplier stop) {
  /** No period is longer, so that times across many cycles fit. */
  public static final int LONGEST_PERIOD = 1 << 20;

  /** The pairs of cuts that one round may merge, which sets how many a gate keeps. */
  private static final double MERGES = 2e6;

  private static final int FEWEST_CUTS = 8;
  private static final int MOST_CUTS = 400;
  private static final int ROUNDS = 2;

  /** A graph this small gets more rounds, for as long as they find more cuts. */
  private static final int SMALL = 200;

  private static final int MOST_ROUNDS = 8;

  /** How often lags are lowered, and how often gates are held back, for want of initial values. */
  private static final int LOWERINGS = 8;

  private static final int HOLDINGS = 4;

  /** From one period that is tried to the next is a level, or one part in so many. */
  private static final int RISE = 8;

  /**
   * A retiming.
   *
   * @param roots the gates of the step's result that are the outputs of LUTs
   */
  public record Found(RetimingStep step, int period, BitSet roots) {
    /**
     * The LUTs over the result's gates; none if registers that could not be shared overfill one.
     */
    public Optional<LutNetwork> luts(LutNetwork gates, int k) {
      return ConeLuts.of(gates, roots, k);
    }
  }

  /**
   * Moves flip-flops between the LUTs as they are. The period is within the bounds, if there is
   * one.
   */
  public Optional<Found> move(LutNetwork luts, int shortest, int longest) {
    return run(luts, luts::fanins, false, shortest, longest);
  }

  /**
   * The same with any LUTs over a graph of gates. {@code cover} gives the leaves of those to
   * prefer.
   */
  public Optional<Found> map(
      LutNetwork gates, IntFunction<int[]> cover, int shortest, int longest) {
    return run(gates, cover, true, shortest, longest);
  }

  private Optional<Found> run(
      LutNetwork gates, IntFunction<int[]> cover, boolean maps, int shortest, int longest) {
    BitSet movable = Movable.of(shell, gates, held);
    if (movable.isEmpty()) {
      return Optional.empty();
    }
    RegisterGraph graph = RegisterGraph.of(shell, gates, movable);
    Mobility mobility = new Mobility(graph);
    Optional<Found> best = Optional.empty();
    for (int holdings = 0, most = longest; holdings <= HOLDINGS && most >= shortest; holdings++) {
      if (holdings == HOLDINGS) {
        Arrays.fill(mobility.backward, 0);
      }
      CutSets cuts = new CutSets(graph, mobility, cover);
      Optional<Schedule> labels = fastest(cuts, maps, shortest, most);
      if (labels.isEmpty()) {
        break;
      }
      Optional<Found> found = justified(cuts, labels.get(), most, movable);
      best = found.isPresent() ? found : best;
      if (found.isPresent() && found.get().period() == labels.get().period) {
        break;
      }
      most = best.map(own -> own.period() - 1).orElse(most);
    }
    return best;
  }

  /**
   * A longer period takes fewer backward moves, so it may have the values that a shorter one lacks.
   */
  private Optional<Found> justified(CutSets cuts, Schedule first, int longest, BitSet movable) {
    Optional<Schedule> labels = Optional.of(first);
    for (int tries = 0; labels.isPresent(); tries++) {
      int period = labels.get().period;
      Optional<Copies> moved = moved(cuts, labels.get(), tries == 0);
      if (moved.isPresent()) {
        RetimingStep step = Folding.step(shell, movable, moved.get());
        BitSet roots = new BitSet();
        moved.get().roots.stream().forEach(vertex -> roots.set(vertex + step.flipFlops().size()));
        return Optional.of(new Found(step, period, roots));
      }
      int next = Math.min(longest, period + Math.max(1, period / RISE));
      labels = period == longest ? Optional.empty() : least(cuts, next, next);
    }
    return Optional.empty();
  }

  private Optional<Schedule> fastest(CutSets cuts, boolean maps, int shortest, int longest) {
    int gates = cuts.graph.logic.gateCount();
    int slowest = Math.max(longest, Math.min(LONGEST_PERIOD, cuts.graph.logic.depth()));
    Optional<Schedule> labels = least(cuts, shortest, slowest);
    int limit =
        (int) Math.max(FEWEST_CUTS, Math.min(MOST_CUTS, Math.sqrt(MERGES / Math.max(1, gates))));
    long count = 0;
    for (int round = 0;
        maps && labels.isPresent() && round < (gates <= SMALL ? MOST_ROUNDS : ROUNDS);
        round++) {
      long more = cuts.extend(k, limit, labels.get(), stop);
      int period = labels.get().period;
      labels = least(cuts, shortest, period).or(() -> least(cuts, period, slowest));
      if (more == count && round >= ROUNDS) {
        break;
      }
      count = more;
    }
    return labels.filter(found -> found.period <= longest && !stop.getAsBoolean());
  }

  /** Periods that fail take longest to try, so this comes down from above in small steps. */
  private Optional<Schedule> least(CutSets cuts, int shortest, int longest) {
    Optional<Schedule> best = Optional.empty();
    for (int low = Math.max(1, shortest), high = Math.max(1, longest); low <= high; ) {
      Schedule tried = new Schedule(cuts, best.isEmpty() ? high : high - (high - low) / RISE, best);
      if (tried.settle(stop)) {
        best = Optional.of(tried);
        high = tried.period - 1;
      } else {
        low = tried.period + 1;
      }
    }
    return best;
  }

  /**
   * Nothing if values are wanting even at the lowest lags. It then {@code holds} the gates at fault
   * back from later cuts.
   */
  private Optional<Copies> moved(CutSets cuts, Schedule labels, boolean holds) {
    Int2ObjectMap<Cut> cover = Selection.of(cuts, labels);
    Lags lags = new Lags(cuts, cover, labels.period);
    for (int lowerings = 0; ; lowerings++) {
      Int2IntMap lagOfRoot = lags.solve(stop);
      Copies copies = new Copies(cuts, cover, lagOfRoot);
      List<Justification.BackwardMove> failures = copies.move(stop);
      if (failures.isEmpty()) {
        return Optional.of(copies);
      }
      if (stop.getAsBoolean()) {
        return Optional.empty();
      }
      boolean lowered = false;
      for (Justification.BackwardMove failure : failures) {
        int root = copies.luts.getInt(failure.vertex());
        int spare = copies.lags.getInt(failure.vertex()) - failure.number();
        lowered |= lags.keepBelow(root, lagOfRoot.get(root) - spare) && lowerings < LOWERINGS;
      }
      if (!lowered && !lowerAll(copies, lags, lagOfRoot)) {
        for (Justification.BackwardMove failure :
            holds ? failures : List.<Justification.BackwardMove>of()) {
          int gate = copies.origins.getInt(failure.vertex());
          cuts.mobility.backward[gate] =
              Math.min(cuts.mobility.backward[gate], failure.number() - 1);
        }
        return Optional.empty();
      }
    }
  }

  /** Takes back the backward moves that the period does not need; false if there were none. */
  private static boolean lowerAll(Copies copies, Lags lags, Int2IntMap lagOfRoot) {
    boolean lowered = false;
    for (int vertex = 0; vertex < copies.lags.size(); vertex++) {
      int root = copies.luts.getInt(vertex);
      if (copies.lags.getInt(vertex) > 0) {
        lowered |= lags.keepBelow(root, lagOfRoot.get(root));
        lags.keepBelow(root, lagOfRoot.get(root) - copies.lags.getInt(vertex) + 1);
      }
    }
    return lowered;
  }
}
