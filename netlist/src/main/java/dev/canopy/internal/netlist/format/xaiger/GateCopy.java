package dev.canopy.internal.netlist.format.xaiger;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;

/** Copies a graph of two-input AND gates into a builder, each gate when it is first asked for. */
public final class GateCopy {
  private final GateGraph gates;
  private final AigBuilder builder;
  private final IntUnaryOperator inputs;
  private IntBinaryOperator review = (node, literal) -> literal;
  private final Int2IntOpenHashMap literals = new Int2IntOpenHashMap();

  /** {@code inputs} gives the builder's literal for the node of each input. */
  public GateCopy(GateGraph gates, AigBuilder builder, IntUnaryOperator inputs) {
    this.gates = gates;
    this.builder = builder;
    this.inputs = inputs;
    literals.put(0, Lit.FALSE);
  }

  /**
   * Shows each gate's node and literal as it is copied. The answer is the literal to use for it.
   */
  public void reviewWith(IntBinaryOperator reviewer) {
    review = reviewer;
  }

  /** Gives a node another literal, for the gates that are copied from now on. */
  public void set(int node, int literal) {
    literals.put(node, literal);
  }

  /** The builder's literal for one of the graph's. */
  public int of(int literal) {
    for (IntArrayList open = IntArrayList.of(Lit.node(literal)); !open.isEmpty(); ) {
      int node = open.topInt();
      if (literals.containsKey(node)) {
        open.popInt();
      } else if (!gates.isGate(node)) {
        literals.put(node, inputs.applyAsInt(node));
      } else if (!literals.containsKey(gates.faninNode(node, 0))) {
        open.push(gates.faninNode(node, 0));
      } else if (!literals.containsKey(gates.faninNode(node, 1))) {
        open.push(gates.faninNode(node, 1));
      } else {
        literals.put(
            node,
            review.applyAsInt(
                node, builder.and(known(gates.fanin(node, 0)), known(gates.fanin(node, 1)))));
      }
    }
    return known(literal);
  }

  private int known(int literal) {
    return literals.get(Lit.node(literal)) ^ (literal & 1);
  }
}
