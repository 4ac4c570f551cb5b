package dev.canopy.internal.optimize.move;

import dev.canopy.internal.netlist.ConeLuts;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Survey;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes one wide LUT of a LUT and one or two that it reads, where the family can build that
 * function in no more area than it is worth.
 */
final class WideLuts implements Move {
  /** {@code taken} are the LUTs that it takes in. */
  private record Merger(int root, IntList taken, IntList leaves, double gain) {}

  @Override
  public String name() {
    return "wide";
  }

  @Override
  public List<Trial> trials(Survey now) {
    Circuit circuit = now.circuit();
    if (now.family().library(now.appraisal().grade()).k() <= Family.K) {
      return List.of();
    }
    double[] weights = new double[circuit.size()];
    double[] detours = new double[circuit.size()];
    TimingGraph graph = now.candidate().timing().graph();
    for (int edge :
        IntStream.range(0, graph.edges())
            .filter(own -> graph.from(own) < circuit.size())
            .toArray()) {
      weights[graph.from(edge)] += now.criticality().after(edge);
      detours[graph.from(edge)] +=
          now.criticality().after(edge)
              * now.packed()
                  .slotOf(edge)
                  .filter(Packed.Slot::taken)
                  .map(slot -> now.growth(slot.detour()))
                  .orElse(1.0);
    }
    List<Merger> mergers =
        circuit
            .luts()
            .filter(lut -> !now.packed().isOperand(lut))
            .mapToObj(lut -> best(now, lut, weights[lut], detours[lut]))
            .flatMap(Optional::stream)
            .sorted(Comparator.comparingDouble(merger -> -merger.gain()))
            .toList();
    BitSet touched = new BitSet();
    List<Merger> apart = new ArrayList<>();
    for (Merger merger : mergers) {
      if (!touched.get(merger.root()) && merger.taken().intStream().noneMatch(touched::get)) {
        touched.set(merger.root());
        merger.taken().intStream().filter(lut -> circuit.uses(lut) == 1).forEach(touched::set);
        apart.add(merger);
      }
    }
    // The gains are estimates, so the surer ones are tried alone too.
    return IntStream.of(apart.size(), apart.size() / 2, apart.size() / 4)
        .distinct()
        .mapToObj(count -> apart.subList(0, count))
        .map(
            some ->
                new Trial(
                    List.of(name(), circuit.size(), some.size()),
                    some.stream().mapToDouble(Merger::gain).sum(),
                    false,
                    edit ->
                        some.forEach(
                            merger ->
                                edit.setLut(
                                    merger.root(),
                                    merger.leaves().intStream().map(Lit::of).toArray(),
                                    ConeLuts.table(
                                        circuit, merger.root(), merger.leaves().toIntArray()),
                                    circuit.isCopy(merger.root())))))
        .toList();
  }

  /**
   * {@code weight} is what a unit of the root's sum costs now, and {@code wideWeight} what it will
   * as a wide LUT.
   */
  private static Optional<Merger> best(Survey now, int root, double weight, double wideWeight) {
    Circuit circuit = now.circuit();
    int[] inner =
        Arrays.stream(circuit.fanins(root))
            .filter(
                fanin ->
                    circuit.isLut(fanin)
                        && (circuit.uses(fanin) == 1 || now.criticality().through(root) > 0.5))
            .toArray();
    List<Merger> mergers = new ArrayList<>();
    for (int i = 0; i < inner.length; i++) {
      for (int j = i; j < inner.length; j++) {
        IntList taken = i == j ? IntList.of(inner[i]) : IntList.of(inner[i], inner[j]);
        int[] leaves =
            IntStream.concat(IntStream.of(root), taken.intStream())
                .flatMap(lut -> Arrays.stream(circuit.fanins(lut)))
                .filter(fanin -> !taken.contains(fanin))
                .distinct()
                .toArray();
        if (leaves.length <= Family.WIDEST_LUT) {
          Step.TABLE.spend(4L + 2L * Truth.words(leaves.length));
          int area = now.family().area(ConeLuts.table(circuit, root, leaves), leaves.length);
          int freed =
              IntStream.concat(
                      IntStream.of(root), taken.intStream().filter(lut -> circuit.uses(lut) == 1))
                  .map(lut -> now.family().area(circuit.table(lut), circuit.fanins(lut).length))
                  .sum();
          LutLibrary library = now.family().library(now.appraisal().grade());
          int through =
              library.delay(
                      Math.min(
                          library.k(), Family.K + Integer.numberOfTrailingZeros(Math.max(1, area))),
                      0)
                  - library.delay(1, 0)
                  + now.appraisal().grade().cell("lut");
          double sum =
              Arrays.stream(leaves)
                  .mapToDouble(
                      leaf ->
                          now.criticality().before(leaf)
                              * now.growth(now.packed().wire(leaf) + through))
                  .sum();
          double gain =
              freed
                  - area
                  + now.criticality().before(root) * weight
                  - sum * (area > 1 ? wideWeight : weight);
          if (area > 0 && gain > 1e-3) {
            mergers.add(new Merger(root, taken, IntArrayList.wrap(leaves), gain));
          }
        }
      }
    }
    return mergers.stream().max(Comparator.comparingDouble(Merger::gain));
  }
}
