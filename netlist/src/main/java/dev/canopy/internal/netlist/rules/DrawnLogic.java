package dev.canopy.internal.netlist.rules;

import dev.canopy.internal.netlist.ConeLuts;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Some of a design's logic as its file draws it, in LUTs that glitch no more than the file's gates.
 *
 * <p>A named gate is one LUT, and so is a multiplexer of an and-inverter graph. One that is too
 * wide becomes a tree of multiplexers, which adds no static hazard, and no dynamic one while a
 * single input changes.
 */
public final class DrawnLogic {
  /** A wider gate counts as the products and sums that its rows spell. */
  private static final int WIDEST_TABLE = 11;

  private final GateGraph gates;
  private final int k;
  private final BitSet named = new BitSet();
  private final LutNetworkBuilder builder;

  private DrawnLogic(Design design, int k) {
    gates = design.logic();
    this.k = k;
    design.nets().forEach(net -> named.set(Lit.node(net.literal())));
    builder = new LutNetworkBuilder(gates.inputs());
  }

  /** In LUTs of at most {@code k} inputs, with all the design's ports. Any other sink is 0. */
  public static LutNetwork of(Design design, BitSet sinks, int k) {
    return new DrawnLogic(design, Math.max(2, k)).build(sinks);
  }

  /**
   * The same, but with each function of few inputs as a tree of multiplexers, if that takes no more
   * LUTs in all. Such a tree has no static hazard that any drawing could avoid.
   */
  static LutNetwork orSimpler(Design design, BitSet sinks, int k) {
    LutNetwork drawn = of(design, sinks, k);
    DrawnLogic trees = new DrawnLogic(design, Math.max(2, k));
    int[] outputs = Lit.map(trees.builder.append(drawn), drawn.outputs());
    for (int sink :
        sinks.stream().filter(own -> drawn.isGate(Lit.node(drawn.output(own)))).toArray()) {
      int[] inputs = drawn.supportOf(sink).stream().map(input -> input + 1).toArray();
      if (inputs.length > k && inputs.length <= WIDEST_TABLE) {
        outputs[sink] =
            trees.split(
                    Arrays.stream(inputs).map(Lit::of).toArray(),
                    ConeLuts.table(drawn, Lit.node(drawn.output(sink)), inputs))
                ^ (drawn.output(sink) & 1);
      }
    }
    LutNetwork simpler = trees.builder.build(outputs);
    return k > 2 && DrawnCover.luts(simpler, k) <= DrawnCover.luts(drawn, k) ? simpler : drawn;
  }

  private LutNetwork build(BitSet sinks) {
    BitSet needed = new BitSet();
    sinks.stream().forEach(sink -> needed.set(Lit.node(gates.output(sink))));
    Int2ObjectOpenHashMap<int[]> leaves = new Int2ObjectOpenHashMap<>();
    for (int node = needed.length() - 1;
        gates.isGate(node);
        node = needed.previousSetBit(node - 1)) {
      leaves.put(node, leaves(node));
      Arrays.stream(leaves.get(node)).forEach(needed::set);
    }
    int[] literals = Lit.tableWithInputs(gates.size(), gates.inputs());
    for (int node : needed.stream().filter(gates::isGate).toArray()) {
      int[] own = leaves.get(node);
      literals[node] =
          own.length > k && Arrays.equals(own, LutNetworkBuilder.distinctNodes(gates.fanins(node)))
              ? tree(gates.isXor(node), Lit.map(literals, gates.fanins(node)))
              : split(Arrays.stream(own).map(leaf -> literals[leaf]).toArray(), table(node, own));
    }
    return builder.build(
        IntStream.range(0, gates.outputCount())
            .map(sink -> sinks.get(sink) ? Lit.map(literals, gates.output(sink)) : Lit.FALSE)
            .toArray());
  }

