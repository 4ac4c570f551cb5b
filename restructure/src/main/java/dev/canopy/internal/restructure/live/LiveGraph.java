package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.Bill;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.TimingAnalysis;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A LUT network that can change anywhere at the cost of the change.
 *
 * <p>Node 0 is the constant, then come the inputs, then one <em>sink</em> for each output, and then
 * the LUTs in no order. A sink reads its driver. An input that a timed cell drives reads the sinks
 * that enter that cell. Arrays of fanins and tables are replaced and never changed, so that a copy
 * of the two outer arrays is a snapshot. For one thread at a time.
 */
final class LiveGraph {
  private static final int[] NONE = {};

  final int inputs;
  final int firstSink;
  final int firstLut;

  /** Numbers stay below this. It is fixed, so that all arrays over the nodes are. */
  final int capacity;

  final int[][] fanins;
  final long[][] tables;

  /** For each sink, whether it takes its driver's complement. */
  final boolean[] inverted;

  /** For each input, the delay from each of its fanins. */
  final int[][] cellDelays;

  final Bill bill;

  /**
   * Pairs of a reader and its pin; {@code places} says where each pin stands in its fanin's list.
   */
  private final int[][] readers;

  private final int[] readerCounts;
  private final int[][] places;

  /** For each literal, the sinks that take it. */
  private final int[] sinksOn;

  private final IntArrayList free = new IntArrayList();

  private final CarryLuts carryLuts;

  /** For each node, what its readers add to the bill or take off it through {@link CarryLuts}. */
  private final int[] extras;

  private final int[] flipFlopsOn;

  LiveGraph(LutNetwork network, Target target) {
    inputs = network.inputs();
    firstSink = inputs + 1;
    firstLut = firstSink + network.outputCount();
    capacity = firstLut + 2 * network.gateCount() + 64;
    fanins = new int[capacity][];
    Arrays.fill(fanins, NONE);
    tables = new long[capacity][];
    readers = fanins.clone();
    places = fanins.clone();
    cellDelays = Arrays.copyOf(fanins, firstSink);
    readerCounts = new int[capacity];
    inverted = new boolean[firstLut];
    sinksOn = new int[2 * capacity];
    bill = new Bill(target.library());
    carryLuts = target.carryLuts();
    extras = new int[carryLuts.isEmpty() ? 0 : capacity];
    flipFlopsOn = new int[extras.length];
    IntUnaryOperator moved = node -> network.isGate(node) ? node + network.outputCount() : node;
    for (int node = network.firstGate(); node < network.size(); node++) {
      int[] reads = network.fanins(node).clone();
      Arrays.setAll(reads, pin -> moved.applyAsInt(reads[pin]));
      setLut(moved.applyAsInt(node), reads, network.table(node));
    }
    for (int i = 0; i < network.outputCount(); i++) {
      int output = network.output(i);
      setSink(
          firstSink + i, Lit.of(moved.applyAsInt(Lit.node(output)), Lit.isComplemented(output)));
    }
    target.timing().arcs().stream()
        .collect(Collectors.groupingBy(arc -> arc.source() + 1, TreeMap::new, Collectors.toList()))
        .forEach(
            (source, arcs) -> {
              connect(source, arcs.stream().mapToInt(arc -> firstSink + arc.sink()).toArray());
              cellDelays[source] = arcs.stream().mapToInt(TimingAnalysis.Arc::delay).toArray();
            });
    for (int node = capacity - 1; node >= firstLut + network.gateCount(); node--) {
      free.push(node);
    }
  }

  boolean isLut(int node) {
    return node >= firstLut && tables[node] != null;
  }

  boolean isSink(int node) {
    return node >= firstSink && node < firstLut;
  }

  int luts() {
    return capacity - firstLut - free.size();
  }

  /** How many more LUTs have room. */
  int spare() {
    return free.size();
  }

  int readerCount(int node) {
    return readerCounts[node];
  }

  int reader(int node, int index) {
    return readers[node][2 * index];
  }

  int readerPin(int node, int index) {
    return readers[node][2 * index + 1];
  }

  /** Bit 0 if a sink takes the literal, and bit 1 if one takes its complement. */
  int polarities(int literal) {
    return (sinksOn[literal] > 0 ? 1 : 0) | (sinksOn[Lit.not(literal)] > 0 ? 2 : 0);
  }

  /** Adds what a node costs as it is written, if sinks took it in these polarities. */
  void charge(Bill to, int node, int polarities, int sign) {
    if (isLut(node)) {
      to.add(Math.max(1, fanins[node].length), sign * (polarities == 3 ? 2 : 1));
    } else if (node > 0 && node < firstSink && polarities >= 2) {
      to.add(1, sign);
    }
  }

  private void book(int node, int sign) {
    charge(bill, node, polarities(Lit.of(node)), sign);
  }

  /** A number for a new LUT, which {@link #setLut} must then define. */
  int allocate() {
    return free.popInt();
  }

  void setLut(int node, int[] reads, long[] table) {
    book(node, -1);
    connect(node, reads);
    tables[node] = table;
    book(node, 1);
  }

