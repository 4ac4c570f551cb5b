package dev.canopy.internal.optimize.remap;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Some LUTs of a circuit as a network of their own. Immutable. */
final class Window {
  final Circuit circuit;
  final BitSet luts;

  /** The node, or the signal of the timing graph, behind each input and each output. */
  final int[] inputs;

  final int[] outputs;
  final LutNetwork logic;

  /**
   * {@code moreInputs} are ports beyond those that it needs, and so are {@code moreOutputs}, which
   * are among its inputs or its LUTs.
   */
  Window(Circuit circuit, BitSet luts, BitSet moreInputs, BitSet moreOutputs) {
    this.circuit = circuit;
    this.luts = luts;
    BitSet read = (BitSet) moreInputs.clone();
    int[] inner = new int[circuit.size()];
    luts.stream()
        .flatMap(lut -> Arrays.stream(circuit.fanins(lut)))
        .forEach(
            fanin -> {
              inner[fanin]++;
              read.set(fanin);
            });
    read.andNot(luts);
    BitSet given = (BitSet) moreOutputs.clone();
    luts.stream().filter(lut -> circuit.uses(lut) > inner[lut]).forEach(given::set);
    inputs = read.stream().toArray();
    outputs = given.stream().toArray();
    int[] literals = new int[Math.max(circuit.size(), read.length())];
    IntStream.range(0, inputs.length).forEach(input -> literals[inputs[input]] = Lit.of(input + 1));
    LutNetworkBuilder builder = new LutNetworkBuilder(inputs.length);
    luts.stream()
        .forEach(
            lut ->
                literals[lut] =
                    builder.add(
                        Arrays.stream(circuit.fanins(lut)).map(fanin -> literals[fanin]).toArray(),
                        circuit.table(lut)));
    logic = builder.build(Arrays.stream(outputs).map(output -> literals[output]).toArray());
  }

  /**
   * No output may come to read another input. That closes no loop, and lets no signal cross to
   * another clock.
   */
  PathRule rule() {
    BitSet guarded = new BitSet();
    BitSet watched = new BitSet();
    guarded.set(0, inputs.length);
    watched.set(0, outputs.length);
    return new PathRule(guarded, watched);
  }

  /** The circuit with other logic in its place. */
  CircuitEdit.Built with(LutNetwork other) {
    CircuitEdit edit = new CircuitEdit(circuit);
    int[] literals = edit.append(other, node -> inputs[node - 1]);
    IntStream.range(0, outputs.length)
        .filter(output -> luts.get(outputs[output]))
        .forEach(output -> edit.replace(outputs[output], Lit.map(literals, other.output(output))));
    return edit.build();
  }
}
