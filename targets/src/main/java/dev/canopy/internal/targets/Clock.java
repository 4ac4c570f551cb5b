package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** When the signals of one design's netlists arrive, through LUTs and timed cells. Immutable. */
public final class Clock {
  /** A path through a cell, from an output of the logic to one of its inputs. */
  public record Arc(int sink, int source, int delay) {}

  private final LutLibrary library;
  private final int[] given;
  private final List<Arc> arcs;
  private final Map<Integer, List<Arc>> arcsInto;

  /** The arcs must close no loop with any netlist that is timed. */
  Clock(LutLibrary library, int[] arrivals, List<Arc> arcs) {
    this.library = library;
    this.arcs = List.copyOf(arcs);
    given = arrivals;
    arcsInto = arcs.stream().collect(Collectors.groupingBy(Arc::source));
  }

  public List<Arc> arcs() {
    return arcs;
  }

  /** When each node arrives. */
  public int[] arrivals(LutNetwork network) {
    int[] times = new int[network.size()];
    System.arraycopy(given, 0, times, 1, given.length);
    for (int node :
        arcs.isEmpty() ? IntStream.range(0, network.size()).toArray() : order(network)) {
      if (network.isGate(node)) {
        times[node] = library.arrival(network.fanins(node), times);
      } else if (!arcs.isEmpty()) {
        for (Arc arc : arcsInto.getOrDefault(node - 1, List.of())) {
          times[node] = Math.max(times[node], atOutput(network, times, arc.sink()) + arc.delay());
        }
      }
    }
    return times;
  }

  private int[] order(LutNetwork network) {
    int[][] fanins = new int[network.size()][];
    Arrays.setAll(
        fanins,
        node ->
            network.isGate(node)
                ? network.fanins(node)
                : arcsInto.getOrDefault(node - 1, List.of()).stream()
                    .mapToInt(arc -> Lit.node(network.output(arc.sink())))
                    .toArray());
    return Topological.order(fanins, IntStream.range(0, network.size()).toArray());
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
