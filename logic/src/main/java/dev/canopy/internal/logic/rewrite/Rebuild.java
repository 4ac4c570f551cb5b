package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.IntUnaryOperator;

/**
 * Copies a graph gate by gate, and lets a move replace each gate as it arrives. Reference counts
 * include the fanouts that are still to come, so a move sees exactly which gates it would free.
 */
final class Rebuild {
  /** Offers another implementation of a gate. */
  interface Replacement {
    /** An equal literal, or the gate's own. {@code old} is the gate's number in the old graph. */
    int improve(Rebuild graph, int gate, int old);
  }

  final AigBuilder builder;

  private final IntArrayList stack = new IntArrayList();
  private int[] references;

  /** Linked lists of edges; an edge is twice its gate, plus the fanin's index. */
  private int[] firstFanout;

  private int[] nextFanout;
  private int linked;

  private Rebuild(Aig old) {
    builder = new AigBuilder(old.inputs(), 2 * old.gateCount());
    references = new int[2 * old.size()];
    firstFanout = new int[references.length];
    nextFanout = new int[2 * references.length];
    linked = old.firstGate();
  }

  /** After {@code stop} says so, the remaining gates are copied as they are. */
  static Subject run(Aig old, Replacement move, Step step, BooleanSupplier stop) {
    return run(old, input -> 0, move, step, stop);
  }

  /** With a level for each input, counted from 0. */
  static Subject run(
      Aig old, IntUnaryOperator inputLevels, Replacement move, Step step, BooleanSupplier stop) {
    Rebuild graph = new Rebuild(old);
    for (int input = 0; input < old.inputs(); input++) {
      graph.builder.setLevel(input + 1, inputLevels.applyAsInt(input));
    }
    int[] fanouts = old.fanoutCounts();
    int[] literals = Lit.tableWithInputs(old.size(), old.inputs());
    boolean stopped = false;
    for (int node = old.firstGate(); node < old.size(); node++) {
      stopped = stopped || (node % 64 == 0 && stop.getAsBoolean());
      int a = Lit.map(literals, old.literal0(node));
      int b = Lit.map(literals, old.literal1(node));
      int literal = graph.builder.and(a, b);
      graph.link();
      boolean isNew = !graph.isLive(Lit.node(literal));
      graph.count(Lit.node(literal), fanouts[node]);
      graph.count(Lit.node(a), -1);
      graph.count(Lit.node(b), -1);
      literals[node] = isNew && !stopped ? move.improve(graph, Lit.node(literal), node) : literal;
      step.spend(isNew && !stopped ? 1 : 0);
      if (literals[node] != literal) {
        graph.link();
        graph.count(Lit.node(literals[node]), fanouts[node]);
        graph.count(Lit.node(literal), -fanouts[node]);
      }
    }
    return Subject.of(graph.builder, Lit.map(literals, old.outputs()), literals);
  }

  private void link() {
    if (builder.size() > references.length) {
      references = Arrays.copyOf(references, 2 * builder.size());
      firstFanout = Arrays.copyOf(firstFanout, references.length);
      nextFanout = Arrays.copyOf(nextFanout, 2 * references.length);
    }
    for (; linked < builder.size(); linked++) {
      for (int edge = 2 * linked; edge < 2 * linked + 2; edge++) {
        int fanin = edge % 2 == 0 ? fanin0(linked) : fanin1(linked);
        nextFanout[edge] = firstFanout[fanin];
        firstFanout[fanin] = edge;
      }
    }
  }

  /** Changes a node's count, and passes on its birth or death. */
  private void count(int node, int change) {
    stack.push(node);
    for (int step = change; !stack.isEmpty(); step = Integer.signum(change)) {
      int next = stack.popInt();
      boolean wasLive = isLive(next);
      references[next] += step;
      if (wasLive != isLive(next)) {
        stack.push(fanin0(next));
        stack.push(fanin1(next));
      }
    }
  }

  /** Makes the gates of a cone that only its root needs look dead; returns their number. */
  int release(IntList cone) {
    int root = cone.getInt(cone.size() - 1);
    int freed = 0;
    for (int i = cone.size() - 1; i >= 0; i--) {
      int gate = cone.getInt(i);
      if (gate == root || references[gate] == 0) {
        references[fanin0(gate)]--;
        references[fanin1(gate)]--;
        freed++;
      }
    }
    return freed;
  }

  /** Undoes {@link #release}. */
  void restore(IntList cone) {
    for (int i = 0; i < cone.size(); i++) {
      int gate = cone.getInt(i);
      if (i == cone.size() - 1 || references[gate] == 0) {
        references[fanin0(gate)]++;
        references[fanin1(gate)]++;
      }
    }
  }

  boolean isGate(int node) {
    return node > builder.inputs();
  }

  boolean isLive(int node) {
    return !isGate(node) || references[node] > 0;
  }

  boolean isShared(int gate) {
    return references[gate] > 1;
  }

  int capacity() {
    return references.length;
  }

  int fanin0(int gate) {
    return Lit.node(builder.literal0(gate));
  }

  int fanin1(int gate) {
    return Lit.node(builder.literal1(gate));
  }

  /** The newest edge out of a node, or 0; dead gates are included. */
  int firstFanout(int node) {
    return firstFanout[node];
  }

  int nextFanout(int edge) {
    return nextFanout[edge];
  }
}
