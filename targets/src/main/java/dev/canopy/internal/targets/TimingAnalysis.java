package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** When the signals of one design's netlists arrive, through LUTs and timed cells. Immutable. */
public final class TimingAnalysis {
  /** A path through a cell, from an output of the logic to one of its inputs. */
  public record Arc(int sink, int source, int delay) {}

  private final LutLibrary library;
  private final int[] given;
  private final int[] setups;
  private final List<Arc> arcs;
  private final List<List<Arc>> arcsInto;

  /** The arcs must close no loop with any netlist that is timed. */
  TimingAnalysis(LutLibrary library, int[] arrivals, int[] setups, List<Arc> arcs) {
    this.library = library;
    this.setups = setups;
    this.arcs = List.copyOf(arcs);
    given = arrivals;
    Map<Integer, List<Arc>> bySource = arcs.stream().collect(Collectors.groupingBy(Arc::source));
    arcsInto =
        IntStream.rangeClosed(0, arrivals.length)
            .mapToObj(node -> bySource.getOrDefault(node - 1, List.of()))
            .toList();
  }

  public List<Arc> arcs() {
    return arcs;
  }

  /** How long before the end of the cycle an output is due. */
  public int setup(int output) {
    return setups[output];
  }

  /** When each node arrives. */
  public int[] arrivals(LutNetwork network) {
    int[] times = new int[network.size()];
    System.arraycopy(given, 0, times, 1, given.length);
    for (int node : order(network)) {
      if (network.isGate(node)) {
        times[node] = library.arrival(network.fanins(node), times);
      } else {
        for (Arc arc : arcsInto.get(node)) {
          times[node] = Math.max(times[node], atOutput(network, times, arc.sink()) + arc.delay());
        }
      }
    }
    return times;
  }

  /** By when each node must arrive, if the outputs are due at these times. */
  int[] required(LutNetwork network, int[] arrivals, PortTimes due) {
    int[] times = due.deadlines(network);
    int[] order = order(network);
    for (int i = order.length - 1; i >= 0; i--) {
      int node = order[i];
      int[] fanins = network.fanins(node);
      for (int pin = 0; pin < fanins.length; pin++) {
        times[fanins[pin]] =
            Math.min(times[fanins[pin]], times[node] - library.delay(fanins, pin, arrivals));
      }
      for (Arc arc : network.isGate(node) ? List.<Arc>of() : arcsInto.get(node)) {
        int driver = Lit.node(network.output(arc.sink()));
        int inverter = atOutput(network, arrivals, arc.sink()) - arrivals[driver];
        times[driver] = Math.min(times[driver], times[node] - arc.delay() - inverter);
      }
    }
    return times;
  }

  /** A delay that no cover of the graph exceeds. */
  long bound(Aig aig) {
    long[] times = new long[aig.size()];
    long latest = 0;
    for (int node : order(aig)) {
      if (aig.isGate(node)) {
        times[node] =
            Math.max(times[aig.fanin0(node)], times[aig.fanin1(node)]) + library.slowestPin();
      } else if (node > 0) {
        times[node] = given[node - 1];
        for (Arc arc : arcsInto.get(node)) {
          times[node] =
              Math.max(
                  times[node],
                  times[Lit.node(aig.output(arc.sink()))] + library.slowestPin() + arc.delay());
        }
      }
      latest = Math.max(latest, times[node]);
    }
    return latest + library.slowestPin() + Arrays.stream(setups).max().orElse(0);
  }

  /** The nodes, each after those that reach it through a gate or a timed cell. */
  private int[] order(Network network) {
    int[] nodes = IntStream.range(0, network.size()).toArray();
    if (arcs.isEmpty()) {
      return nodes;
    }
    int[][] fanins = new int[network.size()][];
    for (int node : nodes) {
      boolean gate = network.isGate(node);
      fanins[node] = new int[gate ? network.faninCount(node) : arcsInto.get(node).size()];
      for (int i = 0; i < fanins[node].length; i++) {
        fanins[node][i] =
            gate
                ? network.faninNode(node, i)
                : Lit.node(network.output(arcsInto.get(node).get(i).sink()));
      }
    }
    return Topological.order(fanins, nodes);
  }

  /** When an output arrives; an inverted input needs a LUT. */
  public int atOutput(LutNetwork network, int[] arrivals, int output) {
    int literal = network.output(output);
    boolean inverter =
        literal > Lit.TRUE && !network.isGate(Lit.node(literal)) && Lit.isComplemented(literal);
    return arrivals[Lit.node(literal)] + (inverter ? library.delay(1, 0) : 0);
  }

  /** The network with each LUT's inputs in the order of its pins: the latest signal first. */
  public LutNetwork withPinsAssigned(LutNetwork network) {
    int[] times = arrivals(network);
    int[][] fanins = new int[network.size()][0];
    long[][] tables = new long[network.size()][0];
    for (int node = network.firstGate(); node < network.size(); node++) {
      int[] old = network.fanins(node);
      int[] arriving = Arrays.stream(old).map(fanin -> times[fanin]).toArray();
      int[] pins = new int[old.length];
      fanins[node] = new int[old.length];
      for (int i = 0; i < old.length; i++) {
        int pin = LutLibrary.rank(arriving, old.length, i);
        fanins[node][pin] = old[i];
        pins[i] = Lit.of(pin + 1);
      }
      tables[node] = Truth.substitute(network.table(node), pins, old.length);
    }
    return new LutNetwork(network.inputs(), fanins, tables, network.outputs());
  }
}
