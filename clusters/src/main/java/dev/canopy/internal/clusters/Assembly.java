package dev.canopy.internal.clusters;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Packing;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes a packing of clusters in which an element may stand more than once. */
final class Assembly {
  private static final String KIND = "cluster";

  private final Elements elements;

  /** For each element, the clusters that hold it; first the one that drives its net. */
  private final List<IntArrayList> homes;

  /** For each cluster, when each of its elements answers. */
  private final List<Int2IntOpenHashMap> times;

  private Assembly(Elements elements, List<int[]> clusters) {
    this.elements = elements;
    homes = Stream.generate(() -> new IntArrayList(1)).limit(elements.end).toList();
    times = Stream.generate(() -> new Int2IntOpenHashMap(4)).limit(clusters.size()).toList();
    for (int cluster = 0; cluster < clusters.size(); cluster++) {
      if (!elements.fit(IntArrayList.wrap(clusters.get(cluster)))) {
        throw new IllegalStateException("a cluster exceeds its limits");
      }
      for (int element : clusters.get(cluster)) {
        homes.get(element).add(cluster);
      }
    }
  }

  static Packing of(Elements elements, List<int[]> clusters) {
    Assembly assembly = new Assembly(elements, clusters);
    assembly.time();
    assembly.dropUnread();
    return assembly.build();
  }

  private void time() {
    int[] earliest = new int[elements.end];
    for (int element = elements.first; element < elements.end; element++) {
      int own = element;
      for (int cluster : homes.get(own)) {
        Int2IntOpenHashMap local = times.get(cluster);
        local.put(
            own,
            Arrays.stream(elements.fanins[own])
                .map(fanin -> local.getOrDefault(fanin, earliest[fanin] + 1))
                .max()
                .orElse(1));
      }
      homes.get(own).sort((a, b) -> Integer.compare(times.get(a).get(own), times.get(b).get(own)));
      earliest[own] = times.get(homes.get(own).getInt(0)).get(own);
    }
  }

  /** A copy that nothing in its cluster reads only takes room. */
  private void dropUnread() {
    for (int element = elements.end - 1; element >= elements.first; element--) {
      IntArrayList own = homes.get(element);
      for (int i = own.size() - 1; i > 0; i--) {
        Int2IntOpenHashMap local = times.get(own.getInt(i));
        if (Arrays.stream(elements.readers[element]).noneMatch(local::containsKey)) {
          local.remove(element);
          own.removeInt(i);
        }
      }
    }
  }

  private Packing build() {
    LutNetwork logic = elements.logic;
    Draft draft = new Draft(logic.inputs());
    int[] literals = Lit.tableWithInputs(logic.size(), logic.inputs());
    List<Int2IntOpenHashMap> nodes =
        Stream.generate(() -> new Int2IntOpenHashMap(4)).limit(times.size()).toList();
    List<Packing.Group> groups =
        Stream.generate(
                () -> new Packing.Group(new IntArrayList(), new IntArrayList(), new ArrayList<>()))
            .limit(times.size())
            .toList();
    for (int element = logic.firstGate(); element < logic.size(); element++) {
      int[] fanins = logic.fanins(element);
      for (int cluster : homes.get(element)) {
        Int2IntOpenHashMap local = nodes.get(cluster);
        int[] reads =
            Arrays.stream(fanins)
                .map(fanin -> local.getOrDefault(fanin, Lit.node(literals[fanin])))
                .toArray();
        int inner =
            IntStream.range(0, fanins.length)
                .map(pin -> local.containsKey(fanins[pin]) ? 1 << pin : 0)
                .sum();
        local.put(element, draft.add(reads, logic.table(element), inner));
        groups.get(cluster).luts().add(local.get(element));
      }
      literals[element] = Lit.of(nodes.get(homes.get(element).getInt(0)).get(element));
      draft.setOrigin(Lit.node(literals[element]), element);
    }
    for (int element = elements.first; element < elements.end; element++) {
      addLatch(
          element,
          groups.get(homes.get(element).getInt(0)),
          nodes.get(homes.get(element).getInt(0)));
    }
    return draft.packing(
        KIND,
        Lit.map(literals, logic.outputs()),
        groups.stream()
            .filter(group -> !group.luts().isEmpty() || !group.latches().isEmpty())
            .toList(),
        false);
  }

  private void addLatch(int element, Packing.Group group, Int2IntOpenHashMap nodes) {
    int latch = elements.latches[element];
    if (latch != Elements.NONE) {
      group.latches().add(latch);
      if (element >= elements.logic.size()) {
        int from =
            Arrays.stream(elements.fanins[element])
                .filter(nodes::containsKey)
                .map(nodes::get)
                .findAny()
                .orElse(Packing.OUTSIDE);
        group.wires().add(new Packing.Wire(latch, from));
      }
    }
  }
}
