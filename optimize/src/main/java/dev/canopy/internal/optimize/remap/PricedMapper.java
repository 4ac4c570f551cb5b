package dev.canopy.internal.optimize.remap;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Timing;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds the cover of a window that costs least in area and time together. Time is the priced sum
 * over all paths, so there is no deadline up to which slack is free: each cut pays for the paths
 * through it, and for the load that it puts on its leaves. For one thread.
 */
final class PricedMapper {
  /**
   * For each pass of exact area, the further levels of LUTs that are taken to lie above a gate
   * which the cover does not use. Such a gate chooses its cut for a LUT that may come to read it,
   * and cannot know how late that one is.
   */
  private static final int[] LEVELS_ABOVE = {1, 2, 0, 1, 0, 0};

  /**
   * In the first passes time costs so many times its price, so that they can leave a cover which no
   * single change improves.
   */
  private static final double[] KEENNESS = {6, 3, 1, 1, 1, 1};

  private final CoverState state;
  private final Aig aig;
  private final Terms terms;
  private final Grade grade;

  // For each node: the sum over the paths to it, what a unit of that costs in the LUTs and the
  // readers outside, and what in its slot.
  private final double[] sums;
  private final double[] weights;
  private final double[] slotWeights;

  /**
   * For each node that the cover does not use, the weight that it would have below the nearest LUT.
   */
  private final double[] guesses;

  // For each node as a leaf: what its wire and a LUT multiply its sum by, and what one more reader
  // costs.
  private final double[] hops;
  private final double[] loads;

  private final double[] flows;
  private final double[] widthFactors;
  private final double level;
  private double least = Double.POSITIVE_INFINITY;
  private int[] best;

  PricedMapper(CutSet cuts, Terms terms, Grade grade) {
    state = new CoverState(cuts, terms);
    aig = cuts.aig();
    this.terms = terms;
    this.grade = grade;
    sums = new double[aig.size()];
    weights = new double[aig.size()];
    slotWeights = new double[aig.size()];
    guesses = new double[aig.size()];
    hops = new double[aig.size()];
    loads = new double[aig.size()];
    flows = new double[aig.size()];
    LutLibrary library = cuts.library();
    widthFactors =
        IntStream.rangeClosed(0, library.k())
            .mapToDouble(
                width -> growth(library.delay(Math.max(1, width), 0) - library.delay(1, 0)))
            .toArray();
    level = growth(grade.wire("lut") + grade.cell("lut"));
    IntStream.range(0, terms.inputs.size())
        .forEach(input -> sums[input + 1] = terms.inputs.get(input).before());
    IntStream.range(0, aig.outputCount())
        .forEach(
            output ->
                slotWeights[Lit.node(aig.output(output))] +=
                    terms.outputs.get(output).slotWeight());
    best = state.chosen;
  }

  private double growth(int delay) {
    return Timing.growth(delay / terms.softness);
  }

  /** No worse than the guide. It starts from that, and if {@code afresh} from area flow too. */
  Cover run(Cover guide, boolean afresh) {
    state.follow(guide);
    assess();
    descend();
    if (afresh) {
      int[] expected = aig.expectedFanouts();
      for (int pass = 0; pass < 2; pass++) {
        byFlow(expected);
        assess();
        Arrays.setAll(
            expected, node -> Math.max(1, (expected[node] + state.references[node] + 1) / 2));
      }
      descend();
    }
    return state.cover(best);
  }

  private void descend() {
    for (int pass = 0; pass < KEENNESS.length; pass++) {
      byExactArea(KEENNESS[pass], StrictMath.pow(level, LEVELS_ABOVE[pass]));
      assess();
    }
  }

  private double sumOf(int cut, boolean hosted) {
    double sum = 0;
    for (int leaf : state.leaves[cut]) {
      sum += sums[leaf] * (hosted && leaf == state.hosts[cut] ? 1 : hops[leaf]);
    }
    return Math.min(Timing.LARGEST_SUM, sum * widthFactors[state.leaves[cut].length]);
  }

  private double slotWeight(int node, int cut) {
    Packed.Slot slot = state.slots[node];
    return slot == null
        ? 0
        : slotWeights[node] * (state.fits(node, cut) ? 1 : growth(slot.detour()));
  }

