package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.format.xaiger.Box;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * What the cells around one design's logic add to its times, in a library's units. It goes by the
 * indices of the sources and sinks, and a list that is too short goes on with zeros.
 *
 * @param setups how long before the end of the cycle each sink is due
 */
public record Surroundings(
    IntList arrivals, IntList setups, List<TimingAnalysis.Arc> arcs, CarryLuts carryLuts) {
  public static final Surroundings NONE =
      new Surroundings(IntList.of(), IntList.of(), List.of(), CarryLuts.NONE);

  /** The delay from one of a box's inputs to one of its outputs. */
  public interface BoxDelay {
    int of(Box box, int in, int out);
  }

  /** One for each path through a box. */
  public static List<TimingAnalysis.Arc> arcs(BoxedLogic logic, BoxDelay delay) {
    List<TimingAnalysis.Arc> arcs = new ArrayList<>();
    for (BoxNetlist.Instance instance : logic.passages()) {
      Box box = instance.box();
      for (int out = 0; out < box.outputs().size(); out++) {
        for (int in = 0; in < box.inputs().size(); in++) {
          if (box.delay(in, out) != Box.NO_PATH) {
            arcs.add(
                new TimingAnalysis.Arc(
                    instance.firstSink() + in,
                    instance.firstSource() + out,
                    delay.of(box, in, out)));
          }
        }
      }
    }
    return arcs;
  }

  /** The times that Yosys gives. {@code units} turns picoseconds into the library's units. */
  public static Surroundings of(BoxedLogic logic, IntList arrivals, IntUnaryOperator units) {
    GateGraph gates = logic.design().logic();
    return new Surroundings(
        IntArrayList.toList(arrivals.intStream().map(units)),
        IntArrayList.toList(IntStream.range(0, gates.outputCount()).map(logic::setup).map(units)),
        arcs(logic, (box, in, out) -> units.applyAsInt(box.delay(in, out))),
        CarryLuts.NONE);
  }

  public int arrival(int source) {
    return source < arrivals.size() ? arrivals.getInt(source) : 0;
  }

  public int setup(int sink) {
    return sink < setups.size() ? setups.getInt(sink) : 0;
  }
}
