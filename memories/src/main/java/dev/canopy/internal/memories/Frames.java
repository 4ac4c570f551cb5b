package dev.canopy.internal.memories;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.logic.retime.Movable;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.ConeLuts;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.rules.HeldFlipFlops;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.targets.Memory;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/**
 * The functions that an array could hold. For an asynchronous one these are the LUTs. A clocked one
 * holds what signals will be after the next edge, so the LUTs are followed by a second frame: a
 * gate for each flip-flop that it may take, and for each LUT that reads only such of one clock and
 * enable. An array's inputs always lie in the first frame, whose nodes are those of the netlist.
 */
final class Frames {
  static final int NO_KIND = -1;

  final LutNetwork logic;
  final LutNetwork graph;

  /** The narrowest first. */
  final int[][] fanouts;

  /** For each node, the netlist's node that it stands for. */
  final IntArrayList real = new IntArrayList();

  /** Gates of one kind can be the outputs of one array. */
  final IntArrayList kinds = new IntArrayList();

  /** For a clocked array, the clock and the enable of each kind. */
  final List<Control> controls = new ArrayList<>();

  /** The flip-flops that an array may take, by their nodes. */
  final Map<Integer, FlipFlop> flipFlops = new TreeMap<>();

  /** For each node, the clock domains that it reads. */
  final BitSet[] domains;

  /** For each node, the input ports that it reads, unless those are synchronous. */
  final BitSet[] ports;

  /** The flip-flops that an array could take if the design waited for it. */
  int leftForStart;

  private final Draft draft;
  private final ToIntFunction<String> sinks;

  Frames(MappedDesign design, HardwareRules rules, Embedding.Request request) {
    Memory memory = request.memory();
    logic = design.logic();
    sinks = Names.places(design.shell().sinks());
    draft = new Draft(logic.inputs());
    BitSet sensitive = logic.coneOf(rules.sensitiveSinks());
    for (int node = 0; node < logic.size(); node++) {
      if (logic.isGate(node)) {
        draft.add(logic.fanins(node), logic.table(node), 0);
      }
      real.add(node);
      kinds.add(logic.isGate(node) && !memory.clocked() && !sensitive.get(node) ? 0 : NO_KIND);
    }
    if (memory.clocked()) {
      addSecondFrame(design.shell(), takeable(rules, request));
    }
    graph = draft.logic(new int[0]);
    domains = rules.domains().of(graph, input -> input);
    ports =
        request.synchronousPorts()
            ? Collections.nCopies(graph.size(), new BitSet()).toArray(BitSet[]::new)
            : rules.domains().portsOf(graph);
    IntArrayList[] readers = new IntArrayList[graph.size()];
    Arrays.setAll(readers, node -> new IntArrayList(2));
    for (int node = graph.firstGate(); node < graph.size(); node++) {
      for (int fanin : graph.fanins(node)) {
        readers[fanin].add(node);
      }
    }
    Arrays.stream(readers)
        .forEach(own -> own.sort((a, b) -> Integer.compare(graph.width(a), graph.width(b))));
    fanouts = Arrays.stream(readers).map(IntArrayList::toIntArray).toArray(int[][]::new);
  }

  /** The literal on a sink's net. */
  int literal(String net) {
    return logic.output(sinks.applyAsInt(net));
  }

  /** An array samples at an edge too, so it may stand for a single flip-flop at a port. */
  private List<FlipFlop> takeable(HardwareRules rules, Embedding.Request request) {
    Shell shell = rules.design().shell();
    List<FlipFlop> all = FlipFlop.allOf(shell);
    List<FlipFlop> free =
        Movable.of(
                shell,
                logic,
                rules
                    .held(
                        request.synchronousPorts()
                            ? HeldFlipFlops.AtPorts.NONE
                            : HeldFlipFlops.AtPorts.SYNCHRONISERS)
                    .keySet())
            .stream()
            .mapToObj(all::get)
            .filter(this::suits)
            .toList();
    Predicate<String> mayStartLate = request.startsInReset() ? net -> true : rules.mayStartLate();
    List<FlipFlop> takeable = free.stream().filter(own -> mayStartLate.test(own.output())).toList();
    leftForStart = free.size() - takeable.size();
    return takeable;
  }

  private void addSecondFrame(Shell shell, List<FlipFlop> takeable) {
    int[] next = new int[logic.size()];
    ToIntFunction<String> sources = Names.places(shell.sources());
    for (FlipFlop own : takeable) {
      Control control =
          new Control(
              Control.Family.ICE40,
              own.control().clock(),
              own.control().enable(),
              Optional.empty(),
              Control.Reset.NONE);
      int reset =
          own.control()
              .reset()
              .map(signal -> Lit.notIf(literal(signal.net()), signal.low()))
              .orElse(Lit.FALSE);
      LutFunction loaded =
          LutFunction.of(
              new int[] {literal(own.input()), reset},
              Truth.of(2, pins -> pins < 2 ? pins == 1 : own.resetValue()));
      if (loaded.fanins.length > 0) {
        if (!controls.contains(control)) {
          controls.add(control);
        }
        int node = sources.applyAsInt(own.output()) + 1;
        flipFlops.put(node, own);
        next[node] = add(node, controls.indexOf(control), loaded.fanins, loaded.table);
      }
    }
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      int[] reads = Arrays.stream(logic.fanins(node)).map(fanin -> next[fanin]).toArray();
      int kind = kinds.getInt(reads[0]);
      if (kind != NO_KIND && Arrays.stream(reads).allMatch(read -> kinds.getInt(read) == kind)) {
        next[node] = add(node, kind, reads, logic.table(node));
      }
    }
  }

  /**
   * The memory has an enable that acts when high, and no reset: one must go by way of its address.
   */
  private boolean suits(FlipFlop flipFlop) {
    Control control = flipFlop.control();
    return control.clock().filter(clock -> sinks.applyAsInt(clock.net()) >= 0).isPresent()
        && control.enable().filter(Control.Signal::low).isEmpty()
        && control.timing() != Control.Reset.AT_ONCE
        && !(control.timing() == Control.Reset.AT_EDGE && control.enable().isPresent());
  }

  private int add(int node, int kind, int[] reads, long[] table) {
    real.add(node);
    kinds.add(kind);
    return draft.add(reads, table, 0);
  }

  boolean isFirstFrame(int node) {
    return node < logic.size();
  }

  /** An output's function of its array's inputs. */
  long[] table(Rom rom, int output) {
    return ConeLuts.table(graph, output, rom.inputs().toIntArray());
  }
}
