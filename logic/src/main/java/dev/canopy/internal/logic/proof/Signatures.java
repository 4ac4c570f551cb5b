package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.ConeLoader;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.WideSimulator;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Simulation values of a miter's nodes, which propose the old nodes that a new one may equal. The
 * first words are random and give each node its class; the last one collects counterexamples.
 */
final class Signatures {
  private static final int RANDOM_WORDS = 15;
  private static final int WORDS = RANDOM_WORDS + 1;
  private static final int PATTERNS_PER_COUNTEREXAMPLE = 4;

  private final Miter miter;
  private final long[][] values;
  private final Long2ObjectOpenHashMap<IntArrayList> classes = new Long2ObjectOpenHashMap<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private final WideSimulator simulator = new WideSimulator(WORDS);
  private final long[][] pins = new long[Limits.WIDEST_LUT][];
  private final long[] pinWords = new long[Limits.WIDEST_LUT];

  /** The counterexample up to which each node's last word is current. */
  private final int[] taught;

  private final IntArrayList stale = new IntArrayList();
  private int counterexamples;

  Signatures(Miter miter) {
    this.miter = miter;
    values = new long[miter.fanins.length][];
    taught = new int[values.length];

    for (int node = 0; node <= miter.inputs; node++) {
      values[node] = new long[WORDS];
      for (int w = 0; w < WORDS && node > 0; w++) {
        values[node][w] = Simulation.randomWord(random, w);
      }
    }
    for (int node = miter.inputs + 1; node < miter.firstNew; node++) {
      simulate(node);
    }
    for (int node = 0; node < miter.firstNew; node++) {
      enter(node);
    }
  }

  /** Makes a simulated node a candidate. Nodes come in order. */
  void enter(int node) {
    classes.computeIfAbsent(classOf(node), key -> new IntArrayList(1)).add(node);
  }

  void simulate(int node) {
    int[] fanins = miter.fanins[node];
    for (int i = 0; i < fanins.length; i++) {
      pins[i] = values[fanins[i]];
    }
    values[node] = new long[WORDS];
    simulator.evaluate(miter.tables[node], pins, fanins.length, WORDS, values[node]);
  }

  private long phase(int node) {
    return -(values[node][0] & 1);
  }

  private long classOf(int node) {
    long hash = 0;
    for (int w = 0; w < RANDOM_WORDS; w++) {
      hash = (hash ^ values[node][w] ^ phase(node)) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    return hash;
  }

  /**
   * Up to {@code most} literals that the random patterns do not tell from the node. Signals that
   * rarely switch form huge classes, so those come first that follow soonest after its fanins.
   */
  int[] candidates(int node, int most) {
    IntArrayList members = classes.get(classOf(node));
    if (members == null) {
      return new int[0];
    }
    int latest = 0;
    for (int fanin : miter.fanins[node]) {
      latest = fanin < miter.firstNew ? Math.max(latest, fanin) : latest;
    }
    int at = Arrays.binarySearch(members.elements(), 0, members.size(), latest);
    int first = at < 0 ? -at - 1 : at;
    IntArrayList found = new IntArrayList(most);
    // The first member of a class is the constant, or the origin of a redundant copy.
    for (int index :
        new int[] {
          first, first - 1, 0, first + 1, first + 2, first - 2, first + 3, first + 4, first - 3
        }) {
      if (index >= 0 && index < members.size() && found.size() < most) {
        int literal = Lit.of(members.getInt(index), phase(node) != phase(members.getInt(index)));
        if (!found.contains(literal)) {
          found.add(literal);
        }
      }
    }
    return found.toIntArray();
  }

  /** Whether a counterexample tells a node from a literal. */
  boolean isRefuted(int node, int literal) {
    return (lastWord(node) ^ lastWord(Lit.node(literal))) != Lit.mask(literal);
  }

  private long lastWord(int root) {
    for (stale.push(root); !stale.isEmpty(); ) {
      int node = stale.topInt();
      int[] fanins = miter.fanins[node];
      if (node > miter.inputs && taught[node] != counterexamples) {
        int waiting = stale.size();
        for (int i = 0; i < fanins.length; i++) {
          pinWords[i] = values[fanins[i]][RANDOM_WORDS];
          if (fanins[i] > miter.inputs && taught[fanins[i]] != counterexamples) {
            stale.push(fanins[i]);
          }
        }
        if (stale.size() > waiting) {
          continue;
        }
        values[node][RANDOM_WORDS] = Truth.evaluate(miter.tables[node], pinWords, fanins.length);
        taught[node] = counterexamples;
      }
      stale.popInt();
    }
    return values[root][RANDOM_WORDS];
  }

  /** Takes in a solver's assignment, and a few of its neighbours. */
  void learn(ConeLoader counterexample) {
    int first = PATTERNS_PER_COUNTEREXAMPLE * counterexamples++;
    long all = ((1L << PATTERNS_PER_COUNTEREXAMPLE) - 1) << first;
    IntList inputs = counterexample.reachedInputs();
    for (int i = 0; i < inputs.size(); i++) {
      long[] input = values[inputs.getInt(i)];
      input[RANDOM_WORDS] &= ~all;
      input[RANDOM_WORDS] |= counterexample.value(inputs.getInt(i)) ? all : 0;
    }
    for (int i = 1; i < PATTERNS_PER_COUNTEREXAMPLE && !inputs.isEmpty(); i++) {
      values[inputs.getInt(random.nextInt(inputs.size()))][RANDOM_WORDS] ^= 1L << (first + i);
    }
  }
}
