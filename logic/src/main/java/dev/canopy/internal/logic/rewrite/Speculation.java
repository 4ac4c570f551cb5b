package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The generalised select transform. A late signal with many readers, a <em>hub</em>, is not waited
 * for: the logic above it is computed for each of its values, and the hub picks a result.
 */
public final class Speculation {
  private static final int LEAST_FANOUT = 6;
  private static final int MOST_HUBS = 2;

  /** The gates above the hubs that are copied, from the lowest on. */
  private static final int MOST_COPIED = 6000;

  /** A gate is on a long path if its slack is within this part of the depth. */
  private static final double LONG_PATH = 0.2;

  /** The part of the depth by which a gate must become earlier. */
  private static final double LEAST_GAIN = 0.02;

  private final Aig aig;
  private final PortLevels ports;
  private final int[] fanouts;
  private final int[] levels;
  private final int[] heights;
  private final int depth;

  private Speculation(Aig aig, PortLevels ports) {
    this.aig = aig;
    this.ports = ports;
    fanouts = aig.fanoutCounts();
    levels = new int[aig.size()];
    for (int node = 1; node < aig.size(); node++) {
      levels[node] =
          aig.isGate(node)
              ? 1 + Math.max(levels[aig.fanin0(node)], levels[aig.fanin1(node)])
              : ports.before(node - 1);
    }
    heights = ports.heights(aig);
    depth = IntStream.range(0, aig.size()).map(n -> levels[n] + heights[n]).max().orElse(0);
  }

  /** The graph with one or two hubs speculated on; nothing if that makes no gate earlier. */
  public static Optional<Aig> apply(
      Aig aig, PortLevels ports, SplittableRandom random, Trail trail) {
    Speculation speculation = new Speculation(aig, ports);
    int[] hubs = speculation.hubs(random);
    return hubs.length == 0 ? Optional.empty() : speculation.expand(hubs, trail);
  }

  private boolean isOnLongPath(int node) {
    return levels[node] + heights[node] >= (1 - LONG_PATH) * depth;
  }

  /** A hub, the likelier the more readers it has, and an independent one that is about as late. */
  private int[] hubs(SplittableRandom random) {
    int[] all =
        IntStream.range(1, aig.size())
            .filter(node -> fanouts[node] >= LEAST_FANOUT && levels[node] > 1 && isOnLongPath(node))
            .toArray();
    long total = Arrays.stream(all).mapToLong(hub -> (long) fanouts[hub] * fanouts[hub]).sum();
    int at = 0;
    for (long dice = total == 0 ? -1 : random.nextLong(total); dice >= 0; at++) {
      dice -= (long) fanouts[all[at]] * fanouts[all[at]];
    }
    if (at == 0) {
      return all;
    }
    int first = all[at - 1];
    boolean[] related = related(first);
    return IntStream.concat(
            IntStream.of(first),
            Arrays.stream(all)
                .filter(hub -> !related[hub] && 2 * fanouts[hub] > fanouts[first])
                .filter(hub -> Math.abs(levels[hub] - levels[first]) <= LONG_PATH * depth))
        .limit(MOST_HUBS)
        .sorted()
        .toArray();
  }

  /** The nodes from which a path leads to this one, or to which one leads from it. */
  private boolean[] related(int hub) {
    boolean[] related = new boolean[aig.size()];
    related[hub] = true;
    for (int node = Math.max(hub + 1, aig.firstGate()); node < aig.size(); node++) {
      related[node] = related[aig.fanin0(node)] || related[aig.fanin1(node)];
    }
    for (int node = hub; aig.isGate(node); node--) {
      related[aig.fanin0(node)] |= related[node];
      related[aig.fanin1(node)] |= related[node];
    }
    return related;
  }

  private Optional<Aig> expand(int[] hubs, Trail trail) {
    AigBuilder builder = new AigBuilder(aig.inputs(), 4 * aig.gateCount());
    for (int input = 0; input < aig.inputs(); input++) {
      builder.setLevel(input + 1, ports.before(input));
    }
    int[] copy = builder.append(aig);
    int[] selects = Arrays.stream(hubs).map(hub -> copy[hub]).toArray();
    int[][] cases = new int[1 << hubs.length][];
    for (int value = 0; value < cases.length; value++) {
      cases[value] = copy.clone();
      for (int i = 0; i < hubs.length; i++) {
        cases[value][hubs[i]] = (value >> i) & 1;
      }
    }
    boolean[] above = new boolean[aig.size()];
    Arrays.stream(hubs).forEach(hub -> above[hub] = true);
    boolean[] drives = new boolean[aig.size()];
    Arrays.stream(aig.outputs()).forEach(output -> drives[Lit.node(output)] = true);
    int[] picked = copy.clone();
    int[] fastest = copy.clone();
    boolean gained = false;
    for (int node = aig.firstGate(), copied = 0; node < aig.size(); node++) {
      if (above[node]) {
        continue;
      }
      above[node] = above[aig.fanin0(node)] || above[aig.fanin1(node)];
      fastest[node] = gate(builder, fastest, node);
      picked[node] = gate(builder, picked, node);
      if (above[node] && copied++ < MOST_COPIED) {
        int[] results = new int[cases.length];
        for (int value = 0; value < cases.length; value++) {
          cases[value][node] = gate(builder, cases[value], node);
          results[value] = cases[value][node];
        }
        picked[node] = pick(builder, selects, results);
        if ((drives[node] || fanouts[node] >= LEAST_FANOUT)
            && isOnLongPath(node)
            && builder.level(picked[node]) + Math.max(1, LEAST_GAIN * depth)
                < builder.level(fastest[node])) {
          fastest[node] = picked[node];
          gained = true;
        }
      }
    }
    return gained ? Optional.of(explained(builder, picked, fastest, trail)) : Optional.empty();
  }

  private int gate(AigBuilder builder, int[] literals, int node) {
    return builder.and(
        Lit.map(literals, aig.literal0(node)), Lit.map(literals, aig.literal1(node)));
  }

  private static int pick(AigBuilder builder, int[] selects, int[] results) {
    for (int i = 0, count = results.length / 2; i < selects.length; i++, count /= 2) {
      for (int j = 0; j < count; j++) {
        int low = results[2 * j];
        int high = results[2 * j + 1];
        results[j] = low == high ? low : builder.mux(selects[i], high, low);
      }
    }
    return results[0];
  }

  /** The proof leads over the graph in which every gate is picked, where each step is local. */
  private Aig explained(AigBuilder builder, int[] picked, int[] fastest, Trail trail) {
    Aig all = builder.buildAll(Lit.map(picked, aig.outputs()));
    int[] kept = new int[builder.size()];
    Aig result = builder.build(Lit.map(fastest, aig.outputs()), kept);
    int[] claims = new int[result.size()];
    for (int node = 0; node < kept.length; node++) {
      if (kept[node] >= 0) {
        claims[Lit.node(kept[node])] = Lit.of(node);
      }
    }
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      int literal = Lit.map(kept, fastest[node]);
      if (literal >= 0 && aig.isGate(Lit.node(literal))) {
        claims[Lit.node(literal)] = picked[node] ^ (literal & 1);
      }
    }
    trail.add(() -> new Trail.Link(aig, all, IntArrayList.wrap(picked), true));
    trail.add(() -> new Trail.Link(all, result, IntArrayList.wrap(claims), false));
    return result;
  }
}
