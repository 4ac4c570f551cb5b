package dev.canopy.internal.optimize.move;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Survey;
import dev.canopy.internal.targets.timing.TimingGraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Gives some of the readers of a LUT or a flip-flop a copy of it. */
final class Copying implements Move {
  private static final int LEAST_READERS = 4;

  /**
   * nextpnr puts an enable or a reset with more flip-flops on a global net, which is slow to reach.
   */
  private static final int LOCAL_READERS = 15;

  /** The part of a net's cost that its critical readers have. */
  private static final double CRITICAL_PART = 0.9;

  @Override
  public String name() {
    return "copies";
  }

  @Override
  public List<Trial> trials(Survey now) {
    Circuit circuit = now.circuit();
    TimingGraph graph = now.candidate().timing().graph();
    // For each node, the cost in each gate, flip-flop or sink that reads it; see Packed.owner.
    Map<Integer, Map<Integer, Double>> costs = new TreeMap<>();
    for (int edge = 0; edge < graph.edges(); edge++) {
      int from = graph.from(edge);
      if (from < circuit.size()
          && circuit.uses(from) >= LEAST_READERS
          && now.criticality().through(from) > 0.1
          && mayCopy(now, from)) {
        int owner = now.packed().owner(edge);
        costs
            .computeIfAbsent(from, any -> new TreeMap<>())
            .merge(
                owner != 0 ? owner : graph.to(edge) % circuit.size(),
                now.criticality().cost(edge),
                Double::sum);
      }
    }
    List<Trial> trials = new ArrayList<>();
    costs.forEach(
        (node, readers) -> {
          double cost = now.criticality().through(node);
          List<Integer> all = List.copyOf(readers.keySet());
          List<Integer> critical = new ArrayList<>();
          double[] covered = {0};
          all.stream()
              .sorted(Comparator.comparingDouble(reader -> -readers.getOrDefault(reader, 0.0)))
              .takeWhile(any -> covered[0] < CRITICAL_PART * cost)
              .forEach(
                  reader -> {
                    covered[0] += readers.getOrDefault(reader, 0.0);
                    critical.add(reader);
                  });
          IntToDoubleFunction gain =
              count ->
                  cost
                      * (1
                          - 1
                              / now.growth(
                                  now.appraisal().grade().spread(all.size())
                                      - now.appraisal().grade().spread(count)));
          List<?> key =
              List.of(
                  circuit.isState(node)
                      ? circuit.register(node).state().name()
                      : Arrays.hashCode(circuit.table(node)),
                  all.size());
          double price = circuit.isState(node) ? now.appraisal().grade().price("flipFlop") : 1;
          if (2 * critical.size() <= all.size()) {
            trials.add(
                new Trial(
                    List.of("critical", key),
                    gain.applyAsDouble(critical.size()) - price,
                    false,
                    edit -> copy(now, node, critical, edit)));
          }
          boolean controls =
              all.stream().filter(reader -> reader > 0 && circuit.isState(reader)).count()
                  > LOCAL_READERS;
          for (int parts :
              IntStream.of(2, controls ? (all.size() + LOCAL_READERS - 1) / LOCAL_READERS : 2)
                  .distinct()
                  .toArray()) {
            trials.add(
                new Trial(
                    List.of(parts, key),
                    (controls ? cost : gain.applyAsDouble(all.size() / parts))
                        - (parts - 1) * price,
                    false,
                    edit ->
                        IntStream.range(1, parts)
                            .forEach(
                                part ->
                                    copy(
                                        now,
                                        node,
                                        all.subList(
                                            part * all.size() / parts,
                                            (part + 1) * all.size() / parts),
                                        edit))));
          }
        });
    return trials;
  }

  /** Two flip-flops that sample a port could see it differently. */
  private static boolean mayCopy(Survey now, int node) {
    Circuit circuit = now.circuit();
    return circuit.isLut(node)
        || (circuit.isState(node)
            && circuit.register(node).state().mayMove()
            && circuit.register(node).pins().skip(1).map(Lit::node).allMatch(now::isInTime));
  }

  private static void copy(Survey now, int node, List<Integer> readers, CircuitEdit edit) {
    Circuit circuit = now.circuit();
    int copy =
        circuit.isState(node)
            ? copyOfState(now, circuit.register(node), edit)
            : edit.setLut(
                Lit.node(edit.reserve()),
                Arrays.stream(circuit.fanins(node)).map(Lit::of).toArray(),
                circuit.table(node),
                true);
    IntUnaryOperator led = literal -> Lit.node(literal) == node ? copy ^ (literal & 1) : literal;
    for (int reader : readers) {
      if (reader < 0) {
        edit.setSink(-1 - reader, led.applyAsInt(circuit.sinks().getInt(-1 - reader)));
      } else if (circuit.isState(reader)) {
        edit.set(reader, circuit.register(reader).mapped(led));
      } else if (circuit.isStage(reader)) {
        Stage stage = circuit.stage(reader);
        edit.set(
            reader,
            new Stage(
                led.applyAsInt(stage.a()),
                led.applyAsInt(stage.b()),
                led.applyAsInt(stage.carryIn()),
                stage.chained(),
                stage.tag()));
      } else {
        edit.setLut(
            reader,
            Arrays.stream(circuit.fanins(reader)).map(Lit::of).map(led).toArray(),
            circuit.table(reader),
            circuit.isCopy(reader));
      }
    }
  }

  private static int copyOfState(Survey now, Register register, CircuitEdit edit) {
    State state = register.state();
    String name = now.freshName(state, edit);
    edit.define(Definition.equal(name, state.name(), false));
    return edit.add(register.with(state.like(name, state.initial(), State.Freedom.FREE)));
  }
}
