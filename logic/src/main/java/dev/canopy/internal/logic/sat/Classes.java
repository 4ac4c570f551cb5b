package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The nodes of a network that no pattern so far tells apart, up to complement. For one thread. */
public final class Classes {
  private static final int FIRST_ROUNDS = 32;
  private static final int QUIET_ROUNDS = 32;

  /** Nodes times rounds. */
  private static final long MOST_SIMULATED = 200_000_000;

  private final Network graph;
  private final SplittableRandom random;
  private final Consumer<long[]> watcher;
  private final long[] values;

  /** Each node's value under all-zero inputs; signatures are compared relative to it. */
  private final long[] phase;

  /** The first node of each node's class. */
  private final int[] leader;

  /** The nodes that are not the first of their class, in order. */
  private final IntArrayList followers = new IntArrayList();

  /** Each class by its first node; empty until it is asked for. */
  private final Int2ObjectOpenHashMap<IntArrayList> members = new Int2ObjectOpenHashMap<>();

  /** The inputs' values in the next patterns. */
  private final long[] next;

  private final Counterexamples counterexamples;
  private final IntArrayList lastCounterexample = new IntArrayList();
  private long taught;
  private int round;

  /** {@code watcher} is shown the value of every node, after each simulation. */
  Classes(Network graph, SplittableRandom random, Consumer<long[]> watcher) {
    this(graph, FIRST_ROUNDS, random, watcher);
  }

  /** The same from so many words of random patterns. */
  public Classes(Network graph, int rounds, SplittableRandom random, Consumer<long[]> watcher) {
    this.watcher = watcher;
    this.graph = graph;
    this.random = random;
    values = new long[graph.size()];
    phase = new long[graph.size()];
    simulate(phase);
    next = new long[graph.firstGate()];
    counterexamples = new Counterexamples(next, graph.inputs());
    leader = new int[graph.size()];
    long[] signature = new long[graph.size()];
    for (; round < rounds; round++) {
      Stimuli.fill(values, graph.inputs(), round, random);
      simulate(values);
      for (int node = 0; node < signature.length; node++) {
        signature[node] = fold(signature[node], values[node] ^ phase[node]);
      }
    }
    Step.CLASS.spend((long) rounds * graph.size());
    Long2IntOpenHashMap first = new Long2IntOpenHashMap(graph.size());
    for (int node = 0; node < signature.length; node++) {
      first.putIfAbsent(signature[node], node);
      leader[node] = first.get(signature[node]);
      if (leader[node] != node) {
        followers.add(node);
      }
    }
    Stimuli.fill(next, graph.inputs(), round++, random);
  }

  private void simulate(long[] words) {
    graph.simulate(words);
    watcher.accept(words);
  }

  /** Simulates for as long as that tells nodes apart, which is far cheaper than solving. */
  void saturate(BooleanSupplier stop) {
    long most = MOST_SIMULATED / graph.size();
    for (int quiet = 0; quiet < QUIET_ROUNDS && round < most && !stop.getAsBoolean(); ) {
      quiet = refine() > 0 ? 0 : quiet + 1;
    }
  }

  private static long fold(long signature, long word) {
    long mixed = (signature ^ word) * 0x9E3779B97F4A7C15L;
    return mixed ^ (mixed >>> 29);
  }

  /** The literal of the first node that may equal this one; its own if there is none. */
  int candidate(int node) {
    return Lit.of(leader[node], phase[node] != phase[leader[node]]);
  }

  /** The literal of another node that may equal this one, or -1 if a pattern tells them apart. */
  public int asCandidate(int node, int other) {
    return leader[node] == leader[other] ? Lit.of(other, phase[node] != phase[other]) : -1;
  }

  /** The nodes of a node's class, in order. The caller must not change them. */
  public IntArrayList members(int node) {
    if (members.isEmpty()) {
      Step.CLASS.spend(followers.size());
      followers.forEach(
          follower ->
              members
                  .computeIfAbsent(leader[follower], first -> IntArrayList.of(first))
                  .add(follower));
    }
    return members.getOrDefault(leader[node], IntArrayList.of(node));
  }

  /**
   * A node's value in the first of the last patterns, which holds a counterexample if they had any.
   */
  boolean lastValue(int node) {
    return (values[node] & 1) != 0;
  }

  /**
   * Puts a counterexample, as literals of inputs, into one of the next patterns whose other
   * counterexamples agree with it. Returns false if there is none.
   */
  public boolean learn(IntList literals) {
    long free = counterexamples.roomFor(literals);
    // A pattern of its own keeps more inputs random, and so tells more nodes apart.
    long bit = Long.lowestOneBit((free & ~taught) != 0 ? free & ~taught : free);
    taught |= bit;
    counterexamples.write(literals, bit);
    lastCounterexample.clear();
    lastCounterexample.addAll(literals);
    return bit != 0;
  }

  /**
   * Splits the classes by the next patterns, and returns how many classes that adds. Those without
   * a counterexample are neighbours of the last one, or else random.
   */
  public int refine() {
    members.clear();
    counterexamples.write(lastCounterexample, ~taught);
    for (long rest = lastCounterexample.isEmpty() ? 0 : ~taught; rest != 0; rest &= rest - 1) {
      next[Lit.node(lastCounterexample.getInt(random.nextInt(lastCounterexample.size())))] ^=
          rest & -rest;
    }
    System.arraycopy(next, 0, values, 0, next.length);
    simulate(values);
    Stimuli.fill(next, graph.inputs(), round++, random);
    counterexamples.release();
    lastCounterexample.clear();
    taught = 0;
    return split();
  }

  private int split() {
    Step.CLASS.spend(followers.size() + (long) next.length);
    Long2IntOpenHashMap first = new Long2IntOpenHashMap();
    int[] nodes = followers.elements();
    int count = 0;
    for (int i = 0; i < followers.size(); i++) {
      int node = nodes[i];
      long word = values[node] ^ phase[node];
      if (word != (values[leader[node]] ^ phase[leader[node]])) {
        long key = fold(fold(0, word), leader[node]);
        first.putIfAbsent(key, node);
        leader[node] = first.get(key);
      }
      nodes[count] = node;
      count += leader[node] == node ? 0 : 1;
    }
    followers.size(count);
    return first.size();
  }
}
