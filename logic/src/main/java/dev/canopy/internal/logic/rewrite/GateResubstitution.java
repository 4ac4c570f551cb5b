package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.SplittableRandom;

/**
 * Re-expresses a gate by up to three new gates over nodes that exist anyway, judged by complete
 * truth tables over a cut. A divisor is a slot of the window times two, plus one if complemented.
 */
final class GateResubstitution implements Rebuild.Replacement {
  private static final int FANOUTS_SCANNED = 24;
  private static final int MOST_FOR_PAIRS = 40;
  private static final int NONE = -1;

  private final int mostLeaves;
  private final SplittableRandom random;
  private final Window window;
  private final IntArrayList divisors = new IntArrayList();
  private final IntArrayList covering = new IntArrayList();

  GateResubstitution(int mostLeaves, SplittableRandom random) {
    this.mostLeaves = mostLeaves;
    this.random = random;
    window = new Window(random);
  }

  @Override
  public int improve(Rebuild graph, int gate, int old) {
    window.open(graph, gate);
    boolean growing = true;
    while (growing) {
      growing = window.grow(graph, mostLeaves);
    }
    long[] target = window.simulate(graph);
    int freed = graph.release(window.gates);
    collectDivisors(graph, gate);
    graph.restore(window.gates);
    int found = find(graph.builder, target, random.nextBoolean() ? freed : freed - 1, gate);
    return found == NONE ? Lit.of(gate) : found;
  }

  private void collectDivisors(Rebuild graph, int root) {
    divisors.clear();
    for (int slot = 0; slot < window.nodes.size(); slot++) {
      int node = window.nodes.getInt(slot);
      if (node == root || (slot >= window.leaves.size() && !graph.isLive(node))) {
        continue;
      }
      divisors.add(2 * slot);
      divisors.add(2 * slot + 1);
      int edge = graph.firstFanout(node);
      for (int i = 0;
          i < FANOUTS_SCANNED && edge != 0 && window.nodes.size() < Window.MOST_NODES;
          i++, edge = graph.nextFanout(edge)) {
        int side = edge / 2;
        if (graph.isLive(side)
            && !window.contains(side)
            && graph.fanin0(side) != root
            && graph.fanin1(side) != root
            && window.contains(graph.fanin0(side))
            && window.contains(graph.fanin1(side))) {
          window.addTable(graph, side);
        }
      }
    }
    for (int i = divisors.size() - 1; i > 0; i--) {
      divisors.set(i, divisors.set(random.nextInt(i + 1), divisors.getInt(i)));
    }
  }

  private long word(int divisor, int word) {
    return window.tables[(divisor >> 1) * window.words + word] ^ Lit.mask(divisor);
  }

  private int literal(int divisor) {
    return Lit.of(window.nodes.getInt(divisor >> 1)) ^ (divisor & 1);
  }

  private int find(AigBuilder builder, long[] function, int mostGates, int root) {
    for (int gates = 0; gates <= Math.min(2, mostGates); gates++) {
      for (int phase = 0; phase < 2; phase++) {
        long[] target = Truth.notIf(function, phase == 1);
        if (Truth.isConstant(target, false)) {
          return phase;
        }
        collectCovering(target);
        int found =
            gates == 0
                ? single(target)
                : gates == 1 ? pair(builder, target, root) : triple(builder, target);
        if (found != NONE) {
          return found ^ phase;
        }
      }
    }
    return mostGates >= 3 ? exclusivePair(builder, function) : NONE;
  }

  /** The divisors that are 1 wherever the target is, and so can be factors of it. */
  private void collectCovering(long[] target) {
    covering.clear();
    for (int i = 0; i < divisors.size(); i++) {
      int w = 0;
      while (w < target.length && (target[w] & ~word(divisors.getInt(i), w)) == 0) {
        w++;
      }
      if (w == target.length) {
        covering.add(divisors.getInt(i));
      }
    }
  }

  private boolean isProduct(long[] target, int a, int b, int c) {
    for (int w = 0; w < target.length; w++) {
      if ((word(a, w) & word(b, w) & word(c, w)) != target[w]) {
        return false;
      }
    }
    return true;
  }

  private int single(long[] target) {
    for (int i = 0; i < covering.size(); i++) {
      int a = covering.getInt(i);
      if (isProduct(target, a, a, a)) {
        return literal(a);
      }
    }
    return NONE;
  }

  private int pair(AigBuilder builder, long[] target, int root) {
    for (int i = 0; i < covering.size(); i++) {
      for (int j = 0; j < i; j++) {
        int a = covering.getInt(i);
        int b = covering.getInt(j);
        if (isProduct(target, a, b, b) && builder.find(literal(a), literal(b)) != Lit.of(root)) {
          return builder.and(literal(a), literal(b));
        }
      }
    }
    return NONE;
  }

  /** Looks for a and b and c, and for a and (b or c). */
  private int triple(AigBuilder builder, long[] target) {
    int count = Math.min(covering.size(), MOST_FOR_PAIRS / 2);
    IntArrayList inside = new IntArrayList();
    for (int i = 0; i < count; i++) {
      int a = covering.getInt(i);
      for (int j = 0; j < i; j++) {
        for (int m = 0; m < j; m++) {
          if (isProduct(target, a, covering.getInt(j), covering.getInt(m))) {
            return builder.and(
                literal(a), builder.and(literal(covering.getInt(j)), literal(covering.getInt(m))));
          }
        }
      }
      inside.clear();
      for (int d = 0; d < divisors.size() && inside.size() < MOST_FOR_PAIRS; d++) {
        int b = divisors.getInt(d);
        if (compare(target, a, b, b, false)) {
          for (int m = 0; m < inside.size(); m++) {
            if (compare(target, a, b, inside.getInt(m), true)) {
              return builder.and(literal(a), builder.or(literal(b), literal(inside.getInt(m))));
            }
          }
          inside.add(b);
        }
      }
    }
    return NONE;
  }

  /** Whether a and (b or c) lies inside the target, or if {@code exactly}, equals it. */
  private boolean compare(long[] target, int a, int b, int c, boolean exactly) {
    for (int w = 0; w < target.length; w++) {
      long value = word(a, w) & (word(b, w) | word(c, w));
      if (exactly ? value != target[w] : (value & ~target[w]) != 0) {
        return false;
      }
    }
    return true;
  }

  private int exclusivePair(AigBuilder builder, long[] target) {
    for (int i = 0; i < divisors.size(); i++) {
      int a = divisors.getInt(i);
      for (int j = 0; j < divisors.size() && a % 2 == 0; j++) {
        int w = 0;
        while (w < target.length && (word(a, w) ^ word(divisors.getInt(j), w)) == target[w]) {
          w++;
        }
        if (w == target.length) {
          return builder.xor(literal(a), literal(divisors.getInt(j)));
        }
      }
    }
    return NONE;
  }
}
