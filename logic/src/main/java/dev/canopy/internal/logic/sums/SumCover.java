package dev.canopy.internal.logic.sums;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Covers an array of adders with one LUT for each sum, and as little else as it can. In a divider,
 * say, a bit of the trial difference follows from its lower neighbour and the row before, so that
 * neither borrows nor remainders need LUTs. No single step leads there: they are needed until the
 * last of their readers has changed.
 *
 * <p>From the inputs up, each sum, hub and output takes its cheapest functional cut, where what is
 * already taken costs nothing. Gates that have no such cut stay as they are, for a mapper to pack.
 * For one thread.
 */
public final class SumCover {
  /** The part of a LUT that a lone gate is expected to take. */
  private static final double GATE_COST = 0.3;

  private static final int MOST_GATES_PER_SUM = 20;
  private static final int SAMPLE = 48;

  private final Aig aig;
  private final AdderGraph graph;
  private final LutNetwork network;
  private final CutFinder finder;
  private final double[] costs;
  private final @Nullable LutFunction[] cuts;
  private final BitSet wanted = new BitSet();
  private final BitSet taken = new BitSet();

  private final boolean lacksSums;

  private SumCover(Aig aig, Majorities majorities, int k, SplittableRandom random) {
    lacksSums = MOST_GATES_PER_SUM * majorities.fullAdders() <= aig.gateCount();
    this.aig = aig;
    graph = new AdderGraph(aig, majorities.carries);
    network = graph.network;
    costs = new double[network.size()];
    cuts = new LutFunction[network.size()];
    finder = new CutFinder(graph, k, random);
    taken.set(0, network.firstGate());
    wanted.or(graph.sums);
    wanted.or(graph.hubs);
    Arrays.stream(network.outputs()).forEach(output -> wanted.set(Lit.node(output)));
  }

  /**
   * A cover in LUTs of {@code k} inputs by simulation alone; nothing if it was stopped, or if the
   * graph is no such array. Without {@code newSums}, the graph must have most of the sums, so that
   * a plain checker can follow the result.
   */
  public static Optional<SumCover> plan(
      Aig aig, int k, boolean newSums, SplittableRandom random, BooleanSupplier stop) {
    Majorities majorities = new Majorities(aig);

    if (MOST_GATES_PER_SUM * (newSums ? majorities.carries.size() : majorities.fullAdders())
        <= aig.gateCount()) {
      return Optional.empty();
    }
    return Optional.of(new SumCover(aig, majorities, k, random))
        .filter(cover -> cover.sumsFollowFromSums(random) && cover.plan(stop));
  }

  /** Whether most of a sample do. In a tree of adders they do not. */
  private boolean sumsFollowFromSums(SplittableRandom random) {
    double[] unwanted = new double[network.size()];
    Arrays.setAll(unwanted, node -> network.isGate(node) && !wanted.get(node) ? 1 : 0);
    int[] sums = graph.sums.stream().toArray();
    long following =
        random
            .ints(SAMPLE, 0, sums.length)
            .filter(i -> finder.find(sums[i], unwanted, 1, null) != null)
            .count();
    return 2 * following > SAMPLE;
  }

  private boolean plan(BooleanSupplier stop) {
    for (int node = network.firstGate(); node < network.size(); node++) {
      if (graph.landmarks.get(node) && stop.getAsBoolean()) {
        return false;
      }
      if (wanted.get(node)) {
        take(node, null);
      } else {
        choose(node, null);
        costs[node] = ownCost(node) + costOf(leaves(node));
      }
    }
    return true;
  }

  private void choose(int node, @Nullable CutCheck check) {
    cuts[node] =
        graph.landmarks.get(node)
            ? finder.find(node, costs, 1 + costOf(network.fanins(node)), check)
            : null;
  }

  private void take(int root, @Nullable CutCheck check) {
    for (IntArrayList stack = IntArrayList.of(root); !stack.isEmpty(); ) {
      int node = stack.popInt();
      if (!taken.get(node)) {
        choose(node, check);
        taken.set(node);
        costs[node] = 0;
        stack.addElements(stack.size(), leaves(node));
      }
    }
  }

  private int[] leaves(int node) {
    LutFunction cut = cuts[node];
    return cut == null ? network.fanins(node) : cut.fanins;
  }

  private double ownCost(int node) {
    int width = leaves(node).length;
    return width <= 1 ? 0 : width == 2 ? GATE_COST : 1;
  }

  private double costOf(int[] nodes) {
    double cost = 0;
    for (int node : nodes) {
      cost += costs[node];
    }
    return Math.min(cost, network.size());
  }

  /** The gates that the outputs need. */
  private BitSet needed() {
    BitSet needed = new BitSet();
    Arrays.stream(network.outputs()).forEach(output -> needed.set(Lit.node(output)));
    for (int node = network.size() - 1; network.isGate(node); node--) {
      if (needed.get(node)) {
        Arrays.stream(leaves(node)).forEach(needed::set);
      }
    }
    needed.clear(0, network.firstGate());
    return needed;
  }

  /**
   * A form of the graph from which a checker can get to the cover, if the graph itself lacks too
   * many of its sums.
   */
  public Optional<LutNetwork> bridge() {
    return lacksSums ? Optional.of(graph.withSumsInUse(needed())) : Optional.empty();
  }

  /** The LUTs that it is expected to have once its lone gates are packed. */
  public double luts() {
    return needed().stream().mapToDouble(this::ownCost).sum();
  }

  /**
   * The cover with each cut proved, or else replaced; nothing if it was stopped. The trail has
   * reached the graph, and goes on to the result.
   */
  public Optional<LutNetwork> prove(Trail trail, BooleanSupplier stop) {
    CutCheck check = new CutCheck(graph);
    for (BitSet open = unproved(check); !open.isEmpty(); open = unproved(check)) {
      for (int node = open.nextSetBit(0); node >= 0; node = open.nextSetBit(node + 1)) {
        if (stop.getAsBoolean()) {
          return Optional.empty();
        }
        LutFunction cut = cuts[node];
        if (cut != null
            && check.canDiffer(node, cut, cut.fanins) != SatSolver.Answer.UNSATISFIABLE) {
          taken.clear(node);
          take(node, check);
        }
      }
    }
    return Optional.of(build(trail));
  }

  private BitSet unproved(CutCheck check) {
    BitSet open = new BitSet();
    needed().stream()
        .filter(node -> cuts[node] != null && !check.isProved(node))
        .forEach(open::set);
    return open;
  }

  private LutNetwork build(Trail trail) {
    LutNetworkBuilder builder = new LutNetworkBuilder(network.inputs());
    int[] literals = Lit.tableWithInputs(network.size(), network.inputs());
    IntArrayList claims = IntArrayList.wrap(new int[builder.size()]);
    for (int node : needed().stream().toArray()) {
      LutFunction cut = cuts[node];
      int[] reads = Arrays.stream(leaves(node)).map(leaf -> literals[leaf]).toArray();
      literals[node] = builder.add(reads, cut == null ? network.table(node) : cut.table);
      if (builder.size() > claims.size()) {
        claims.add(Lit.of(node, Lit.isComplemented(literals[node])));
      }
    }
    int[] outputs = Lit.map(literals, network.outputs());
    LutNetwork all = builder.buildAll(outputs);
    trail.add(() -> new Trail.Link(aig, network, IntArrayList.wrap(graph.literals), true));
    trail.add(() -> new Trail.Link(network, all, claims, false));
    return builder.build(outputs);
  }
}
