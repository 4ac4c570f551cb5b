package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.LutClauses;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;

/**
 * Two LUT networks over the same inputs: the old one under its own numbers, and after it the new
 * one, node by node. A new node reads the old nodes that its fanins were proved equal to.
 */
final class Miter {
  final int inputs;
  final int firstNew;
  final int[][] fanins;
  final long[][] tables;
  int size;
  private final LutClauses[] clauses;

  Miter(LutNetwork old, int newGates) {
    inputs = old.inputs();
    firstNew = old.size();
    size = firstNew;
    Step.NODE.spend(size);
    fanins = new int[size + newGates][];
    tables = new long[fanins.length][];
    clauses = new LutClauses[fanins.length];
    for (int node = 0; node < size; node++) {
      fanins[node] = old.fanins(node);
      tables[node] = old.table(node);
    }
  }

  LutClauses clauses(int gate) {
    if (clauses[gate] == null) {
      clauses[gate] = new LutClauses(tables[gate], fanins[gate].length);
    }
    return clauses[gate];
  }

  /** Adds a LUT over some literals; returns its node. */
  int add(int[] literals, long[] table) {
    int[] nodes = new int[literals.length];
    tables[size] = table;
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = Lit.node(literals[i]);
      tables[size] = Lit.isComplemented(literals[i]) ? Truth.flip(tables[size], i) : tables[size];
    }
    fanins[size] = nodes;
    return size++;
  }
}
