package dev.canopy.internal.logic;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.PathRule;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A LUT network cut into parts that can be improved at the same time and joined again.
 *
 * <p>Parts are runs of one topological order, so whatever happens inside them no loop can form.
 * Under a depth limit every signal between parts gets one time, by which its driver is due and at
 * which its readers may count on it; so no two parts can spend the same slack.
 */
public final class Partition {
  /** A network of its own, with the times at its ports and the paths that it must not add. */
  public record Part(LutNetwork network, PortTimes times, PathRule rule) {}

  private final LutNetwork whole;

  /** The nodes that have a path from a guarded input. */
  private final BitSet guarded = new BitSet();

  private final List<Part> parts = new ArrayList<>();
  private final List<int[]> partInputs = new ArrayList<>();
  private final List<int[]> partOutputs = new ArrayList<>();

  /** Cuts at random, so each call gives other parts. {@code depthLimit} may be NEVER. */
  public Partition(
      LutNetwork whole, int count, int depthLimit, PathRule rule, SplittableRandom random) {
    this.whole = whole;
    for (int node = 1; node < whole.size() && !rule.forbidsNothing(); node++) {
      guarded.set(
          node,
          whole.isGate(node)
              ? Arrays.stream(whole.fanins(node)).anyMatch(guarded::get)
              : rule.guardedInputs().get(node - 1));
    }
    int[] order = LutOrders.random(whole, Math.max(1, whole.gateCount() / count), random);
    int[] partOf = new int[whole.size()];
    Arrays.fill(partOf, -1);
    for (int i = 0; i < order.length; i++) {
      partOf[order[i]] = (int) ((long) i * count / order.length);
    }
    boolean[] crosses = new boolean[whole.size()];
    for (int node : order) {
      for (int fanin : whole.fanins(node)) {
        crosses[fanin] |= partOf[fanin] != partOf[node];
      }
    }
    int[] time = schedule(partOf, crosses, depthLimit, random.doubles(count).sorted().toArray());
    for (int from = 0, to = 0; from < order.length; from = to) {
      while (to < order.length && partOf[order[to]] == partOf[order[from]]) {
        to++;
      }
      extract(Arrays.copyOfRange(order, from, to), crosses, time, depthLimit != PortTimes.NEVER);
    }
  }

  /**
   * A time between arrival and required time, later for later parts, so it rises along each edge.
   */
  private int[] schedule(int[] partOf, boolean[] crosses, int depthLimit, double[] lateness) {
    int[] time = whole.levels();
    int[] required = new int[whole.size()];
    Arrays.fill(required, depthLimit);
    for (int node = whole.size() - 1; node >= whole.firstGate(); node--) {
      for (int fanin : whole.fanins(node)) {
        required[fanin] = Math.min(required[fanin], required[node] - 1);
      }
      long share = (long) (1024 * lateness[partOf[node]]);
      time[node] =
          crosses[node]
              ? time[node] + (int) ((required[node] - time[node]) * share / 1024)
              : depthLimit;
    }
    return time;
  }

  private void extract(int[] nodes, boolean[] crosses, int[] time, boolean timed) {
    IntOpenHashSet inside = new IntOpenHashSet(nodes);
    int[] inputs =
        Arrays.stream(nodes)
            .flatMap(node -> Arrays.stream(whole.fanins(node)))
            .filter(node -> !inside.contains(node))
            .distinct()
            .sorted()
            .toArray();
    int[] outputs =
        Arrays.stream(nodes)
            .filter(
                node ->
                    crosses[node]
                        || whole.drivesOutput(Lit.of(node))
                        || whole.drivesOutput(Lit.of(node, true)))
            .toArray();
    Int2IntOpenHashMap literals = new Int2IntOpenHashMap();
    for (int i = 0; i < inputs.length; i++) {
      literals.put(inputs[i], Lit.of(i + 1));
    }
    LutNetworkBuilder builder = new LutNetworkBuilder(inputs.length);
    for (int node : nodes) {
      literals.put(
          node,
          builder.add(
              Arrays.stream(whole.fanins(node)).map(literals::get).toArray(), whole.table(node)));
    }
    PortTimes times =
        timed
            ? PortTimes.of(
                Arrays.stream(inputs).map(node -> time[node]).toArray(),
                Arrays.stream(outputs).map(node -> time[node]).toArray())
            : PortTimes.within(PortTimes.NEVER);
    PathRule rule = new PathRule(new BitSet(), new BitSet());
    IntStream.range(0, inputs.length)
        .filter(i -> guarded.get(inputs[i]))
        .forEach(rule.guardedInputs()::set);
    rule.watchedOutputs().set(0, outputs.length);
    parts.add(
        new Part(builder.build(Arrays.stream(outputs).map(literals::get).toArray()), times, rule));
    partInputs.add(inputs);
    partOutputs.add(outputs);
  }

  public List<Part> parts() {
    return parts;
  }

  /** The whole network, with one equivalent replacement for each part. */
  public LutNetwork join(List<LutNetwork> replacements) {
    LutNetworkBuilder builder = new LutNetworkBuilder(whole.inputs());
    int[] literals = Lit.tableWithInputs(whole.size(), whole.inputs());
    for (int p = 0; p < parts.size(); p++) {
      LutNetwork part = replacements.get(p);
      int[] local = new int[part.size()];
      for (int i = 0; i < part.inputs(); i++) {
        local[i + 1] = literals[partInputs.get(p)[i]];
      }
      for (int node = part.firstGate(); node < part.size(); node++) {
        local[node] =
            builder.add(
                Arrays.stream(part.fanins(node)).map(fanin -> local[fanin]).toArray(),
                part.table(node));
      }
      for (int i = 0; i < part.outputCount(); i++) {
        literals[partOutputs.get(p)[i]] = Lit.map(local, part.output(i));
      }
    }
    return builder.build(Lit.map(literals, whole.outputs()));
  }
}
