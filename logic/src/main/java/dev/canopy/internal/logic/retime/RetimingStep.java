package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.netlist.state.ShellEdit;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One retiming of a design, with all that its proof needs.
 *
 * @param movable flip-flops, by their places in {@link FlipFlop#allOf}
 * @param before logic that is equivalent to the design's
 * @param after has the fixed sources and sinks in their order, and then a source and a sink for
 *     each of the {@code flipFlops}
 * @param origins for each gate of {@code after}, the gate of {@code before} that it is a copy of
 * @param lags for each, by how many cycles it computes later than that
 */
public record RetimingStep(
    BitSet movable,
    LutNetwork before,
    List<Made> flipFlops,
    LutNetwork after,
    IntList origins,
    IntList lags) {

  /**
   * A flip-flop of the result.
   *
   * @param like one of the design that has its control
   * @param same whether it is that one, and keeps its names
   */
  record Made(int like, boolean same, boolean initial, boolean resetValue) {}

  /** A retimed design, and the gates of its logic. */
  public record Result(Design design, LutNetwork gates) {}

  /**
   * The design after the step. Names are part of the format of {@link MoveRecord}, since a proof
   * finds the flip-flops of a file by them.
   *
   * @param number of this step among those of its design, from 1
   */
  public Result applyTo(Shell shell, int number) {
    List<FlipFlop> old = FlipFlop.allOf(shell);
    ShellEdit edit = new ShellEdit(shell, movable.stream().mapToObj(old::get).toList());
    Names names = edit.names();
    int fixedSinks = edit.sinks().size();
    List<String> sources = new ArrayList<>(edit.sources());
    int fixedSources = sources.size();
    for (Made made : flipFlops) {
      sources.add(
          made.same()
              ? old.get(made.like()).output()
              : names.fresh("retimed" + number + "_" + (sources.size() - fixedSources)));
    }
    IntArrayList outputs = new IntArrayList(after.outputs(), 0, fixedSinks);
    Int2ObjectOpenHashMap<String> nets = new Int2ObjectOpenHashMap<>();
    IntStream.range(0, fixedSinks)
        .forEach(sink -> nets.putIfAbsent(after.output(sink), edit.sinks().get(sink)));
    for (int i = 0; i < flipFlops.size(); i++) {
      int data = after.output(fixedSinks + i);
      String output = sources.get(fixedSources + i);
      if (!nets.containsKey(data)) {
        boolean wire =
            data > Lit.TRUE && !Lit.isComplemented(data) && !after.isGate(Lit.node(data));
        nets.put(data, wire ? sources.get(Lit.node(data) - 1) : names.fresh(output + "_next"));
        edit.addSink(nets.get(data));
        outputs.add(data);
      }
      edit.add(flipFlop(shell, flipFlops.get(i), old, nets.get(data), output));
    }
    LutNetwork gates = after.withOutputs(outputs.toIntArray());
    return new Result(new Design(edit.build(), GateGraph.of(gates), List.of(), List.of()), gates);
  }

  /** In JSON a flip-flop is found by the name of its cell. */
  private static FlipFlop flipFlop(
      Shell shell, Made made, List<FlipFlop> old, String input, String output) {
    FlipFlop like = old.get(made.like());
    if (made.initial() && like.control().family() == Control.Family.ICE40) {
      throw new IllegalArgumentException("a flip-flop of iCE40 starts at 0");
    }
    List<Annotation> named =
        shell.template().isPresent()
            ? List.of(new Annotation(".cname", "$canopy$" + output, ""))
            : List.of();
    return new FlipFlop(
        input,
        output,
        like.control(),
        made.initial(),
        made.resetValue(),
        made.same() ? like.annotations() : named);
  }

  /** The graph of {@link #after}. */
  RegisterGraph graphAfter(Shell shell) {
    List<FlipFlop> old = FlipFlop.allOf(shell);
    int fixedSources = after.inputs() - flipFlops.size();
    int fixedSinks = after.outputCount() - flipFlops.size();
    Int2ObjectMap<RegisterGraph.Held> held = new Int2ObjectOpenHashMap<>();
    for (int i = 0; i < flipFlops.size(); i++) {
      held.put(
          fixedSources + 1 + i,
          new RegisterGraph.Held(
              flipFlop(shell, flipFlops.get(i), old, "", ""), i, after.output(fixedSinks + i)));
    }
    return new RegisterGraph(after, held, IntStream.range(0, fixedSinks));
  }
}
