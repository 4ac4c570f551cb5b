package dev.canopy.internal.logic.boxes;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist.Instance;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Removes the boxes that are unused, or whose outputs are constant or only pass an input on, the
 * gates behind them that do the same, sums that are there twice, and the {@link EqualStates}. Each
 * step is proved through the boxes' known logic.
 */
public final class BoxSweep {
  /**
   * The carry cells of iCE40 and ECP5, for which nextpnr leads any signal into or out of a chain.
   */
  private static final Pattern OPEN_CHAINS =
      Pattern.compile(".*(ICE40_CARRY_WRAPPER|SB_CARRY|CCU2C).*");

  /** A multiplexer is two levels of gates. */
  private static final int NEAR_LEVELS = 2;

  private final BoxNetlist netlist;
  private final GateGraph gates;
  private final Flattening flat;

  /** For a node, the literal that takes its place. */
  private final Int2IntMap successors;

  /** The same for outputs that pass an input on, which pays only if the whole box then goes. */
  private final Int2IntMap passed = new Int2IntOpenHashMap();

  /** The nodes that read a box. Only their values tell more than the mapper will see by itself. */
  private final BitSet behindBoxes = new BitSet();

  private final BitSet sensitive;

  /**
   * The nodes at the last input of a box, where Yosys puts a carry. In other families only a cell
   * can drive it.
   */
  private final BitSet carriesIn = new BitSet();

  /** The sums of carry cells, by the nodes that their boxes read. */
  private final Map<IntList, IntList> sums = new HashMap<>();

  private BoxSweep(BoxNetlist netlist, BitSet sensitiveSinks, BooleanSupplier stop) {
    this.netlist = netlist;
    gates = netlist.gates();
    sensitive = gates.coneOf(sensitiveSinks);
    for (Instance instance : netlist.instances()) {
      BoxNetlist.sinks(instance)
          .max()
          .ifPresent(sink -> carriesIn.set(Lit.node(gates.output(sink))));
    }
    Map<Integer, Aig> functions = Flattening.functions(netlist);
    successors = EqualStates.of(netlist, functions, stop);
    flat =
        new Flattening(
            netlist, functions, new Int2IntOpenHashMap(successors), new SplittableRandom(1), stop);
  }

  /**
   * A signal that is passed on may glitch where its readers did not, so sensitive logic only loses
   * constants.
   */
  public static BoxNetlist of(BoxNetlist netlist, BitSet sensitiveSinks, BooleanSupplier stop) {
    BoxSweep sweep = new BoxSweep(netlist, sensitiveSinks, stop);
    sweep.flat.copy.reviewWith(sweep::review);
    netlist.instances().forEach(sweep::visit);
    Arrays.stream(sweep.gates.outputs()).forEach(sweep.flat.copy::of);
    sweep.dissolve();
    return netlist.with(sweep.successors);
  }

  /** Lets a gate give way to a constant, or to a signal shortly before it. */
  private int review(int node, int literal) {
    behindBoxes.set(
        node,
        Arrays.stream(gates.fanins(node)).anyMatch(fanin -> behindBoxes.get(Lit.node(fanin))));
    if (!behindBoxes.get(node)) {
      return literal;
    }
    IntArrayList near = IntArrayList.of(0);
    IntList level = IntList.of(node);
    for (int depth = 0; depth < NEAR_LEVELS && !sensitive.get(node); depth++) {
      level =
          IntArrayList.toList(
              level.intStream().flatMap(own -> Arrays.stream(gates.fanins(own))).map(Lit::node));
      near.addAll(1, level);
    }
    for (int i = 0; i < 2 * near.size(); i++) {
      int other = Lit.of(near.getInt(i / 2), i % 2 == 1);
      if (flat.probe.proves(literal, flat.copy.of(other))) {
        successors.put(node, other);
        return flat.copy.of(other);
      }
    }
    return literal;
  }

  private void visit(Instance instance) {
    int[] inputs = flat.inputs(instance, gates);
    int[] outputs = flat.add(instance, inputs);
    // A flip-flop's box gives its next value, and is what Yosys makes the flip-flop from.
    if (outputs.length == 0 || instance.box().name().endsWith("$abc9_flop")) {
      return;
    }
    boolean open = OPEN_CHAINS.matcher(instance.box().name()).matches();

    for (int pin = 0; pin < outputs.length; pin++) {
      int node = instance.firstSource() + pin + 1;
      behindBoxes.set(node);
      int constant = (int) flat.probe.signature(outputs[pin]).getLong(0) & 1;
      if ((open || !carriesIn.get(node)) && flat.probe.proves(outputs[pin], constant)) {
        successors.put(node, constant);
        flat.copy.set(node, constant);

      } else if (open && !sensitive.get(node)) {
        findPassed(instance, node, outputs[pin], inputs);
        if (pin + 1 < outputs.length && !passed.containsKey(node)) {
          findTwin(node, inputs);
        }
      }
    }
  }

  /**
   * Lets a sum give way to an equal one of the same operands, as in the lowest bit of a + b and a -
   * b.
   */
  private void findTwin(int node, int[] inputs) {
    IntList earlier =
        sums.computeIfAbsent(
            IntArrayList.toList(
                Arrays.stream(inputs)
                    .map(Lit::node)
                    .filter(input -> input > 0)
                    .distinct()
                    .sorted()),
            any -> new IntArrayList(1));
    int sum = flat.copy.of(Lit.of(node));
    earlier
        .intStream()
        .map(Lit::of)
        .filter(other -> flat.probe.proves(sum, flat.copy.of(other)))
        .findFirst()
        .ifPresentOrElse(other -> successors.put(node, other), () -> earlier.add(node));
  }

  private void findPassed(Instance instance, int node, int output, int[] inputs) {
    for (int literal = 0; literal < 2 * inputs.length; literal++) {
      int input = inputs[Lit.node(literal)] ^ (literal & 1);
      if (input > Lit.TRUE && flat.probe.proves(output, input)) {
        passed.put(node, gates.output(instance.firstSink() + Lit.node(literal)) ^ (literal & 1));
        flat.copy.set(node, input);
        return;
      }
    }
  }

  /** Goes from the ports down, so that all readers of a box are known when it is met. */
  private void dissolve() {
    BitSet used = new BitSet();
    IntStream.range(netlist.firstPort(), gates.outputCount())
        .forEach(sink -> use(gates.output(sink), used));
    for (int i = netlist.instances().size() - 1; i >= 0; i--) {
      Instance instance = netlist.instances().get(i);
      int[] read =
          BoxNetlist.sources(instance)
              .map(source -> source + 1)
              .filter(node -> used.get(node) && !successors.containsKey(node))
              .toArray();
      if (Arrays.stream(read).allMatch(passed::containsKey)) {
        for (int node : read) {
          successors.put(node, passed.get(node));
          use(passed.get(node), used);
        }
      } else {
        BoxNetlist.sinks(instance).forEach(sink -> use(gates.output(sink), used));
      }
    }
  }

  private void use(int literal, BitSet used) {
    for (IntArrayList open = IntArrayList.of(Lit.node(literal)); !open.isEmpty(); ) {
      int node = open.popInt();
      if (!used.get(node)) {
        used.set(node);
        Arrays.stream(
                successors.containsKey(node)
                    ? new int[] {successors.get(node)}
                    : gates.fanins(node))
            .map(Lit::node)
            .forEach(open::push);
      }
    }
  }
}
