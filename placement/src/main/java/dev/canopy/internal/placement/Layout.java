package dev.canopy.internal.placement;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Primitive;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * The LUTs and flip-flops that may change, and the place of everything. Its signals are the placed
 * file's, and new ones above those. A signal keeps its function for as long as it exists.
 * Immutable.
 *
 * @param definitions of the flip-flops that have come and gone since the netlist
 * @param places those of the {@link Fixtures#cells}; see {@link Grid}
 * @param highest no signal has a higher number
 */
public record Layout(
    List<Lut> luts,
    List<FlipFlop> flipFlops,
    List<Definition> definitions,
    IntList places,
    int highest) {
  /** {@code reads} has a signal or a negative number for each pin. */
  public record Lut(String name, int output, IntList reads, long table, int place) {
    /** With its last fanin on the last pin. Those are nodes, which are signals plus one. */
    static Lut of(String name, int output, LutFunction function, int place) {
      int open = Family.K - function.fanins.length;
      return new Lut(
          name,
          output,
          IntArrayList.toList(
              IntStream.range(0, Family.K)
                  .map(pin -> pin < open ? RawModule.NONE : function.fanins[pin - open] - 1)),
          Truth.substitute(
              function.table,
              IntStream.range(open, Family.K).map(pin -> Lit.of(pin + 1)).toArray(),
              Family.K)[0],
          place);
    }

    LutFunction function() {
      return LutFunction.of(
          reads.intStream().map(signal -> signal < 0 ? Lit.FALSE : Lit.of(signal + 1)).toArray(),
          new long[] {table});
    }

    IntStream inputs() {
      return reads.intStream().filter(signal -> signal >= 0);
    }

    Lut at(int other) {
      return new Lut(name, output, reads, table, other);
    }

    Lut reading(IntUnaryOperator signals) {
      return new Lut(
          name,
          output,
          IntArrayList.toList(
              reads.intStream().map(signal -> signal < 0 ? signal : signals.applyAsInt(signal))),
          table,
          place);
    }

    /** The same function with the same signals on other pins. */
    Lut on(IntList pins) {
      return new Lut(
          name,
          output,
          pins,
          Truth.substitute(
              new long[] {table},
              reads
                  .intStream()
                  .map(signal -> signal < 0 ? Lit.FALSE : Lit.of(pins.indexOf(signal) + 1))
                  .toArray(),
              Family.K)[0],
          place);
    }

    public Primitive.Lut primitive() {
      return new Primitive.Lut(output, reads, table, false);
    }
  }

  /** {@code origin} is the flip-flop of the netlist whose kind and controls it has. */
  public record FlipFlop(String name, String origin, int data, int output, int place) {
    FlipFlop with(int newData, int newPlace) {
      return new FlipFlop(name, origin, newData, output, newPlace);
    }
  }

  /** The same without the LUTs that nothing needs, nor those flip-flops among some. */
  Layout pruned(IntSet roots, Predicate<FlipFlop> mayGo) {
    Map<Integer, IntList> reads = new HashMap<>();
    luts.forEach(lut -> reads.put(lut.output(), lut.reads()));
    flipFlops.forEach(own -> reads.put(own.output(), IntList.of(own.data())));
    IntArrayList open = new IntArrayList(roots);
    flipFlops.stream().filter(mayGo.negate()).forEach(own -> open.add(own.output()));
    IntSet needed = new IntOpenHashSet();
    while (!open.isEmpty()) {
      int signal = open.popInt();
      open.addAll(needed.add(signal) ? reads.getOrDefault(signal, IntList.of()) : IntList.of());
    }
    return new Layout(
        luts.stream().filter(lut -> needed.contains(lut.output())).toList(),
        flipFlops.stream().filter(own -> needed.contains(own.output())).toList(),
        definitions,
        places,
        highest);
  }

  /** The most of its LUTs in a row. */
  public int depth() {
    Int2IntOpenHashMap levels = new Int2IntOpenHashMap();
    inOrder()
        .forEach(
            lut -> levels.put(lut.output(), 1 + lut.inputs().map(levels::get).max().orElse(0)));
    return levels.values().intStream().max().orElse(0);
  }

  /** Its LUTs, each after those that it reads. */
  List<Lut> inOrder() {
    ToIntFunction<Integer> placeOf = Names.places(luts.stream().map(Lut::output).toList());
    int[][] fanins =
        luts.stream()
            .map(lut -> lut.inputs().map(placeOf::applyAsInt).filter(place -> place >= 0).toArray())
            .toArray(int[][]::new);
    return Arrays.stream(Topological.order(fanins, IntStream.range(0, fanins.length).toArray()))
        .mapToObj(luts::get)
        .toList();
  }
}
