package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.targets.family.Primitive;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Timing;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Changes the flip-flops at the ends of a placement's critical paths. One gets its own copy of the
 * LUT before it, is copied to where it is read, or moves across a LUT. For one thread.
 */
final class FlipFlopRework {
  /** What a copy must gain, over the delay of the shortest wire. */
  private static final double LEAST_GAIN = 0.4;

  private final LayoutEdit edit;
  private final PlacedGraph graph;
  private final boolean retimes;

  /** For each of the layout's flip-flops by its output, the edges into it. */
  private final Map<Integer, IntList> edges = new HashMap<>();

  /** For each signal, the slack at each LUT that read it, by that one's output. */
  private final Map<Integer, Map<Integer, Integer>> readers = new HashMap<>();

  private final Set<String> recorded;

  FlipFlopRework(LayoutEdit edit, boolean retimes) {
    this.edit = edit;
    this.retimes = retimes;
    graph = edit.graph;
    Map<Integer, Integer> outputs = new HashMap<>();
    IntStream.range(0, graph.packed.ofFlipFlops.length)
        .forEach(
            index ->
                outputs.put(
                    graph.packed.ofFlipFlops[index], graph.layout.flipFlops().get(index).output()));
    for (int edge = 0; edge < graph.ways.size(); edge++) {
      Integer output = outputs.get(graph.readers.getInt(edge));
      if (output != null && graph.paths.isEnd(edge)) {
        edges.computeIfAbsent(output, any -> new IntArrayList()).add(edge);
      }
    }
    for (int lut = 0; lut < graph.layout.luts().size(); lut++) {
      int output = graph.layout.luts().get(lut).output();
      graph
          .edgesOf(lut)
          .forEach(
              edge ->
                  readers
                      .computeIfAbsent(graph.ways.get(edge).signal(), any -> new TreeMap<>())
                      .put(output, edit.slacks.ofEdge(edge)));
    }
    recorded = new HashSet<>(edit.fixtures.recorded);
    edit.definitions.forEach(this::note);
  }

  private void note(Definition definition) {
    recorded.add(definition.name());
    recorded.addAll(definition.arguments());
  }

  private void define(String name, List<String> arguments, long table) {
    edit.definitions.add(new Definition(name, arguments, table));
    note(edit.definitions.get(edit.definitions.size() - 1));
  }

  void run() {
    List<Layout.FlipFlop> given = graph.layout.flipFlops();
    for (int index = 0; index < given.size(); index++) {
      Layout.FlipFlop flipFlop = given.get(index);
      if (edit.luts.containsKey(flipFlop.data())
          && dataSlack(flipFlop) <= edit.window
          && edit.isUntouched(flipFlop.output())) {
        if (!graph.packed.paired.get(index)) {
          edit.put(
              flipFlop.with(
                  ownData(flipFlop.data(), Grid.tileOf(flipFlop.place())), flipFlop.place()));
          edit.touch(flipFlop.output());
        } else if (retimes) {
          backward(flipFlop);
        }
      }
    }
    for (int signal : retimes ? edit.critical(edit.luts.keySet()) : new int[0]) {
      forward(requireNonNull(edit.luts.get(signal)));
    }
    for (int signal : edit.critical(edit.flipFlops.keySet())) {
      copy(requireNonNull(edit.flipFlops.get(signal)));
    }
  }

  private Fixtures.Model model(Layout.FlipFlop flipFlop) {
    return requireNonNull(edit.fixtures.models.get(flipFlop.origin()));
  }

  private IntStream edgesOf(Layout.FlipFlop flipFlop) {
    return edges.getOrDefault(flipFlop.output(), IntList.of()).intStream();
  }

  private int dataSlack(Layout.FlipFlop flipFlop) {
    return edgesOf(flipFlop)
        .filter(edge -> graph.ways.get(edge).signal() == flipFlop.data())
        .map(edit.slacks::ofEdge)
        .min()
        .orElse(Timing.ENDLESS);
  }

