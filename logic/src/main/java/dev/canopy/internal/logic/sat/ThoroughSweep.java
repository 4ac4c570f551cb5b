package dev.canopy.internal.logic.sat;

import dev.canopy.internal.logic.sat.SatSolver.Answer;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.BooleanSupplier;

/**
 * One sweep over two circuits in one graph, which should make them one. Unlike the {@link Sweeper}
 * it cannot leave a hard pair aside, since all above a missed merge is harder still.
 *
 * <p>A refuted node waits for the next simulation, and so do those above it. In a large graph one
 * simulation then serves many counterexamples.
 */
final class ThoroughSweep {
  /** A graph has one counterexample in a simulation for each so many nodes, if it is large. */
  private static final int NODES_PER_COUNTEREXAMPLE = 2000;

  private static final int LARGE_GRAPH = 200_000;

  /** A question that is unlikely to matter, or to succeed, gets this part of the conflicts. */
  private static final int GLANCE_DIVISOR = 20;

  private static final int GATES_PER_CONFLICT = 8;
  private static final int MOST_RIVALS = 8;

  /**
   * After so many, a hasty sweep takes what the circuits share as it is. In a divider, many gates
   * are 0 for reasons that lie rows away.
   */
  private static final int MOST_HARD_SHARED = 4;

  private static final int FIRST = 1;
  private static final int SECOND = 2;

  private final Aig graph;
  private final Classes classes;
  private final int conflicts;
  private final BooleanSupplier stop;
  private final AigBuilder reduced;
  private final PairSolver solver;

  /** For each node, the circuits that use it. */
  private final byte[] users;

  /** For each node, its literal in the reduced graph, or -1 while it waits. */
  private final int[] literals;

  // For each node of the reduced graph: the literal that stands for it or -1, the node that it was
  // made for, and whether it lies above an undecided pair and below no merge since.
  private final int[] merged;
  private final int[] origins;
  private final boolean[] doubted;

  /**
   * For the first node of a class, the literals that stayed undecided against it. Each may well
   * have a twin in the other circuit.
   */
  private final Int2ObjectOpenHashMap<IntArrayList> rivals = new Int2ObjectOpenHashMap<>();

  private int room;

  /**
   * The full efforts that have failed within a circuit, and across the two. Where those do not pay,
   * a hasty sweep only glances: behind a multiplier, no counterexample to a long carry is found.
   */
  private final int[] failures = new int[2];

  /** The questions about nodes of both circuits that took more than the gates nearby. */
  private int hardShared;

  private final int[] fanouts;

  /**
   * Whether to pass over the inner gates of the second circuit that have no rival in the first. A
   * LUT has many cubes that hardly ever hold, and nothing rests on them.
   */
  private final boolean hasty;

  private ThoroughSweep(
      Aig graph, int firsts, Classes classes, int conflicts, boolean hasty, BooleanSupplier stop) {
    this.graph = graph;
    this.classes = classes;
    this.conflicts = conflicts;
    this.stop = stop;
    this.hasty = hasty;
    fanouts = graph.fanoutCounts();
    reduced = new AigBuilder(graph.inputs(), graph.gateCount());
    literals = Lit.tableWithInputs(graph.size(), graph.inputs());
    Arrays.fill(literals, graph.firstGate(), graph.size(), -1);
    merged = literals.clone();
    origins = new int[graph.size()];
    Arrays.setAll(origins, node -> node);
    doubted = new boolean[graph.size()];
    users = users(graph, firsts);
    solver = new PairSolver(reduced, graph.size(), node -> classes.lastValue(origins[node]), stop);
  }

  /**
   * The graph with the nodes merged that are proved equal within so many conflicts each. The first
   * {@code firsts} of its outputs are one circuit's.
   */
  static Aig merge(
      Aig graph, int firsts, Classes classes, int conflicts, boolean hasty, BooleanSupplier stop) {
    return new ThoroughSweep(graph, firsts, classes, conflicts, hasty, stop).run();
  }

  private static byte[] users(Aig graph, int firsts) {
    byte[] users = new byte[graph.size()];
    for (int output = 0; output < graph.outputCount(); output++) {
      users[Lit.node(graph.output(output))] |= (byte) (output < firsts ? FIRST : SECOND);
    }
    for (int node = graph.size() - 1; node >= graph.firstGate(); node--) {
      users[graph.fanin0(node)] |= users[node];
      users[graph.fanin1(node)] |= users[node];
    }
    return users;
  }

