package dev.canopy.internal.memories;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.netlist.state.ShellEdit;
import dev.canopy.internal.targets.Memory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * A netlist with clocked arrays in the place of some flip-flops and LUTs. What a memory shows
 * before its first read is undefined. So a flip-flop for each clock and enable tells whether there
 * has been one, and until then a LUT on each output gives the value that the signal started with.
 * iCE40's memories also read as zero for some microseconds after configuration, so they hold how
 * each signal differs from that value.
 */
final class ClockedRoms {
  private static final List<String> CONSTANTS = List.of("$false", "$true");

  private final MappedDesign given;
  private final Frames frames;
  private final ShellEdit edit;
  private final Names names;

  /**
   * For each sink that was added, what it carries: a literal of the given logic, or else a table.
   */
  private final Map<String, Integer> literals = new HashMap<>();

  private final Map<String, LutFunction> tables = new HashMap<>();
  private final Set<String> sinks;

  /** For each node that an array drives, the nets of the data and of the flag. */
  private final Map<Integer, List<String>> outputs = new HashMap<>();

  private final Map<Control, String> flags = new HashMap<>();
  private final Usage usage;

  /** For each node of the given logic, all ones if it starts at 1. */
  private final long[] initial;

  /** Without {@code asCells}, each bit of an array's data is a flip-flop behind a wide LUT. */
  ClockedRoms(
      MappedDesign given,
      Frames frames,
      Usage usage,
      List<Rom> roms,
      Memory memory,
      boolean asCells) {
    this.given = given;
    this.frames = frames;
    this.usage = usage;
    initial = new long[frames.logic.size()];
    frames.flipFlops.forEach((node, own) -> initial[node] = own.initial() ? -1L : 0);
    frames.logic.simulate(initial);
    edit =
        new ShellEdit(
            given.shell(),
            frames.flipFlops.entrySet().stream()
                .filter(own -> usage.isTaken(own.getKey()) || !usage.isNeeded(own.getKey()))
                .map(Map.Entry::getValue)
                .toList());
    sinks = new HashSet<>(edit.sinks());
    names = edit.names();
    IntStream.range(0, frames.logic.size()).mapToObj(given::name).forEach(names::take);
    for (Rom rom : roms) {
      Control control = frames.controls.get(frames.kinds.getInt(rom.outputs().getInt(0)));
      String stem = names.fresh("rom");
      Ice40Ram ram = new Ice40Ram(memory.width(rom.inputs().size()), control);
      List<String> data =
          IntStream.range(0, Ice40Ram.DATA_PINS)
              .mapToObj(pin -> names.fresh(stem + "_data" + pin))
              .toList();
      List<long[]> contents =
          rom.outputs()
              .intStream()
              .mapToObj(
                  output ->
                      Truth.notIf(
                          frames.table(rom, output), initial[frames.real.getInt(output)] != 0))
              .toList();
      for (int i = 0; i < contents.size(); i++) {
        String net = data.get(ram.dataPin(i));
        outputs.put(
            frames.real.getInt(rom.outputs().getInt(i)),
            List.of(net, flags.computeIfAbsent(control, this::flag)));
        if (!asCells) {
          addModel(
              net,
              control,
              new LutFunction(rom.inputs().toIntArray(), contents.get(i)),
              i % 2 == 0);
        }
      }
      if (asCells) {
        List<String> address =
            rom.inputs().intStream().mapToObj(input -> sink(Lit.of(input))).toList();
        edit.add(
            ram.cell("$canopy$" + stem, address, data, contents, value -> sink(Lit.of(0, value))));
      }
    }
  }

  private String sink(int literal) {
    String net = literal <= Lit.TRUE ? CONSTANTS.get(literal) : given.name(Lit.node(literal));
    if (sinks.add(net)) {
      edit.addSink(net);
      literals.put(net, literal);
    }
    return net;
  }

  private String flag(Control control) {
    String net = names.fresh("rom_read");
    edit.add(
        new FlipFlop(
            sink(Lit.TRUE),
            net,
            control,
            false,
            false,
            List.of(new Annotation(".cname", "$canopy$" + net, ""))));
    return net;
  }

  private void addModel(String net, Control control, LutFunction contents, boolean initial) {
    String input = names.fresh(net + "_next");
    edit.addSink(input);
    tables.put(input, contents);
    Control general =
        new Control(
            Control.Family.YOSYS,
            control.clock(),
            control.enable(),
            control.reset(),
            control.timing());
    edit.add(new FlipFlop(input, net, general, initial, false, List.of()));
  }

  MappedDesign design() {
    Shell shell = edit.build();
    LutNetwork logic = frames.logic;
    ToIntFunction<String> sources = Names.places(shell.sources());
    List<String> nets = new ArrayList<>(List.of(""));
    nets.addAll(shell.sources());
    Draft draft = new Draft(shell.sources().size());

    int[] moved = new int[logic.size()];
    BiFunction<String, LutFunction, Integer> add =
        (net, lut) -> {
          nets.add(net);
          return Lit.of(
              draft.add(
                  Arrays.stream(lut.fanins).map(fanin -> Lit.node(moved[fanin])).toArray(),
                  lut.table,
                  0));
        };
    for (int node = 1; node < moved.length; node++) {
      List<String> pins = outputs.get(node);
      if (pins != null) {
        boolean first = initial[node] != 0;
        nets.add(given.name(node));
        moved[node] =
            Lit.of(
                draft.add(
                    pins.stream().mapToInt(sources).map(source -> source + 1).toArray(),
                    Truth.of(2, both -> first ^ (both == 3)),
                    0));
      } else if (!logic.isGate(node)) {
        moved[node] = Lit.of(sources.applyAsInt(given.name(node)) + 1);
      } else if (usage.isNeeded(node)) {
        moved[node] =
            add.apply(given.name(node), new LutFunction(logic.fanins(node), logic.table(node)));
      }
    }
    int[] driven =
        shell.sinks().stream()
            .mapToInt(
                net ->
                    tables.containsKey(net)
                        ? add.apply(net, tables.get(net))
                        : Lit.map(
                            moved,
                            literals.containsKey(net) ? literals.get(net) : frames.literal(net)))
            .toArray();
    return MappedDesign.ofNamed(shell, draft.logic(driven), nets);
  }
}