  /** Two flip-flops on a signal that may change at any time could take different values. */
  private boolean isFree(Layout.FlipFlop flipFlop) {
    Clocking clocking = edit.fixtures.clocking;
    int clock = clocking.captures().get(model(flipFlop).paths().capture()).clock();
    return model(flipFlop).free()
        && edit.isUntouched(flipFlop.output())
        && edgesOf(flipFlop)
            .filter(
                edge ->
                    clocking.captures().get(graph.paths.capture(edge)).role()
                        == Clocking.Role.CLOCKED)
            .flatMap(edge -> edit.slacks.timing.launchesAt(graph.paths.from(edge)))
            .mapToObj(clocking.launches()::get)
            .allMatch(
                launch ->
                    launch.role() == Clocking.Role.CLOCKED
                        ? launch.clock() == clock
                        : edit.fixtures.options.synchronousPorts()
                            && launch.role() == Clocking.Role.PORT);
  }

  /** nextpnr might pair another flip-flop with the logic cell that stays before this one. */
  private boolean mayFeedAnother(int signal) {
    int driver = graph.driver(signal);
    return driver != PlacedGraph.NO_CELL
        && (!graph.packed.stays(driver)
            || !edit.fixtures.fabric.isLogic(graph.packed.cell(driver))
            || edit.fixtures.fabric.stored(graph.packed.cell(driver)) == signal);
  }

  /** The signal for a flip-flop in a tile: a copy, if it is a LUT's. */
  private int ownData(int signal, int tile) {
    Layout.Lut lut = edit.luts.get(signal);
    return lut == null ? signal : edit.add(lut.name(), lut.function(), tile);
  }

  private Layout.FlipFlop add(Layout.FlipFlop like, int data, int output, int tile) {
    Layout.FlipFlop added =
        new Layout.FlipFlop(
            edit.fixtures.name(like.origin(), edit.fresh()),
            like.origin(),
            data,
            output,
            Grid.place(tile, 0));
    edit.put(added);
    edit.touch(output);
    return added;
  }

  /** Beside its most critical reader. The LUTs that are nearer to the copy read that. */
  private void copy(Layout.FlipFlop flipFlop) {
    int signal = flipFlop.output();
    List<Layout.Lut> luts =
        readers.getOrDefault(signal, Map.of()).entrySet().stream()
            .sorted(Map.Entry.comparingByValue())
            .map(own -> requireNonNull(edit.luts.get(own.getKey())))
            .filter(lut -> lut.reads().contains(signal))
            .toList();
    if (luts.isEmpty() || edit.room <= 0 || !isFree(flipFlop) || !mayFeedAnother(flipFlop.data())) {
      return;
    }
    int old = Grid.tileOf(flipFlop.place());
    int tile = Grid.tileOf(luts.get(0).place());
    int gain = graph.between(old, tile) - edit.hop;
    List<Layout.Lut> nearer =
        luts.stream()
            .filter(
                lut ->
                    graph.between(Grid.tileOf(lut.place()), tile)
                        < graph.between(Grid.tileOf(lut.place()), old))
            .toList();
    if (gain < LEAST_GAIN * edit.hop
        || nearer.size() >= edit.readers(signal)
        || edgesOf(flipFlop).anyMatch(edge -> edit.slacks.ofEdge(edge) < edit.window + gain)) {
      return;
    }
    Layout.FlipFlop twin = add(flipFlop, ownData(flipFlop.data(), tile), edit.fresh(), tile);
    define(twin.name(), List.of(flipFlop.name()), Truth.variableWord(0, 0));
    nearer.forEach(lut -> edit.put(lut.reading(read -> read == signal ? twin.output() : read)));
    edit.touch(signal);
    edit.room--;
  }

  /** What one more LUT on a path must leave of its slack. */
  private int level() {
    return edit.window + 2 * edit.hop + edit.fixtures.fabric.pins().getInt(0);
  }

