package dev.canopy.internal.logic.boxes;

import dev.canopy.internal.logic.sat.Probe;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.GateCopy;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** Copies a {@link BoxNetlist} into one graph, with each known box as its gates. For one thread. */
final class Flattening {
  final GateCopy copy;
  final Probe probe;
  private final AigBuilder builder;
  private final Map<Integer, Aig> functions;

  /**
   * Starts with no box.
   *
   * @param functions as {@link #functions} gives them
   * @param states the flip-flops that have given way, as in {@link BoxNetlist#with}
   */
  Flattening(
      BoxNetlist netlist,
      Map<Integer, Aig> functions,
      Int2IntMap states,
      SplittableRandom random,
      BooleanSupplier stop) {
    this.functions = functions;
    GateGraph gates = netlist.gates();
    builder = new AigBuilder(gates.inputs(), gates.gateCount());
    copy = new GateCopy(gates, builder, node -> states.getOrDefault(node, Lit.of(node)));
    int inBoxes =
        netlist.instances().stream()
            .map(use -> functions.get(use.type()))
            .filter(Objects::nonNull)
            .mapToInt(Aig::gateCount)
            .sum();
    probe = new Probe(builder, gates.size() + inBoxes, random, stop);
  }

  /** The logic of each type of box that is wholly known. */
  static Map<Integer, Aig> functions(BoxNetlist netlist) {
    Map<Integer, Aig> functions = new HashMap<>();
    Set<Integer> seen = new HashSet<>();
    for (BoxNetlist.Instance instance : netlist.instances()) {
      if (!instance.functions().isEmpty() && seen.add(instance.type())) {
        int pins = instance.box().inputs().size();
        AigBuilder own = new AigBuilder(pins, 0);
        BitSet read = new BitSet();
        GateCopy copy =
            new GateCopy(
                netlist.boxLogic(),
                own,
                node -> {
                  read.set(node);
                  return node <= pins ? Lit.of(node) : Lit.FALSE;
                });
        int[] outputs = instance.functions().intStream().map(copy::of).toArray();
        if (read.length() <= pins + 1) {
          functions.put(instance.type(), own.build(outputs));
        }
      }
    }
    return functions;
  }

  /** The logic so far, with these outputs. */
  Aig logic(int[] outputs) {
    return builder.build(outputs);
  }

  /** The literals on a box's inputs. All boxes before it must have been added. */
  int[] inputs(BoxNetlist.Instance instance, GateGraph gates) {
    return BoxNetlist.sinks(instance).map(sink -> copy.of(gates.output(sink))).toArray();
  }

  /** Adds a box's gates, and returns the literals of its outputs; none if its logic is unknown. */
  int[] add(BoxNetlist.Instance instance, int[] inputs) {
    Aig function = functions.get(instance.type());
    int[] outputs =
        function == null
            ? new int[0]
            : Lit.map(builder.append(function, inputs), function.outputs());
    IntStream.range(0, outputs.length)
        .forEach(pin -> copy.set(instance.firstSource() + pin + 1, outputs[pin]));
    return outputs;
  }
}