  /** The LUT's readers must have gone, or go before the graph is next read. */
  void remove(int node) {
    book(node, -1);
    connect(node, NONE);
    Arrays.fill(tables, node, node + 1, null);
    free.push(node);
  }

  private void setSink(int sink, int literal) {
    if (fanins[sink].length > 0) {
      countSink(Lit.of(fanins[sink][0], inverted[sink]), -1);
    }
    connect(sink, new int[] {Lit.node(literal)});
    inverted[sink] = Lit.isComplemented(literal);
    countSink(literal, 1);
  }

  private void countSink(int literal, int step) {
    book(Lit.node(literal), -1);
    sinksOn[literal] += step;
    book(Lit.node(literal), 1);
  }

  /** Makes every reader of a node read a literal instead. */
  void redirect(int node, int literal) {
    while (readerCounts[node] > 0) {
      int reader = reader(node, readerCounts[node] - 1);
      int pin = readerPin(node, readerCounts[node] - 1);
      if (isSink(reader)) {
        setSink(reader, Lit.notIf(literal, inverted[reader]));
      } else {
        int[] reads = fanins[reader].clone();
        reads[pin] = Lit.node(literal);
        setLut(
            reader,
            reads,
            Lit.isComplemented(literal) ? Truth.flip(tables[reader], pin) : tables[reader]);
      }
    }
  }

  /** Whether a node's only reader is a flip-flop, apart from some LUTs. */
  boolean isRegistered(int node, IntPredicate ignored) {
    int flipFlops = 0;
    for (int i = 0; i < readerCounts[node]; i++) {
      if (!ignored.test(reader(node, i)) && (!isFlipFlop(reader(node, i)) || ++flipFlops > 1)) {
        return false;
      }
    }
    return flipFlops == 1;
  }

  private boolean isFlipFlop(int reader) {
    return isSink(reader) && carryLuts.isRegistered(reader - firstSink);
  }

  private void reassignCarryLut(int[] signals) {
    for (int i = 0; i < signals.length && extras.length > 0; i++) {
      int node = signals[i];
      int extra = 0;
      if (node >= firstLut && readerCounts[node] > 1) {
        extra = carryLuts.apart() * flipFlopsOn[node];
      } else if (readerCounts[node] == 1 && carryLuts.isSum(node) && reader(node, 0) >= firstLut) {
        extra = carryLuts.carryLutOf(fanins[reader(node, 0)]) == node ? -CarryLuts.LUT : 0;
      }
      bill.addExtra(extra - extras[node]);
      extras[node] = extra;
    }
  }

  private void connect(int node, int[] reads) {
    int[] old = fanins[node];
    if (isFlipFlop(node)) {
      Arrays.stream(old).forEach(driver -> flipFlopsOn[driver]--);
      Arrays.stream(reads).forEach(driver -> flipFlopsOn[driver]++);
    }
    for (int pin = 0; pin < fanins[node].length; pin++) {
      int fanin = fanins[node][pin];
      int last = --readerCounts[fanin];
      int place = places[node][pin];
      places[reader(fanin, last)][readerPin(fanin, last)] = place;
      System.arraycopy(readers[fanin], 2 * last, readers[fanin], 2 * place, 2);
    }
    fanins[node] = reads;
    places[node] = new int[reads.length];
    for (int pin = 0; pin < reads.length; pin++) {
      int fanin = reads[pin];
      int place = readerCounts[fanin]++;
      if (2 * place == readers[fanin].length) {
        readers[fanin] = Arrays.copyOf(readers[fanin], 4 * place + 4);
      }
      readers[fanin][2 * place] = node;
      readers[fanin][2 * place + 1] = pin;
      places[node][pin] = place;
    }
    reassignCarryLut(old);
    reassignCarryLut(reads);
  }

  /** All nodes in use, each after its fanins, with neighbours close together. */
  int[] order() {
    return Topological.order(
        fanins,
        IntStream.range(0, capacity).filter(node -> node < firstLut || isLut(node)).toArray());
  }

  /** The network as it is now. The call is quick; the work is left to whoever asks the supplier. */
  Supplier<LutNetwork> snapshot() {
    int[][] frozenFanins = fanins.clone();
    long[][] frozenTables = tables.clone();
    boolean[] phases = inverted.clone();
    return () -> {
      LutNetworkBuilder builder = new LutNetworkBuilder(inputs);
      int[] literals = Lit.tableWithInputs(capacity, inputs);
      for (int node :
          Topological.order(frozenFanins, IntStream.range(firstSink, firstLut).toArray())) {
        int[] reads = frozenFanins[node].clone();
        Arrays.setAll(reads, pin -> literals[reads[pin]]);
        if (node >= firstSink) {
          literals[node] =
              node < firstLut
                  ? Lit.notIf(reads[0], phases[node])
                  : builder.add(reads, frozenTables[node]);
        }
      }
      return builder.build(Arrays.copyOfRange(literals, firstSink, firstLut));
    };
  }
}