  private Aig run() {
    for (int first = graph.firstGate(); first < graph.size(); ) {
      solver.reconsider();
      room = graph.size() < LARGE_GRAPH ? 1 : graph.size() / NODES_PER_COUNTEREXAMPLE;
      for (int node = first; node < graph.size() && room > 0; node++) {
        if (literals[node] < 0
            && (literals[graph.fanin0(node)] | literals[graph.fanin1(node)]) >= 0) {
          visit(node);
        }
        first += node == first && literals[node] >= 0 ? 1 : 0;
      }
      classes.refine();
    }
    return reduced.build(Lit.map(literals, graph.outputs()));
  }

  private void visit(int node) {
    int known = reduced.size();
    int a = Lit.map(literals, graph.literal0(node));
    int b = Lit.map(literals, graph.literal1(node));
    int literal = reduced.and(a, b);
    int gate = Lit.node(literal);
    if (gate == known) {
      origins[gate] = node;
      doubted[gate] = doubted[Lit.node(a)] || doubted[Lit.node(b)];
    }
    if (merged[gate] < 0) {
      merged[gate] = match(node, gate);
    }
    literals[node] = merged[gate] < 0 ? -1 : Lit.map(merged, literal);
  }

  /** What the node's gate is proved equal to, or its own literal, or -1 if it must wait. */
  private int match(int node, int gate) {
    int own = Lit.of(gate);
    int candidate = classes.candidate(node);
    int leader = Lit.node(candidate);
    if (leader == node || stop.getAsBoolean()) {
      return own;
    }
    if (hasty
        && users[node] == SECOND
        && fanouts[node] == 1
        && (leader == 0 || users[leader] == SECOND)) {
      return own;
    }
    if (hasty && users[node] == (FIRST | SECOND) && hardShared > MOST_HARD_SHARED) {
      return own;
    }
    if (literals[leader] < 0) {
      return -1;
    }
    boolean across = users[node] == SECOND && users[leader] != SECOND;
    int twin = across ? twin(own, candidate) : own;
    if (twin != own) {
      doubted[Lit.node(twin)] = false;
      return twin;
    }
    int other = Lit.map(literals, candidate);
    boolean unlikely =
        (doubted[gate] && (!across || rivals.containsKey(leader)))
            || (hasty && failures[across ? 1 : 0] > (across ? solver.hardProofs() + 1 : 0));
    int hard = solver.hardProofs();
    Answer answer = solver.canDiffer(own, other, effort(unlikely));
    hardShared +=
        users[node] == (FIRST | SECOND) && (answer == Answer.UNKNOWN || solver.hardProofs() > hard)
            ? 1
            : 0;
    if (answer == Answer.SATISFIABLE) {
      room = classes.learn(solver.counterexample()) ? room - 1 : 0;
      return -1;
    }
    if (answer == Answer.UNKNOWN) {
      failures[across ? 1 : 0] += unlikely ? 0 : 1;
      rivals.computeIfAbsent(leader, key -> new IntArrayList()).add(own ^ (candidate & 1));
    }
    int result = answer == Answer.UNKNOWN ? own : other;
    doubted[Lit.node(result)] = answer == Answer.UNKNOWN;
    return result;
  }

  /** A rival in the candidate's class that is proved equal to a literal, or else that literal. */
  private int twin(int own, int candidate) {
    IntArrayList all = rivals.get(Lit.node(candidate));
    return all == null
        ? own
        : all.intStream()
            .filter(rival -> users[origins[Lit.node(rival)]] != SECOND)
            .mapToObj(rival -> rival ^ (candidate & 1))
            .sorted(
                Comparator.comparingInt(
                    rival -> Math.abs(reduced.level(rival) - reduced.level(own))))
            .limit(MOST_RIVALS)
            .filter(rival -> solver.canDiffer(own, rival, effort(true)) == Answer.UNSATISFIABLE)
            .findFirst()
            .orElse(own);
  }

  private ProofEffort effort(boolean unlikely) {
    int few = conflicts / GLANCE_DIVISOR;
    return unlikely
        ? new ProofEffort(GATES_PER_CONFLICT * few, few)
        : new ProofEffort(Integer.MAX_VALUE, conflicts);
  }
}
