package dev.canopy.internal.targets;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The logic cells that a design has whatever its logic is, and that can hold a LUT too. Immutable.
 *
 * <p>The cell of a carry gives an input of the logic, its sum. A LUT that alone reads the sum joins
 * that cell, if it adds at most one signal to those that the carry reads. The cell of a flip-flop
 * holds the LUT before it, unless something else reads that LUT as well.
 */
public final class CarryLuts {
  public static final CarryLuts NONE = new CarryLuts(Map.of(), new BitSet());

  /** Costs count the LUTs and the logic cells together, so a LUT in a cell of its own costs two. */
  public static final int LUT = 2;

  public static final int CELL = 1;

  private final Map<Integer, IntList> mates;
  private final BitSet sums = new BitSet();
  private final BitSet registered;
  private final int apart;

  /**
   * Takes over its arguments.
   *
   * @param mates for the node of each sum, the inputs' nodes that its carry reads
   * @param registered the outputs that one flip-flop alone reads
   */
  public CarryLuts(Map<Integer, IntList> mates, BitSet registered) {
    this(mates, registered, CELL);
  }

  /** {@code apart} is what a flip-flop costs that cannot share its LUT's cell. */
  public CarryLuts(Map<Integer, IntList> mates, BitSet registered, int apart) {
    this.apart = apart;
    this.mates = mates;
    this.registered = registered;
    mates.keySet().forEach(sums::set);
  }

  public boolean isEmpty() {
    return mates.isEmpty() && registered.isEmpty();
  }

  public int apart() {
    return apart;
  }

  public boolean isSum(int node) {
    return sums.get(node);
  }

  public boolean isRegistered(int output) {
    return registered.get(output);
  }

  /** The sum whose cell a LUT on these fanins could join, or 0. */
  public int carryLutOf(int[] fanins) {
    int carryLut = 0;
    for (int fanin : fanins) {
      if (sums.get(fanin) && (carryLut == 0 || fanin < carryLut)) {
        IntList shared = requireNonNull(mates.get(fanin));
        int others = 0;
        for (int other : fanins) {
          others += other == fanin || shared.contains(other) ? 0 : 1;
        }
        carryLut = others <= 1 ? fanin : carryLut;
      }
    }
    return carryLut;
  }

  /**
   * The carry LUTs of a piece of the logic, whose input {@code i} is the node {@code inputs[i]}
   * here.
   */
  public CarryLuts within(int[] inputs, IntPredicate hasCarryLut, BitSet registeredOutputs) {
    Map<Integer, IntList> own = new TreeMap<>();
    Int2IntOpenHashMap places = new Int2IntOpenHashMap();
    IntStream.range(0, inputs.length).forEach(i -> places.put(inputs[i], i + 1));
    for (int input : inputs) {
      if (sums.get(input) && hasCarryLut.test(input)) {
        own.put(
            places.get(input),
            IntArrayList.toList(
                requireNonNull(mates.get(input))
                    .intStream()
                    .filter(places::containsKey)
                    .map(places::get)));
      }
    }
    return new CarryLuts(own, registeredOutputs, apart);
  }

  /**
   * Without the sums that a network reads more than once, which a mapper that goes by cuts would
   * count twice.
   */
  public CarryLuts openIn(LutNetwork network) {
    if (mates.isEmpty()) {
      return this;
    }
    int[] uses = uses(network);
    return within(
        IntStream.rangeClosed(1, network.inputs()).toArray(), sum -> uses[sum] == 1, registered);
  }

  private static int[] uses(LutNetwork network) {
    int[] uses = new int[network.size()];
    Arrays.stream(network.outputs()).forEach(output -> uses[Lit.node(output)]++);
    for (int node = network.firstGate(); node < network.size(); node++) {
      for (int fanin : network.fanins(node)) {
        uses[fanin]++;
      }
    }
    return uses;
  }

  /** The LUTs that join a carry's cell. */
  public int inCarryLuts(LutNetwork network) {
    int[] uses = uses(network);
    return (int)
        IntStream.range(network.firstGate(), network.size())
            .map(node -> carryLutOf(network.fanins(node)))
            .filter(carryLut -> carryLut != 0 && uses[carryLut] == 1)
            .count();
  }

  /** What a network costs beyond the area of its LUTs. */
  long extra(LutNetwork network) {
    if (isEmpty()) {
      return 0;
    }
    int[] uses = uses(network);
    long shared =
        registered.stream()
            .map(output -> Lit.node(network.output(output)))
            .filter(driver -> network.isGate(driver) && uses[driver] > 1)
            .count();
    return apart * shared - (long) LUT * inCarryLuts(network);
  }

  @Override
  public String toString() {
    return mates + " " + registered;
  }

  void write(ByteWriter out) {
    out.number(mates.size());
    mates.forEach(
        (sum, read) -> {
          out.number(sum);
          out.numbers(read.toIntArray());
        });
    out.bits(registered);
    out.number(apart);
  }

  static CarryLuts read(ByteReader in) {
    Map<Integer, IntList> mates = new TreeMap<>();
    for (int left = in.count(); left > 0; left--) {
      mates.put(in.within(0, Limits.ELEMENTS), IntArrayList.wrap(in.numbers()));
    }
    return new CarryLuts(mates, in.bits(), in.integer());
  }
}
