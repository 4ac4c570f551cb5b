package dev.canopy.internal.memories;

import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.targets.Memory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The order and the levels of a netlist with arrays. An asynchronous array is a path from each of
 * its inputs to each output, so it can close a loop: through itself, other arrays or cells. For one
 * thread.
 *
 * <p>Vertices are the nodes, and then the passages through cells that lie on no loop as it is.
 */
final class RomTiming {
  final int[] arrivals;
  final int[] required;

  /**
   * Nodes that a cell on a loop may reach. An array that read one could add a path to that loop.
   */
  final BitSet barred = new BitSet();

  private final Frames frames;
  private final Memory memory;
  private final int[][] given;
  private final int[][] fanins;
  private final int[] delays;
  private final int[] vertices;
  private int[] order = {};

  RomTiming(Frames frames, Memory memory, CellPaths paths) {
    this.frames = frames;
    this.memory = memory;
    LutNetwork logic = frames.logic;
    List<int[]> reads =
        IntStream.range(0, logic.size())
            .mapToObj(logic::fanins)
            .collect(Collectors.toCollection(ArrayList::new));
    BiPredicate<Integer, Integer> onLoop = Loops.onLoop(logic, paths);
    for (CellPaths.Passage passage :
        memory.clocked() ? List.<CellPaths.Passage>of() : paths.passages()) {
      if (passage
          .sinks()
          .intStream()
          .anyMatch(
              sink ->
                  passage.sources().intStream().anyMatch(source -> onLoop.test(sink, source)))) {
        passage.sources().intStream().forEach(source -> barred.set(source + 1));
      } else {
        for (int source : passage.sources()) {
          reads.set(
              source + 1,
              IntStream.concat(Arrays.stream(reads.get(source + 1)), IntStream.of(reads.size()))
                  .toArray());
        }
        reads.add(passage.sinks().intStream().map(sink -> Lit.node(logic.output(sink))).toArray());
      }
    }
    given = reads.toArray(int[][]::new);
    fanins = given.clone();
    vertices = IntStream.range(0, given.length).toArray();
    arrivals = new int[given.length];
    required = new int[given.length];
    delays = new int[given.length];
    for (int vertex : Topological.order(given, vertices)) {
      barred.set(vertex, barred.get(vertex) || Arrays.stream(given[vertex]).anyMatch(barred::get));
    }
  }

  /** Times the netlist with these arrays; false if they close a loop. */
  boolean update(List<Rom> roms) {
    System.arraycopy(given, 0, fanins, 0, given.length);
    Arrays.fill(delays, frames.logic.firstGate(), frames.logic.size(), 1);
    Arrays.fill(delays, 0, frames.logic.firstGate(), 0);
    for (Rom rom : roms) {
      int[] reads = memory.clocked() ? new int[0] : rom.inputs().toIntArray();
      for (int output : rom.outputs()) {
        fanins[frames.real.getInt(output)] = reads;
        delays[frames.real.getInt(output)] = delay();
      }
    }
    order = Topological.order(fanins, vertices);
    Arrays.fill(arrivals, -1);
    for (int vertex : order) {
      int latest = 0;
      for (int fanin : fanins[vertex]) {
        if (arrivals[fanin] < 0) {
          return false;
        }
        latest = Math.max(latest, arrivals[fanin]);
      }
      arrivals[vertex] =
          delays[vertex]
              + (frames.logic.isGate(vertex) && vertex < frames.logic.size() ? latest : 0);
    }
    return true;
  }

  /** An array's, with the LUT that a clocked one has on each output. */
  int delay() {
    return memory.delay() + (memory.clocked() ? 1 : 0);
  }

  /** The nodes after an {@link #update}, each after those that it reads. */
  IntStream order() {
    return Arrays.stream(order).filter(frames::isFirstFrame);
  }

  int depth(Usage usage) {
    int depth = 0;
    for (int node = 1; node < frames.logic.size(); node++) {
      depth = usage.isNeeded(node) ? Math.max(depth, arrivals[node]) : depth;
    }
    return depth;
  }

  /** Works out the required times after an {@link #update}. */
  void require(int depth, Usage usage) {
    Arrays.fill(required, depth);
    for (int i = order.length - 1; i >= 0; i--) {
      int node = order[i];
      if (frames.isFirstFrame(node) && frames.logic.isGate(node) && usage.isNeeded(node)) {
        for (int fanin : fanins[node]) {
          required[fanin] = Math.min(required[fanin], required[node] - delays[node]);
        }
      }
    }
  }
}