  /** Works out the sums and the weights of the present cover, and keeps it if it is the best. */
  private void assess() {
    double cost = state.recount();
    Step.NODE.spend(2L * aig.size());
    int base = grade.wire("lut") + grade.cell("lut");
    for (int node = 1; node < aig.size(); node++) {
      hops[node] = growth(base + grade.spread(state.references[node]));
      if (aig.isGate(node) && state.cuts.hasCuts(node)) {
        sums[node] =
            sumOf(state.chosen[node], state.references[state.hosts[state.chosen[node]]] == 1);
      }
    }
    Arrays.fill(weights, 0);
    Arrays.fill(guesses, 0);
    for (int output = 0; output < aig.outputCount(); output++) {
      int node = Lit.node(aig.output(output));
      weights[node] += terms.outputs.get(output).weight();
      cost +=
          sums[node]
              * (terms.outputs.get(output).weight()
                  + (aig.isGate(node) ? 0 : terms.outputs.get(output).slotWeight() * level));
    }
    for (int node = aig.size() - 1; node > 0; node--) {
      double weight = weights[node];
      if (aig.isGate(node)) {
        cost += state.isLive(node) ? sums[node] * slotWeight(node, state.chosen[node]) : 0;
        weight += weighFanins(node);
      }
      int readers = Math.max(1, state.references[node]);
      double through =
          sums[node] * weight + (aig.isGate(node) ? 0 : terms.inputs.get(node - 1).cost());
      loads[node] =
          Math.min(
              1, through * (grade.spread(readers + 1) - grade.spread(readers)) / terms.softness);
    }
    if (cost < least) {
      least = cost;
      best = state.chosen.clone();
    }
  }

  /** Returns the weight of the node's slot. */
  private double weighFanins(int node) {
    double slot = 0;
    if (state.isLive(node)) {
      int cut = state.chosen[node];
      slot = slotWeight(node, cut);
      double weight = (weights[node] + slot) * widthFactors[state.leaves[cut].length];
      for (int leaf : state.leaves[cut]) {
        weights[leaf] =
            Math.min(
                Timing.LARGEST_SUM,
                weights[leaf]
                    + weight
                        * (leaf == state.hosts[cut] && state.references[leaf] == 1
                            ? 1
                            : hops[leaf]));
      }
    }
    double inner = Math.max(guesses[node], (weights[node] + slot) * level);
    guesses[aig.fanin0(node)] = Math.max(guesses[aig.fanin0(node)], inner);
    guesses[aig.fanin1(node)] = Math.max(guesses[aig.fanin1(node)], inner);
    guesses[Lit.node(aig.nextChoice(node))] =
        Math.max(guesses[Lit.node(aig.nextChoice(node))], inner);
    return slot;
  }

  private void byExactArea(double keenness, double above) {
    Step.EXACT_CUT.spend(3L * state.leaves.length);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      if (!state.cuts.hasCuts(node)) {
        continue;
      }
      boolean live = state.isLive(node);
      double weight = live ? weights[node] : guesses[node] * above;
      if (live) {
        state.refer(state.chosen[node], -1);
      }
      double cheapest = Double.POSITIVE_INFINITY;
      for (int cut = state.cuts.firstCut[node]; cut < state.cuts.firstCut[node + 1]; cut++) {
        double sum = sumOf(cut, state.references[state.hosts[cut]] == 0);
        double cost =
            keenness * sum * (weight + slotWeight(node, cut))
                + state.area(node, cut)
                + 1e-4 * state.leaves[cut].length;
        // A cut can save one LUT at most below itself.
        if (cost - 1 < cheapest) {
          for (int leaf : state.leaves[cut]) {
            cost += loads[leaf];
          }
          cost += state.refer(cut, 1);
          state.refer(cut, -1);
          if (cost < cheapest) {
            cheapest = cost;
            state.chosen[node] = cut;
            sums[node] = sum;
          }
        }
      }
      if (live) {
        state.refer(state.chosen[node], 1);
      }
    }
  }

  private void byFlow(int[] expected) {
    Step.FLOW_CUT.spend(2L * state.leaves.length);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      double weight = state.isLive(node) ? weights[node] : guesses[node];
      double cheapest = Double.POSITIVE_INFINITY;
      for (int cut = state.cuts.firstCut[node]; cut < state.cuts.firstCut[node + 1]; cut++) {
        double flow =
            state.area(node, cut)
                - (state.hosts[cut] != 0 && expected[state.hosts[cut]] == 1 ? 1 : 0);
        for (int leaf : state.leaves[cut]) {
          flow += flows[leaf];
        }
        double sum = sumOf(cut, true);
        double cost = flow + sum * (weight + slotWeight(node, cut));
        if (cost < cheapest) {
          cheapest = cost;
          state.chosen[node] = cut;
          sums[node] = sum;
          flows[node] = (state.slots[node] != null ? 1 : flow) / expected[node];
        }
      }
    }
  }
}
