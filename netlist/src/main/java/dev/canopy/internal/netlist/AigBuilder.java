package dev.canopy.internal.netlist;

import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Builds an {@link Aig} with constant folding and structural hashing. */
public final class AigBuilder {
  private final int inputs;
  private final Long2IntOpenHashMap table;
  private int[] fanins;
  private int[] levels;
  private int size;

  public AigBuilder(int inputs, int expectedGates) {
    this.inputs = inputs;
    size = inputs + 1;
    levels = new int[size + expectedGates + 1];
    fanins = new int[2 * levels.length];
    table = new Long2IntOpenHashMap(expectedGates);
    table.defaultReturnValue(-1);
  }

  public int size() {
    return size;
  }

  public int inputs() {
    return inputs;
  }

  public int level(int literal) {
    return levels[Lit.node(literal)];
  }

  /** Makes an input count as late. Only before the first gate. */
  public void setLevel(int input, int level) {
    levels[input] = level;
  }

  public int literal0(int node) {
    return fanins[2 * node];
  }

  public int literal1(int node) {
    return fanins[2 * node + 1];
  }

  /** The literal of {@code a and b} if that needs no new gate, else -1. */
  public int find(int a, int b) {
    int low = Math.min(a, b);
    int high = Math.max(a, b);
    if (low == Lit.FALSE || low == Lit.not(high)) {
      return Lit.FALSE;
    }
    return low == Lit.TRUE || low == high ? high : table.get(pairKey(low, high));
  }

  public int and(int a, int b) {
    int known = find(a, b);
    if (known >= 0) {
      return known;
    }
    if (size == levels.length) {
      levels = Arrays.copyOf(levels, 2 * size);
      fanins = Arrays.copyOf(fanins, 4 * size);
    }
    fanins[2 * size] = Math.min(a, b);
    fanins[2 * size + 1] = Math.max(a, b);
    levels[size] = 1 + Math.max(level(a), level(b));
    table.put(pairKey(a, b), Lit.of(size));
    return Lit.of(size++);
  }

  public int or(int a, int b) {
    return Lit.not(and(Lit.not(a), Lit.not(b)));
  }

  public int xor(int a, int b) {
    int x = a & ~1;
    int y = b & ~1;
    return and(Lit.not(and(x, y)), or(x, y)) ^ ((a ^ b) & 1);
  }

  public int mux(int select, int ifTrue, int ifFalse) {
    return or(and(select, ifTrue), and(Lit.not(select), ifFalse));
  }

  /** Copies the gates of a graph over the same inputs; returns each node's literal here. */
  public int[] append(Aig other) {
    return append(other, IntStream.rangeClosed(1, inputs).map(Lit::of).toArray());
  }

  /** Copies the gates of a graph whose inputs become the first of the given literals. */
  public int[] append(Aig other, int[] inputLiterals) {
    int[] copy = new int[other.size()];
    System.arraycopy(inputLiterals, 0, copy, 1, other.inputs());
    for (int node = other.firstGate(); node < other.size(); node++) {
      copy[node] = and(Lit.map(copy, other.literal0(node)), Lit.map(copy, other.literal1(node)));
    }
    return copy;
  }

  /** The graph without the gates that no output needs. */
  public Aig build(int[] outputs) {
    return build(outputs, new int[size]);
  }

  /** As {@link #build(int[])}; {@code kept} receives each node's new literal, or a negative. */
  public Aig build(int[] outputs, int[] kept) {
    Step.NODE.spend(size);
    boolean[] live = new boolean[size];
    for (int output : outputs) {
      live[Lit.node(output)] = true;
    }
    int count = inputs + 1;
    for (int node = size - 1; node > inputs; node--) {
      if (live[node]) {
        live[Lit.node(literal0(node))] = true;
        live[Lit.node(literal1(node))] = true;
        count++;
      }
    }
    int[] packed = new int[2 * count];
    int next = 0;
    for (int node = 0; node < size; node++) {
      if (node > inputs && live[node]) {
        packed[2 * next] = Lit.map(kept, literal0(node));
        packed[2 * next + 1] = Lit.map(kept, literal1(node));
      }
      kept[node] = node <= inputs || live[node] ? Lit.of(next++) : -2;
    }
    return new Aig(inputs, packed, Lit.map(kept, outputs), null);
  }

  /** The graph with every gate under its present number, needed or not. */
  public Aig buildAll(int[] outputs) {
    return new Aig(inputs, Arrays.copyOf(fanins, 2 * size), outputs.clone(), null);
  }

  /** One key for an unordered pair of literals. */
  public static long pairKey(int a, int b) {
    return ((long) Math.min(a, b) << 32) | Math.max(a, b);
  }
}
