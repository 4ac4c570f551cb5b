package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A LUT network whose LUTs can take new fanins. Nodes keep their numbers; unused ones die, and new
 * ones take their numbers.
 *
 * <p>Between two calls of {@link #refresh}, ranks and arrivals only rise as far as they must and
 * required times only fall. That is safe, and keeps a change local.
 */
final class EditableLuts {
  /** Gaps between the ranks of a LUT and its fanins, so that most changes move no other rank. */
  private static final int RANK_GAP = 64;

  /** The LUTs that it may have beyond those that it started with. */
  static final int SPARE = 32;

  final int inputs;
  final int size;
  final LutFunction[] functions;
  final IntArrayList[] fanouts;
  final boolean[] isOutput;

  /** The live LUTs, in no order. */
  final IntArrayList luts = new IntArrayList();

  /**
   * A bit for each signal that a LUT may start to read: the inputs, and the live LUTs that are no
   * wires.
   */
  final long[] readable;

  /** Higher than that of each fanin. */
  final int[] rank;

  private final LutLibrary library;
  private final int[] arrival;
  private final int[] required;
  private final int[][] pinDelays;
  private final int[][] fanins;
  private final int[] places;

  private final int[] drivers;
  private final int[] deadlines;
  private final boolean timed;
  private final int fastestPin;
  private final IntArrayList stack = new IntArrayList();
  private final LongHeapPriorityQueue rising = new LongHeapPriorityQueue();
  private int changes;
  private long area;

  private final CarryLuts carryLuts;

  /** For each node, the outputs that it drives, and those of them that are flip-flops. */
  private final int[] outputsOn;

  private final int[] flipFlopsOn;

  /** What each node's readers add to the area, or take off it, through {@link CarryLuts}. */
  private final int[] extras;

  /** Numbers that stand for no LUT at present. */
  private final IntArrayList unused = new IntArrayList();

  EditableLuts(LutNetwork network, LutLibrary library, PortTimes times) {
    this.library = library;
    fastestPin = library.fastestPin();
    inputs = network.inputs();
    size = network.size() + SPARE;
    drivers = Arrays.stream(network.outputs()).map(Lit::node).toArray();
    timed = times.isTimed();
    arrival = Arrays.copyOf(times.arrivals(network), size);
    deadlines = Arrays.copyOf(times.deadlines(network), size);
    Arrays.fill(deadlines, network.size(), size, PortTimes.NEVER);
    required = deadlines.clone();
    functions = new LutFunction[size];
    fanins = new int[size][];
    Arrays.setAll(fanins, node -> node < network.size() ? network.fanins(node) : new int[0]);
    IntStream.range(network.size(), size).forEach(unused::push);
    pinDelays = new int[size][];
    fanouts = new IntArrayList[size];
    Arrays.setAll(fanouts, node -> new IntArrayList(4));
    isOutput = new boolean[size];
    rank = new int[size];
    places = new int[size];
    readable = new long[(size + 63) / 64];
    carryLuts = library.carryLuts();
    outputsOn = new int[size];
    flipFlopsOn = new int[size];
    extras = new int[size];
    for (int output = 0; output < drivers.length; output++) {
      isOutput[drivers[output]] = true;
      outputsOn[drivers[output]]++;
      flipFlopsOn[drivers[output]] +=
          carryLuts.isRegistered(output) && isLut(drivers[output]) ? 1 : 0;
    }
    for (int input = 1; input <= inputs; input++) {
      readable[input >> 6] |= 1L << input;
    }
    for (int node : Topological.order(fanins, drivers)) {
      if (isLut(node)) {
        enter(node, new LutFunction(network.fanins(node), network.table(node)));
      }
    }
    reassignCarryLut(drivers);
    refresh();
  }

  private void enter(int node, LutFunction function) {
    readable[node >> 6] |= 1L << node;
    places[node] = luts.size();
    luts.add(node);
    connect(node, function);
  }

  /** The number that {@link #add} will give next, or 0 if there is none. */
  int vacancy() {
    return unused.isEmpty() ? 0 : unused.topInt();
  }

  /** Times and ranks the {@link #vacancy} as if it had these fanins. */
  void plan(int[] reads) {
    int node = vacancy();
    arrival[node] = timed ? library.arrival(reads, arrival) : 0;
    rank[node] = 0;
    for (int fanin : reads) {
      rank[node] = Math.max(rank[node], rank[fanin] + 1);
    }
  }

  /** Adds a LUT, which the next {@link #replace} must give a reader. */
  void add(LutFunction function) {
    plan(function.fanins);
    int node = unused.popInt();
    enter(node, function);
    required[node] = deadlines[node];
    if (timed) {
      assignPins(node);
    }
  }

  boolean isLut(int node) {
    return node > inputs;
  }

  boolean isLive(int node) {
    return !isLut(node) || isOutput[node] || !fanouts[node].isEmpty();
  }

  boolean isReadable(int node) {
    return ((readable[node >> 6] >>> node) & 1) != 0;
  }

  /** Whether the node is a LUT that dies with its last fanout. */
  boolean isRemovable(int node) {
    return isLut(node) && !isOutput[node];
  }

  /** Whether a node misses its time. Then it may stay as late, but takes no new late fanin. */
  boolean isLate(int node) {
    return timed && arrival[node] > required[node];
  }

  int arrival(int node) {
    return arrival[node];
  }

  /** Whether a signal is early enough for a LUT's fastest pin. */
  boolean mayBeInTime(int node, int signal) {
    return !timed || arrival[signal] + fastestPin <= Math.max(required[node], arrival[node] - 1);
  }

  /** The same by way of another LUT. */
  boolean mayBeInTimeByHelper(int node, int signal) {
    return !timed
        || arrival[signal] + 2 * fastestPin <= Math.max(required[node], arrival[node] - 1);
  }

  boolean isInTime(int node, int[] reads) {
    return !timed || library.arrival(reads, arrival) <= Math.max(required[node], arrival[node]);
  }

  int area(int node) {
    return library.area(fanins[node].length);
  }

  /** What the netlist saves when a LUT goes, which is nothing for one in a carry LUT. */
  int saving(int node) {
    return area(node) + (carryLuts.isEmpty() ? 0 : extras[carryLuts.carryLutOf(fanins[node])]);
  }

  /** What other fanins for a LUT would add to the area through carry LUTs, before any LUT dies. */
  int extraWith(int node, int[] reads) {
    if (carryLuts.isEmpty()) {
      return 0;
    }
    int change = 0;
    for (int fanin : fanins[node]) {
      change +=
          contains(reads, fanin)
              ? 0
              : extra(fanin, fanouts[fanin].size() - 1, reads) - extras[fanin];
    }
    for (int signal : reads) {
      change +=
          extra(signal, fanouts[signal].size() + (contains(fanins[node], signal) ? 0 : 1), reads)
              - extras[signal];
    }
    return change;
  }

  private static boolean contains(int[] signals, int signal) {
    for (int other : signals) {
      if (other == signal) {
        return true;
      }
    }
    return false;
  }

  /** {@code reads} are the fanins of the signal's reader, if it has just one. */
  private int extra(int signal, int readers, int[] reads) {
    if (carryLuts.isSum(signal)) {
      return readers == 1 && !isOutput[signal] && carryLuts.carryLutOf(reads) == signal
          ? -CarryLuts.LUT
          : 0;
    }
    return readers + outputsOn[signal] > 1 ? carryLuts.apart() * flipFlopsOn[signal] : 0;
  }

  private void reassignCarryLut(int[] signals) {
    for (int i = 0; i < signals.length && !carryLuts.isEmpty(); i++) {
      IntArrayList readers = fanouts[signals[i]];
      int extra =
          extra(
              signals[i], readers.size(), readers.isEmpty() ? signals : fanins[readers.getInt(0)]);
      area += extra - extras[signals[i]];
      extras[signals[i]] = extra;
    }
  }

  long area() {
    return area;
  }

  /** None of the new fanins may depend on the node. */
  void replace(int node, LutFunction function) {
    int[] old = fanins[node];
    connect(node, function);
    if (function.isWire()) {
      readable[node >> 6] &= ~(1L << node);
    }
    disconnect(node, old);
    while (!stack.isEmpty()) {
      int dead = stack.popInt();
      readable[dead >> 6] &= ~(1L << dead);
      int last = luts.popInt();
      if (last != dead) {
        luts.set(places[dead], last);
        places[last] = places[dead];
      }
      disconnect(dead, fanins[dead]);
      unused.push(dead);
    }
    if (++changes > (timed ? 8 + luts.size() / 16 : luts.size())) {
      refresh();
      return;
    }
    raiseRanks(node);
    if (timed) {
      followTimes(node);
    }
  }

  private void connect(int node, LutFunction function) {
    area += library.area(function.fanins.length);
    functions[node] = function;
    fanins[node] = function.fanins;
    for (int fanin : function.fanins) {
      fanouts[fanin].add(node);
    }
    reassignCarryLut(function.fanins);
  }

  private void disconnect(int node, int[] reads) {
    area -= library.area(reads.length);
    for (int fanin : reads) {
      IntArrayList readers = fanouts[fanin];
      readers.set(readers.lastIndexOf(node), readers.topInt());
      readers.popInt();
      if (!isLive(fanin)) {
        stack.push(fanin);
      }
    }
    reassignCarryLut(reads);
  }

  /** In the order of the old ranks, so that each LUT rises once. */
  private void raiseRanks(int node) {
    for (rising.enqueue(node); !rising.isEmpty(); ) {
      int next = (int) rising.dequeueLong();
      int old = rank[next];
      for (int fanin : fanins[next]) {
        rank[next] = Math.max(rank[next], rank[fanin] + 1);
      }
      for (int i = 0; rank[next] > old && i < fanouts[next].size(); i++) {
        int reader = fanouts[next].getInt(i);
        if (rank[reader] <= rank[next]) {
          rising.enqueue(((long) rank[reader] << 32) | reader);
        }
      }
    }
  }

  /** Other LUTs keep their pins, so that no time that was promised is taken back. */
  private void followTimes(int node) {
    assignPins(node);
    for (stack.push(node); !stack.isEmpty(); ) {
      int next = stack.popInt();
      for (int i = 0; i < fanouts[next].size(); i++) {
        int reader = fanouts[next].getInt(i);
        int time = arrivalByPins(reader);
        if (time > arrival[reader]) {
          arrival[reader] = time;
          stack.push(reader);
        }
      }
    }
    for (stack.push(node); !stack.isEmpty(); ) {
      int next = stack.popInt();
      for (int pin = 0; pin < fanins[next].length; pin++) {
        if (tighten(next, pin)) {
          stack.push(fanins[next][pin]);
        }
      }
    }
  }

  private void assignPins(int node) {
    int[] reads = fanins[node];
    if (pinDelays[node] == null) {
      pinDelays[node] = new int[library.k()];
    }
    for (int pin = 0; pin < reads.length; pin++) {
      pinDelays[node][pin] = library.delay(reads, pin, arrival);
    }
    arrival[node] = arrivalByPins(node);
  }

  private int arrivalByPins(int node) {
    int time = 0;
    for (int pin = 0; pin < fanins[node].length; pin++) {
      time = Math.max(time, arrival[fanins[node][pin]] + pinDelays[node][pin]);
    }
    return time;
  }

  private boolean tighten(int node, int pin) {
    int fanin = fanins[node][pin];
    int old = required[fanin];
    required[fanin] = Math.min(old, required[node] - pinDelays[node][pin]);
    return required[fanin] < old;
  }

  /** The live nodes, each after its fanins. */
  int[] order() {
    return Topological.order(fanins, drivers);
  }

  /** Makes ranks and times exact. */
  void refresh() {
    changes = 0;
    int[] order = order();
    for (int node : order) {
      rank[node] = 0;
      for (int fanin : fanins[node]) {
        rank[node] = Math.max(rank[node], rank[fanin] + RANK_GAP);
      }
      if (timed && isLut(node)) {
        assignPins(node);
      }
    }
    System.arraycopy(deadlines, 0, required, 0, size);
    for (int i = order.length - 1; timed && i >= 0; i--) {
      for (int pin = 0; pin < fanins[order[i]].length; pin++) {
        tighten(order[i], pin);
      }
    }
  }
}
