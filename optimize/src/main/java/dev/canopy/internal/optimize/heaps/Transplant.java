package dev.canopy.internal.optimize.heaps;

import dev.canopy.internal.logic.heaps.build.Rebuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Stage;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;

/**
 * Puts rebuilt heaps into the circuit in whose gates they were found. All else stays as it is. For
 * one thread.
 */
final class Transplant {
  private final LooseNetwork loose;
  private final CircuitEdit edit;

  /** For each node of the rebuilt logic, its literal in the edit; or -1 if it has none yet. */
  private final int[] literals;

  /** The nodes that have a literal, and no LUT yet. */
  private final IntArrayList open = new IntArrayList();

  private Transplant(Circuit circuit, LooseNetwork loose) {
    this.loose = loose;
    edit = new CircuitEdit(circuit);
    literals = Lit.tableWithInputs(loose.size(), circuit.firstGate() - 1);
    Arrays.fill(literals, circuit.firstGate(), literals.length, -1);
  }

  /**
   * {@code gates} has the literal in {@code drawn} of each node of the circuit, or a negative
   * number. Nothing if it would have a loop.
   */
  static Optional<CircuitEdit.Built> of(
      Circuit circuit, int[] gates, LooseNetwork drawn, Rebuilder.Result built) {
    LooseNetwork loose = built.loose();
    BitSet needed = loose.needed();
    BitSet freed = drawn.needed();
    freed.andNot(needed);
    Transplant transplant = new Transplant(circuit, loose);
    IntList replaced = new IntArrayList();
    for (int node = circuit.firstGate(); node < circuit.size(); node++) {
      int gate = Lit.node(gates[node]);
      if (gates[node] < 0 || !needed.get(gate)) {
        continue;
      }
      if (!Arrays.equals(loose.fanins(gate), drawn.fanins(gate))
          || Arrays.stream(circuit.fanins(node))
              .anyMatch(fanin -> gates[fanin] >= 0 && freed.get(Lit.node(gates[fanin])))) {
        replaced.add(node);
      } else if (transplant.literals[gate] < 0) {
        transplant.literals[gate] = Lit.of(node, Lit.isComplemented(gates[node]));
      }
    }
    built.chains().forEach(transplant::addChain);
    replaced.forEach(node -> transplant.edit.replace(node, transplant.here(gates[node])));
    transplant.addLuts();
    return Optional.of(transplant.edit).filter(edit -> !edit.hasLoop()).map(CircuitEdit::build);
  }

  private int here(int literal) {
    int node = Lit.node(literal);
    if (literals[node] < 0) {
      literals[node] = edit.reserve();
      open.add(node);
    }
    return Lit.map(literals, literal);
  }

  private void addChain(IntList chain) {
    int carry = here(chain.getInt(0));
    for (int at = 1; at < chain.size(); at += 3) {
      carry =
          edit.add(
              new Stage(
                  here(chain.getInt(at)),
                  here(chain.getInt(at + 1)),
                  carry,
                  at > 1,
                  HashCommon.mix((long) edit.size())));
      // Constants can make a sum the same as one of its operands, which has its literal by now.
      int sum = chain.getInt(at + 2);
      if (literals[Lit.node(sum)] < 0) {
        literals[Lit.node(sum)] = carry ^ (sum & 1);
      }
    }
  }

  private void addLuts() {
    while (!open.isEmpty()) {
      int node = open.popInt();
      edit.setLut(
          Lit.node(literals[node]),
          Arrays.stream(loose.fanins(node)).map(Lit::of).map(this::here).toArray(),
          loose.table(node),
          false);
    }
  }
}
