package dev.canopy.internal.clusters;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Registers;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A netlist as the elements of clusters. A LUT's element has its node's number, and holds the
 * flip-flop that alone reads it. Each other flip-flop has an element of its own, numbered after
 * them all. For one thread.
 */
final class Elements {
  static final int NONE = -1;

  final ClusterShape shape;
  final LutNetwork logic;
  final int first;
  final int end;

  /** For each element or input, the nodes that it reads and the elements that read it. */
  final int[][] fanins;

  final int[][] readers;

  /** For each element, its latch. */
  final int[] latches;

  private final Registers registers;
  private final int[] seenAt;
  private final int[] heldAt;
  private int stamp;
  private int size;
  private int inputs;

  Elements(MappedDesign design, ClusterShape shape) {
    this.shape = shape;
    logic = design.logic();
    first = logic.firstGate();
    registers = new Registers(design.shell());
    int[] uses = registers.readers(logic);
    List<int[]> reads =
        new ArrayList<>(IntStream.range(0, logic.size()).mapToObj(logic::fanins).toList());
    IntArrayList held = new IntArrayList(Collections.nCopies(logic.size(), NONE));
    for (int latch = 0; latch < registers.count(); latch++) {
      int driver = registers.driver(logic, latch);
      if (logic.isGate(driver) && uses[driver] == 1) {
        held.set(driver, latch);
      } else {
        held.add(latch);
        reads.add(registers.wireTo(logic, latch));
      }
    }
    end = reads.size();
    fanins = reads.toArray(int[][]::new);
    latches = held.toIntArray();
    List<IntArrayList> fanouts = Stream.generate(IntArrayList::new).limit(end).toList();
    for (int element = first; element < end; element++) {
      for (int fanin : fanins[element]) {
        fanouts.get(fanin).add(element);
      }
    }
    readers = fanouts.stream().map(IntArrayList::toIntArray).toArray(int[][]::new);
    seenAt = new int[end];
    heldAt = new int[end];
  }

  int count() {
    return end - first;
  }

  /** The node that an element drives, by its flip-flop if it has one. */
  int output(int element) {
    return latches[element] == NONE ? element : registers.state(latches[element]);
  }

  /** Whether some elements, which may be named twice, fit a cluster. It measures them too. */
  boolean fit(IntArrayList elements) {
    return measure(elements) && size <= shape.size() && inputs <= shape.inputs();
  }

  /** Counts their {@link #size} and {@link #inputs}; returns whether they have one clock. */
  boolean measure(IntArrayList elements) {
    int[] all = elements.elements();
    stamp++;
    size = 0;
    inputs = 0;
    int clock = NONE;
    boolean oneClock = true;
    for (int i = 0; i < elements.size(); i++) {
      int latch = latches[all[i]];
      size += heldAt[all[i]] == stamp ? 0 : 1;
      heldAt[all[i]] = stamp;
      seenAt[all[i]] = stamp;
      if (latch != NONE) {
        oneClock &= clock == NONE || clock == registers.clock(latch);
        clock = registers.clock(latch);
        seenAt[shape.latchFeedback() ? registers.state(latch) : all[i]] = stamp;
      }
    }
    for (int i = 0; i < elements.size(); i++) {
      for (int fanin : fanins[all[i]]) {
        inputs += seenAt[fanin] == stamp ? 0 : 1;
        seenAt[fanin] = stamp;
      }
    }
    return oneClock;
  }

  int size() {
    return size;
  }

  int inputs() {
    return inputs;
  }

  /** Makes {@code cone} an element and all that it reads, at any remove, on its own level. */
  void cone(int root, int[] levels, IntArrayList cone) {
    cone.clear();
    cone.add(root);
    for (int i = 0; i < cone.size() && cone.size() <= shape.size(); i++) {
      for (int fanin : fanins[cone.getInt(i)]) {
        if (levels[fanin] == levels[root] && !cone.contains(fanin)) {
          cone.add(fanin);
        }
      }
    }
  }
}