  private boolean mayMove(Layout.FlipFlop flipFlop) {
    return isFree(flipFlop) && !recorded.contains(flipFlop.name());
  }

  /** Whether a function of some flip-flops starts and is reset as another flip-flop is. */
  private boolean agrees(LutFunction function, List<Layout.FlipFlop> reads, Layout.FlipFlop other) {
    return Stream.<Predicate<Primitive.Flop>>of(
            Primitive.Flop::initial,
            flop -> flop.reset().signal() == RawModule.ZERO ? flop.initial() : flop.resetValue())
        .allMatch(
            value ->
                value.test(model(other).flop())
                    == Truth.bit(
                        function.table,
                        IntStream.range(0, reads.size())
                            .map(pin -> value.test(model(reads.get(pin)).flop()) ? 1 << pin : 0)
                            .sum()));
  }

  /** A LUT that reads only flip-flops with time to spare goes before them. */
  private void forward(Layout.Lut lut) {
    LutFunction function = lut.function();
    List<Layout.FlipFlop> reads =
        Arrays.stream(function.fanins)
            .mapToObj(node -> edit.flipFlops.get(node - 1))
            .filter(Objects::nonNull)
            .toList();
    if (reads.size() < function.fanins.length
        || edit.room <= 0
        || !edit.isUntouched(lut.output())
        || edit.fixtures.roots.contains(lut.output())
        || reads.stream().map(own -> model(own).controls()).distinct().count() != 1
        || !reads.stream().allMatch(own -> mayMove(own) && dataSlack(own) > level())) {
      return;
    }
    reads.stream()
        .filter(like -> agrees(function, reads, like))
        .findFirst()
        .ifPresent(
            like -> {
              int tile = Grid.tileOf(lut.place());
              edit.luts.remove(lut.output());
              int data =
                  edit.add(
                      lut.name(),
                      LutFunction.of(
                          reads.stream().mapToInt(own -> Lit.of(own.data() + 1)).toArray(),
                          function.table),
                      tile);
              define(
                  add(like, data, lut.output(), tile).name(),
                  reads.stream().map(Layout.FlipFlop::name).toList(),
                  function.table[0]);
              readers.values().forEach(own -> own.remove(lut.output()));
              reads.forEach(
                  own -> {
                    edit.touch(own.output());
                    edit.spare.add(own.output());
                  });
              edit.room--;
            });
  }

  /** A flip-flop whose readers have time to spare goes before its LUT. */
  private void backward(Layout.FlipFlop flipFlop) {
    Layout.Lut lut = requireNonNull(edit.luts.get(flipFlop.data()));
    LutFunction function = lut.function();
    if (!mayMove(flipFlop)
        || !edit.isUntouched(lut.output())
        || edit.room < function.fanins.length
        || edit.slacks.ofSignal(flipFlop.output()) <= level()
        || edit.fixtures.roots.contains(flipFlop.output())
        || !lut.inputs().allMatch(this::mayFeedAnother)
        || !agrees(function, Collections.nCopies(function.fanins.length, flipFlop), flipFlop)) {
      return;
    }
    int tile = Grid.tileOf(flipFlop.place());
    List<Layout.FlipFlop> holders =
        Arrays.stream(function.fanins)
            .mapToObj(node -> add(flipFlop, ownData(node - 1, tile), edit.fresh(), tile))
            .toList();
    edit.flipFlops.remove(flipFlop.output());
    edit.put(
        Layout.Lut.of(
            edit.fixtures.name(lut.name(), edit.fresh()),
            flipFlop.output(),
            new LutFunction(
                holders.stream().mapToInt(own -> own.output() + 1).toArray(), function.table),
            Grid.place(tile, 0)));
    define(
        flipFlop.name(), holders.stream().map(Layout.FlipFlop::name).toList(), function.table[0]);
    edit.touch(flipFlop.output());
    edit.touch(lut.output());
    edit.room -= holders.size();
  }
}