  /** The inputs of the file's gate that ends in a node, or else the node's own fanins. */
  private int[] leaves(int node) {
    IntArrayList found = new IntArrayList();
    IntSet seen = new IntOpenHashSet();
    boolean multiplexer = named.isEmpty() && isMultiplexer(node);
    for (IntArrayList open = IntArrayList.of(node);
        !open.isEmpty() && found.size() <= WIDEST_TABLE; ) {
      int gate = open.popInt();
      for (int literal : gates.fanins(gate)) {
        int fanin = Lit.node(literal);
        boolean inner =
            named.isEmpty()
                ? multiplexer && gate == node
                : gates.isGate(fanin) && !named.get(fanin);
        if (fanin != 0 && seen.add(fanin)) {
          (inner ? open : found).add(inner ? fanin : literal);
        }
      }
    }
    return LutNetworkBuilder.distinctNodes(
        found.size() > WIDEST_TABLE ? gates.fanins(node) : found.toIntArray());
  }

  /** The AND of the complements of two products, which read one signal in opposite polarities. */
  private boolean isMultiplexer(int node) {
    int[] sides = gates.fanins(node);
    return isPair(node)
        && Arrays.stream(sides).allMatch(side -> Lit.isComplemented(side) && isPair(Lit.node(side)))
        && Arrays.stream(gates.fanins(Lit.node(sides[0])))
            .anyMatch(
                select ->
                    Arrays.stream(gates.fanins(Lit.node(sides[1])))
                        .anyMatch(other -> other == Lit.not(select)));
  }

  private boolean isPair(int node) {
    return gates.isGate(node) && gates.width(node) == 2 && !gates.isXor(node);
  }

  private long[] table(int root, int[] leaves) {
    Int2ObjectOpenHashMap<long[]> tables = new Int2ObjectOpenHashMap<>();
    tables.put(0, new long[Truth.words(leaves.length)]);
    IntStream.range(0, leaves.length)
        .forEach(i -> tables.put(leaves[i], Truth.variable(i, leaves.length)));
    return table(Lit.of(root), tables);
  }

  private long[] table(int literal, Int2ObjectMap<long[]> tables) {
    int node = Lit.node(literal);
    if (!tables.containsKey(node)) {
      tables.put(
          node,
          Arrays.stream(gates.fanins(node))
              .mapToObj(fanin -> table(fanin, tables))
              .reduce(gates.isXor(node) ? Truth::xor : Truth::and)
              .orElseThrow());
    }
    return Truth.notIf(tables.get(node), Lit.isComplemented(literal));
  }

  private int tree(boolean xor, int[] literals) {
    if (literals.length == 1) {
      return literals[0];
    }
    int middle = literals.length / 2;
    return pair(
        xor,
        tree(xor, Arrays.copyOf(literals, middle)),
        tree(xor, Arrays.copyOfRange(literals, middle, literals.length)));
  }

  private int pair(boolean xor, int a, int b) {
    return builder.add(
        new int[] {a, b}, Truth.of(2, both -> xor ? both == 1 || both == 2 : both == 3));
  }

  /** Splits on the input whose cofactors are simplest. That does not depend on {@code k}. */
  private int split(int[] literals, long[] table) {
    if (support(table, literals.length).count() <= k) {
      return builder.add(literals, table);
    }
    int select =
        support(table, literals.length)
            .boxed()
            .min(
                Comparator.comparingLong(
                    pin ->
                        support(Truth.cofactor(table, pin, false), literals.length).count()
                            + support(Truth.cofactor(table, pin, true), literals.length).count()))
            .orElseThrow();
    int[] pins = {
      literals[select],
      split(literals, Truth.cofactor(table, select, false)),
      split(literals, Truth.cofactor(table, select, true))
    };
    if (LutNetworkBuilder.distinctNodes(pins).length <= k) {
      return builder.add(pins, Truth.of(3, minterm -> (minterm >> (1 + (minterm & 1)) & 1) != 0));
    }
    // The third product bridges a change of the select.
    int[] zeros = {
      Lit.not(pair(false, Lit.not(pins[0]), pins[1])),
      Lit.not(pair(false, pins[0], pins[2])),
      Lit.not(pair(false, pins[1], pins[2]))
    };
    return Lit.not(tree(false, zeros));
  }

  private static IntStream support(long[] table, int variables) {
    return IntStream.range(0, variables).filter(pin -> Truth.dependsOn(table, pin));
  }
}
