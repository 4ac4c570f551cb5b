package dev.canopy.internal.clusters;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A reimplementation of T-VPack (Marquardt, Betz and Rose). A cluster starts with the most critical
 * element that is left, and takes those that it attracts most; then unrelated ones; and last it
 * climbs, through elements that exceed its inputs, in the hope of one that brings them down again.
 */
final class TvPack {
  /** The weight of criticality against shared nets. */
  private static final double ALPHA = 0.75;

  private final Elements elements;
  private final Criticality criticality;

  /** The most nets of one element: its inputs, its output and its clock. */
  private final int mostNets;

  /** For each node, the element that drives it, or 0. */
  private final int[] drivers;

  private final boolean[] packed;

  /** For each number of inputs, the elements that are left, the most critical first. */
  private final List<IntLinkedOpenHashSet> byInputs;

  private final IntArrayList cluster = new IntArrayList();
  private final IntSet nets = new IntOpenHashSet();
  private final IntLinkedOpenHashSet attracted = new IntLinkedOpenHashSet();
  private final int[] sharedNets;
  private final double[] urgency;

  private TvPack(Elements elements) {
    this.elements = elements;
    criticality = new Criticality(elements);
    mostNets = elements.logic.widest() + 2;
    drivers = new int[elements.end];
    IntStream.range(elements.first, elements.end)
        .forEach(element -> drivers[elements.output(element)] = element);
    packed = new boolean[elements.end];
    sharedNets = new int[elements.end];
    urgency = new double[elements.end];
    byInputs = Stream.generate(IntLinkedOpenHashSet::new).limit(mostNets).toList();
  }

  /** The elements of each cluster. */
  static List<int[]> clusters(Elements elements) {
    return new TvPack(elements).run();
  }

  private List<int[]> run() {
    double[] ranks =
        IntStream.range(0, elements.end).mapToDouble(element -> -criticality.of(element)).toArray();
    int[] order = IntStream.range(elements.first, elements.end).toArray();
    IntArrays.stableSort(order, (a, b) -> Double.compare(ranks[a], ranks[b]));
    Arrays.stream(order).forEach(element -> listOf(element).add(element));
    List<int[]> clusters = new ArrayList<>();
    for (int seed : order) {
      if (!packed[seed]) {
        clusters.add(grow(seed));
      }
    }
    return clusters;
  }

  private IntLinkedOpenHashSet listOf(int element) {
    return byInputs.get(elements.fanins[element].length);
  }

  private int[] grow(int seed) {
    int legal = 0;
    for (int next = seed; next != Elements.NONE; next = next()) {
      add(next);
      legal = elements.fit(cluster) ? cluster.size() : legal;
    }
    while (cluster.size() > legal) {
      packed[cluster.popInt()] = false;
    }
    int[] members = cluster.toIntArray();
    cluster.forEach(element -> listOf(element).remove(element));
    attracted.forEach(element -> urgency[element] = sharedNets[element] = 0);
    cluster.clear();
    nets.clear();
    attracted.clear();
    return members;
  }

  private void add(int element) {
    packed[element] = true;
    cluster.add(element);
    share(elements.output(element));
    for (int fanin : elements.fanins[element]) {
      share(fanin);
      urge(drivers[fanin], criticality.ofConnection(fanin, element));
    }
    for (int reader : elements.readers[elements.output(element)]) {
      urge(reader, criticality.ofConnection(elements.output(element), reader));
    }
  }

  private void share(int net) {
    if (nets.add(net)) {
      IntStream.concat(IntStream.of(drivers[net]), Arrays.stream(elements.readers[net]))
          .filter(user -> user != 0 && !packed[user])
          .forEach(
              user -> {
                attracted.add(user);
                sharedNets[user]++;
              });
    }
  }

  private void urge(int element, double connection) {
    if (attracted.contains(element)) {
      urgency[element] = Math.max(urgency[element], connection + criticality.tieBreaker(element));
    }
  }

  private int next() {
    if (cluster.size() == elements.shape.size()) {
      return Elements.NONE;
    }
    int best = Elements.NONE;
    int leastBad = Elements.NONE;
    int fewestInputs = Integer.MAX_VALUE;
    for (int element : attracted) {
      int inputs = packed[element] ? Integer.MAX_VALUE : inputsWith(element);
      if (inputs <= elements.shape.inputs()
          && (best == Elements.NONE || attraction(element) > attraction(best))) {
        best = element;
      }
      leastBad = inputs < fewestInputs ? element : leastBad;
      fewestInputs = Math.min(inputs, fewestInputs);
    }
    best = best == Elements.NONE ? unrelated() : best;
    return best == Elements.NONE ? leastBad : best;
  }

  private double attraction(int element) {
    return ALPHA * urgency[element] + (1 - ALPHA) * sharedNets[element] / mostNets;
  }

  /** The highest number if the element has another clock. */
  private int inputsWith(int element) {
    cluster.push(element);
    boolean oneClock = elements.measure(cluster);
    cluster.popInt();
    return oneClock ? elements.inputs() : Integer.MAX_VALUE;
  }

  /** Of those that fit, one with the most inputs. */
  private int unrelated() {
    elements.measure(cluster);
    for (int inputs = Math.min(mostNets - 1, elements.shape.inputs() - elements.inputs());
        inputs >= 0;
        inputs--) {
      for (int element : byInputs.get(inputs)) {
        if (!packed[element] && inputsWith(element) <= elements.shape.inputs()) {
          return element;
        }
      }
    }
    return Elements.NONE;
  }
}
