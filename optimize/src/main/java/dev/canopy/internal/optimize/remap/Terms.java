package dev.canopy.internal.optimize.remap;

import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Criticality;
import dev.canopy.internal.targets.timing.Timing;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What the rest of a circuit means to a {@link Window}: the sums of the paths into it, the prices
 * of those that leave it, and the room in other cells. Immutable.
 */
final class Terms {
  /** The cells that the paths into an output may come to cost for the sake of area. */
  static final double AFFORDABLE = 0.15;

  /**
   * One input.
   *
   * @param before see {@link Criticality#before}
   * @param readers those outside the window
   * @param cost of the paths through those
   * @param room see {@link Packed#room}
   * @param mates the inputs that are its stage's operands, as nodes of the window
   * @param hosts whether its one reader outside shares its cell
   */
  record Input(double before, int readers, double cost, int room, IntList mates, boolean hosts) {}

  /**
   * One output.
   *
   * @param readers those outside that need a LUT of its own
   * @param weight what a unit of its sum costs in those
   * @param slotWeight the same in its slot, if its LUT fits there
   */
  record Output(int readers, double weight, Optional<Packed.Slot> slot, double slotWeight) {}

  final List<Input> inputs;
  final List<Output> outputs;
  final double softness;

  Terms(Window window, Packed packed, Criticality criticality) {
    Timing timing = packed.timing();
    TimingGraph graph = timing.graph();
    Circuit circuit = window.circuit;
    softness = timing.softness();
    double[] weights = new double[circuit.size()];
    double[] slotWeights = new double[circuit.size()];
    int[] readers = new int[circuit.size()];
    Map<Integer, Packed.Slot> slots = new HashMap<>();
    BitSet hosts = new BitSet();
    for (int edge = 0; edge < graph.edges(); edge++) {
      int from = graph.from(edge);
      int to = graph.to(edge);
      if (from >= circuit.size()
          || (to >= 0 && window.luts.get(to))
          || (to >= 0
              && to < circuit.size()
              && circuit.isStage(to)
              && circuit.isStage(from)
              && circuit.next(from) == to)) {
        continue;
      }
      Optional<Packed.Slot> slot = packed.slotOf(edge).filter(any -> window.luts.get(from));
      if (slot.isPresent()) {
        slots.merge(from, slot.get(), (a, b) -> a.width() <= b.width() ? a : b);
        slotWeights[from] +=
            criticality.after(edge)
                / (slot.get().taken() ? 1 : Timing.growth(slot.get().detour() / softness));
      } else {
        weights[from] += criticality.after(edge);
        // A stage has two edges from each operand.
        readers[from] += to < circuit.size() || to >= 2 * circuit.size() ? 1 : 0;
        hosts.set(from, timing.delay(edge) < packed.wire(from));
      }
    }
    Int2IntOpenHashMap places = new Int2IntOpenHashMap();
    IntStream.range(0, window.inputs.length)
        .forEach(input -> places.put(window.inputs[input], input + 1));
    inputs =
        Arrays.stream(window.inputs)
            .mapToObj(
                node ->
                    new Input(
                        criticality.before(node),
                        readers[node],
                        criticality.before(node) * weights[node],
                        circuit.isStage(node) ? packed.room(node) : -1,
                        IntArrayList.toList(
                            Arrays.stream(circuit.fanins(node))
                                .limit(2)
                                .filter(places::containsKey)
                                .map(places::get)),
                        hosts.get(node)))
            .toList();
    outputs =
        Arrays.stream(window.outputs)
            .mapToObj(
                node ->
                    new Output(
                        slots.containsKey(node) ? readers[node] : Math.max(1, readers[node]),
                        weights[node],
                        Optional.ofNullable(slots.get(node)),
                        slotWeights[node]))
            .toList();
  }

  /**
   * For the mappers that go by plain times: each output is due when its paths would cost {@link
   * #AFFORDABLE}.
   */
  PortTimes times() {
    return PortTimes.of(
        inputs.stream().mapToInt(input -> time(input.before())).toArray(),
        outputs.stream()
            .mapToDouble(output -> output.weight() + output.slotWeight())
            .mapToInt(weight -> weight == 0 ? PortTimes.LOOSE : time(AFFORDABLE / weight))
            .toArray());
  }

  private int time(double sum) {
    return (int) (softness * StrictMath.log(Math.max(1, Math.min(Timing.LARGEST_SUM, sum))));
  }
}
