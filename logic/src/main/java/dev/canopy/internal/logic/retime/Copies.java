package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.state.Control;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * A cover as gates: each LUT has its own copy of the gates inside it, and the registers move until
 * none is left between them. Copies are numbered as the vertices of {@link Chains}, each after
 * those that it then reads without a register.
 */
final class Copies {
  final RegisterGraph graph;
  final Chains chains;

  /** For each vertex, its gate and that gate's lag. */
  final IntArrayList origins = new IntArrayList();

  final IntArrayList lags = new IntArrayList();

  /** For each vertex, the gate at the root of its LUT. */
  final IntArrayList luts = new IntArrayList();

  final BitSet roots = new BitSet();

  private final CutSets cuts;
  private final Int2IntOpenHashMap vertexOfRoot = new Int2IntOpenHashMap();

  /** For each vertex and pin, the copy within the same LUT that it reads, or 0. */
  private final List<int[]> inner = new ArrayList<>();

  Copies(CutSets cuts, Int2ObjectMap<Cut> cover, Int2IntMap lagOfRoot) {
    this.cuts = cuts;
    graph = cuts.graph;
    for (int vertex = 0; vertex <= graph.fixedSources(); vertex++) {
      add(0, 0, 0, new int[0]);
    }
    for (int root : Lags.inOrder(cover.keySet().intStream(), lagOfRoot::get)) {
      int vertex = copy(root, lagOfRoot.get(root), cover.get(root));
      vertexOfRoot.put(root, vertex);
      roots.set(vertex);
    }
    chains = new Chains(origins.size(), this::table);
    for (int vertex = 0; vertex < origins.size(); vertex++) {
      int[] reads = inner.get(vertex);
      for (int pin = 0; pin < reads.length; pin++) {
        RegisterGraph.Edge edge = graph.fanins[origins.getInt(vertex)][pin];
        chains.connect(reads[pin] != 0 ? reads[pin] : driver(edge), vertex, edge.registers());
      }
    }
    graph.sinks.forEach(edge -> chains.connect(driver(edge), Chains.SINK, edge.registers()));
  }

  private int driver(RegisterGraph.Edge edge) {
    return graph.logic.isGate(edge.from())
        ? vertexOfRoot.get(edge.from())
        : graph.fixedNodes[edge.from()];
  }

  /**
   * Copies a LUT's gates from the leaves up. A cone of few inputs can be deep, so this has a stack.
   */
  private int copy(int root, int lag, Cut cut) {
    Int2IntOpenHashMap made = new Int2IntOpenHashMap();
    Signals signals = cuts.signals;
    for (IntArrayList open = IntArrayList.of(root); !open.isEmpty(); ) {
      int next = open.topInt();
      int[] reads =
          Arrays.stream(cuts.pins[signals.node(next)])
              .map(pin -> signals.behind(pin, next))
              .toArray();
      Arrays.stream(reads)
          .filter(read -> !made.containsKey(read) && !cut.leaves().contains(read))
          .findFirst()
          .ifPresentOrElse(
              open::push,
              () ->
                  made.put(
                      open.popInt(),
                      add(
                          signals.node(next),
                          lag + signals.delay(next),
                          root,
                          Arrays.stream(reads).map(made::get).toArray())));
    }
    return made.get(root);
  }

  private int add(int origin, int lag, int root, int[] reads) {
    origins.add(origin);
    lags.add(lag);
    luts.add(root);
    inner.add(reads);
    return origins.size() - 1;
  }

  long[] table(int vertex) {
    return graph.tables[origins.getInt(vertex)];
  }

  /**
   * Moves the registers. Returns the backward moves that have no values; then the result is void.
   */
  List<Justification.BackwardMove> move(BooleanSupplier stop) {
    Justification values = new Justification(stop);
    boolean moved =
        chains.forward(lags.intStream().map(lag -> -lag).toArray())
            && chains.backward(
                lags.toIntArray(),
                (vertex, number, taken) ->
                    values.inputs(
                        new Justification.BackwardMove(vertex, number),
                        table(vertex),
                        inner.get(vertex).length,
                        taken));
    if (!moved) {
      throw new IllegalStateException("the lags ask for a move that the registers do not allow");
    }
    chains.fanouts.forEach(readers -> share(readers, values));
    List<Justification.BackwardMove> failures = values.solve();
    chains
        .all()
        .forEach(
            chain -> {
              for (int left = chain.registers.size(); left > 0; left--) {
                chain.registers.addLast(values.solved(chain.registers.removeFirst()));
              }
            });
    return failures;
  }

  /** Asks the registers at each distance from a driver to agree. */
  private void share(List<Chains.Chain> readers, Justification values) {
    record Place(int distance, Control control, int lut) {}
    Map<Place, Register> first = new HashMap<>();
    for (boolean known : new boolean[] {true, false}) {
      for (Chains.Chain chain : readers) {
        int distance = 0;
        for (Register register : chain.registers) {
          if (known == (register.initial() <= Lit.TRUE)) {
            for (int lut : new int[] {chain.to == Chains.SINK ? 0 : luts.getInt(chain.to), 0}) {
              values.share(
                  register,
                  first.computeIfAbsent(
                      new Place(distance, register.control(), lut), any -> register),
                  lut != 0);
            }
          }
          distance++;
        }
      }
    }
  }
}
