package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/**
 * The cuts of each gate. At first they are only those of a given cover; each round then reaches
 * through one more edge with registers. For one thread.
 */
final class CutSets {
  // What a cut is charged for each leaf, and for each register that it reaches through, in LUTs.
  private static final double LEAF_CHARGE = 0.01;
  private static final double CROSSING_CHARGE = 0.3;

  final RegisterGraph graph;
  final Mobility mobility;
  final Signals signals;

  /** For each gate, the signal on each pin. */
  final int[][] pins;

  /** The gates that are LUTs anyway, and so cost their readers nothing. */
  final BitSet roots = new BitSet();

  private final List<List<Cut>> cuts = new ArrayList<>();
  private final double[] flows;
  private final int[] fanouts;

  /** {@code cover} gives the leaves of each LUT that the outputs need. */
  CutSets(RegisterGraph graph, Mobility mobility, IntFunction<int[]> cover) {
    this.graph = graph;
    this.mobility = mobility;
    LutNetwork logic = graph.logic;
    signals = new Signals(graph.size());
    pins = new int[graph.size()][];
    flows = new double[graph.size()];
    fanouts = new int[graph.size()];
    Arrays.stream(logic.outputs()).map(Lit::node).forEach(roots::set);
    for (int node = graph.size() - 1; node >= 0; node--) {
      pins[node] = Arrays.stream(graph.fanins[node]).mapToInt(signals::of).toArray();
      Arrays.stream(logic.fanins(node)).forEach(fanin -> fanouts[fanin]++);
      int[] leaves = roots.get(node) && logic.isGate(node) ? cover.apply(node) : logic.fanins(node);
      if (roots.get(node)) {
        Arrays.stream(leaves).forEach(roots::set);
      }
      cuts.add(List.of(given(node, leaves)));
    }
    Collections.reverse(cuts);
  }

  /** A gate inside a given LUT moves as far back as its root does. */
  private Cut given(int root, int[] leaves) {
    IntSet seen = new IntOpenHashSet(leaves);
    int highestLag = RegisterGraph.LONGEST;
    for (IntArrayList open = IntArrayList.of(root); !open.isEmpty(); ) {
      int gate = open.popInt();
      highestLag = Math.min(highestLag, mobility.backward[gate]);
      Arrays.stream(graph.logic.fanins(gate)).filter(seen::add).forEach(open::push);
    }
    return Cut.of(
        Arrays.stream(leaves)
            .map(leaf -> signals.of(graph.edge(Lit.of(leaf))))
            .sorted()
            .distinct()
            .toArray(),
        highestLag,
        0);
  }

  /** The first is the given one. */
  List<Cut> of(int node) {
    return cuts.get(node);
  }

  /** The LUTs that a cut is expected to add below it. */
  double flow(Cut cut) {
    double flow = CROSSING_CHARGE * cut.crossed();
    for (int i = 0; i < cut.size(); i++) {
      flow += LEAF_CHARGE + flows[signals.node(cut.leaf(i))];
    }
    return flow;
  }

  /** Works the flows out anew, after a change of the roots. */
  void refreshFlows() {
    for (int node = graph.logic.firstGate(); node < flows.length; node++) {
      refreshFlow(node);
    }
  }

  private void refreshFlow(int node) {
    double least =
        roots.get(node) ? -1 : of(node).stream().mapToDouble(this::flow).min().orElseThrow();
    flows[node] = (1 + least) / Math.max(1, fanouts[node]);
  }

  /** One round, which ranks by the labels and spoils them. Returns the number of cuts. */
  long extend(int k, int limit, Schedule labels, BooleanSupplier stop) {
    long count = 0;
    for (int node = graph.logic.firstGate();
        node < graph.size() && !(node % 256 == 0 && stop.getAsBoolean());
        node++) {
      List<Cut> merged = List.of(Cut.of(new int[0], mobility.backward[node], 0));
      for (int pin : pins[node]) {
        merged = product(merged, through(pin), k);
      }
      List<Cut> own = new ArrayList<>(of(node));
      own.addAll(merged);
      cuts.set(node, best(node, own, limit, labels));
      refreshFlow(node);
      count += of(node).size();
    }
    return count;
  }

  /** The cuts that a reader has on one pin. */
  private List<Cut> through(int pin) {
    List<Cut> found = new ArrayList<>(List.of(Cut.of(new int[] {pin}, RegisterGraph.LONGEST, 0)));
    int delay = signals.delay(pin);
    for (Cut cut : graph.logic.isGate(signals.node(pin)) ? of(signals.node(pin)) : List.<Cut>of()) {
      found.add(
          delay == 0
              ? cut
              : Cut.of(
                  cut.leaves()
                      .intStream()
                      .map(leaf -> signals.behind(leaf, pin))
                      .sorted()
                      .toArray(),
                  cut.highestLag() - delay,
                  cut.crossed() + delay));
    }
    return found;
  }

  private static List<Cut> product(List<Cut> left, List<Cut> right, int k) {
    List<Cut> found = new ArrayList<>();
    for (Cut a : left) {
      for (Cut b : right) {
        Cut both = a.with(b, k);
        if (both != null) {
          found.add(both);
        }
      }
    }
    return found;
  }

  /** The given cut, and of the others half by their times and half by their flows. */
  private List<Cut> best(int node, List<Cut> all, int limit, Schedule labels) {
    record Ranked(Cut cut, int time, double flow) {}
    List<Ranked> ranked = new ArrayList<>(all.size());
    Step.SEQUENTIAL_CUT.spend(all.size());
    all.forEach(cut -> ranked.add(new Ranked(cut, labels.time(node, cut), flow(cut))));
    List<Cut> kept = new ArrayList<>(all.subList(0, 1));
    IntConsumer fill =
        most -> {
          for (int i = 0; i < ranked.size() && kept.size() < most; i++) {
            addUnlessDominated(kept, ranked.get(i).cut());
          }
        };
    ranked.sort(
        Comparator.comparingInt(Ranked::time)
            .thenComparingInt(own -> own.cut().size())
            .thenComparingDouble(Ranked::flow));
    labels.times[node] = ranked.get(0).time();
    fill.accept(limit / 2);
    ranked.sort(Comparator.comparingDouble(Ranked::flow));
    fill.accept(limit);
    return kept;
  }

  private static void addUnlessDominated(List<Cut> kept, Cut cut) {
    for (Cut other : kept) {
      if (other.dominates(cut)) {
        return;
      }
    }
    kept.add(cut);
  }
}
