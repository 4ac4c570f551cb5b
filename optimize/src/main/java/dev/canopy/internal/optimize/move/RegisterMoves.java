package dev.canopy.internal.optimize.move;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Survey;
import dev.canopy.internal.targets.family.Family;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Retiming: moves flip-flops forward across the LUTs and the stages at which critical paths start,
 * and back across those at which they end. The bits of a word gain only together, so a trial makes
 * all the moves whose estimates reach some bar.
 */
final class RegisterMoves implements Move {
  /** Estimates at so many times the price of time choose the moves of each trial. */
  private static final double[] KEENNESS = {1, 4, 16};

  private static final int LEAST_STAGES = 2;

  /**
   * One move.
   *
   * @param states the flip-flops that it reads or takes away
   * @param saved the cost of time that it saves, less what it adds on the other side
   * @param cells those that it adds
   */
  private record Shift(
      boolean forward, IntList gates, IntList states, double saved, double cells) {}

  @Override
  public String name() {
    return "retime";
  }

  @Override
  public List<Trial> trials(Survey now) {
    Estimates estimates = new Estimates(now);
    List<Shift> shifts = estimates.all();
    List<Trial> trials = new ArrayList<>();
    for (double keenness : KEENNESS) {
      for (boolean forward : new boolean[] {true, false}) {
        ToDoubleFunction<Shift> gain = shift -> keenness * shift.saved() - shift.cells();
        List<Shift> chosen =
            shifts.stream()
                .filter(
                    shift ->
                        shift.forward() == forward
                            && shift.saved() > 0
                            && gain.applyAsDouble(shift) > 0)
                .sorted(Comparator.comparingDouble(gain).reversed())
                .toList();
        add(apart(chosen), estimates, trials);
      }
    }
    shifts.stream()
        .filter(shift -> shift.saved() > shift.cells() + 1)
        .forEach(shift -> add(List.of(shift), estimates, trials));
    return trials.stream()
        .collect(Collectors.toMap(Trial::key, trial -> trial, (a, b) -> a, LinkedHashMap::new))
        .values()
        .stream()
        .toList();
  }

  private void add(List<Shift> shifts, Estimates estimates, List<Trial> trials) {
    Survey now = estimates.now;
    IntSet leaving =
        IntOpenHashSet.toSet(shifts.stream().flatMapToInt(shift -> shift.states().intStream()));
    List<?> key =
        shifts.stream()
            .map(
                shift ->
                    List.of(
                        shift.forward(),
                        shift.gates().size(),
                        shift
                            .states()
                            .intStream()
                            .mapToObj(state -> now.circuit().register(state).state().name())
                            .toList()))
            .toList();
    trials.add(
        new Trial(
            key,
            shifts.stream().mapToDouble(Shift::saved).sum(),
            true,
            edit -> {
              RegisterEdit moves =
                  new RegisterEdit(
                      now, edit, state -> !leaving.contains(state) && estimates.isOriginal(state));
              for (Shift shift : shifts) {
                if (shift.forward()) {
                  moves.forward(shift.gates());
                } else {
                  moves.backward(shift.gates(), shift.states());
                }
              }
            }));
  }

  /**
   * Without those that share a gate with an earlier one, or a flip-flop that both would take away.
   */
  private static List<Shift> apart(List<Shift> shifts) {
    BitSet touched = new BitSet();
    List<Shift> apart = new ArrayList<>();
    for (Shift shift : shifts) {
      int[] own =
          IntStream.concat(
                  shift.gates().intStream(),
                  shift.forward() ? IntStream.empty() : shift.states().intStream())
              .toArray();
      if (Arrays.stream(own).noneMatch(touched::get)) {
        Arrays.stream(own).forEach(touched::set);
        apart.add(shift);
      }
    }
    return apart;
  }

  private static final class Estimates {
    final Survey now;
    private final Circuit circuit;
    private final Set<String> defined;
    private final BitSet samplers;

    // For each flip-flop, the cost of the paths into its data, and of those into its other pins.
    private final double[] dataCosts;
    private final double[] controlCosts;

    /** For each gate, the flip-flops whose data it is. */
    private final Map<Integer, IntList> takers = new HashMap<>();

    private final Set<List<?>> held = new HashSet<>();

    Estimates(Survey now) {
      this.now = now;
      circuit = now.circuit();
      samplers = now.samplers();
      defined = circuit.definitions().stream().map(Definition::name).collect(Collectors.toSet());
      dataCosts = new double[circuit.size()];
      controlCosts = new double[circuit.size()];
      now.registerEdges()
          .forEach(
              edge ->
                  (now.packed().pin(edge) == Register.Pin.DATA ? dataCosts : controlCosts)
                          [now.packed().owner(edge)] +=
                      now.criticality().cost(edge));
      circuit
          .states()
          .filter(this::isOriginal)
          .forEach(
              state -> {
                Register register = circuit.register(state);
                takers
                    .computeIfAbsent(Lit.node(register.data()), any -> new IntArrayList())
                    .add(state);
                held.add(RegisterEdit.key(register, Lit.node(register.data())));
              });
    }

    /**
     * Whether a flip-flop may move, and is not itself a function of others. Only such a one can be
     * defined anew.
     */
    boolean isOriginal(int state) {
      State own = circuit.register(state).state();
      return mayMove(state) && !defined.contains(own.name());
    }

    private boolean mayMove(int state) {
      return circuit.register(state).state().mayMove() && !samplers.get(state);
    }

    List<Shift> all() {
      List<Shift> shifts = new ArrayList<>();
      circuit
          .luts()
          .filter(lut -> circuit.fanins(lut).length <= Family.K)
          .forEach(
              lut -> {
                forward(IntList.of(lut), now.criticality().through(lut), now.level())
                    .ifPresent(shifts::add);
                takers
                    .getOrDefault(lut, IntList.of())
                    .intStream()
                    .limit(1)
                    .forEach(
                        state ->
                            backward(IntList.of(lut), IntList.of(state), now.level())
                                .ifPresent(shifts::add));
              });
      for (IntList chain : circuit.chains()) {
        IntStream.of(chain.size(), 2 * chain.size() / 3, chain.size() / 3)
            .filter(count -> count >= LEAST_STAGES)
            .distinct()
            .forEach(
                count -> {
                  double growth =
                      now.level()
                          * now.growth((double) count * now.appraisal().grade().cell("carry"));
                  IntList head = chain.subList(0, count);
                  double cost =
                      head.intStream().mapToDouble(now.criticality()::through).sum()
                          + now.criticality().through(now.packed().carry(head.getInt(count - 1)));
                  forward(head, cost, growth).ifPresent(shifts::add);
                  IntList tail = chain.subList(chain.size() - count, chain.size());
                  IntList states =
                      IntArrayList.toList(
                          tail.intStream()
                              .flatMap(
                                  stage -> takers.getOrDefault(stage, IntList.of()).intStream()));
                  if (states.size() == tail.intStream().map(circuit::uses).sum()) {
                    backward(tail, states, growth).ifPresent(shifts::add);
                  }
                });
      }
      return shifts;
    }

    /** The gates multiply the cost of a path by {@code growth}. */
    private Optional<Shift> forward(IntList gates, double cost, double growth) {
      int first = gates.getInt(0);
      IntList states =
          IntArrayList.toList(
              RegisterEdit.reads(
                      circuit, gates, circuit.isStage(first) ? circuit.stage(first).carryIn() : 0)
                  .map(Lit::node)
                  .filter(node -> node > 0)
                  .distinct());
      if (states.isEmpty()
          || !states.intStream().allMatch(node -> circuit.isState(node) && mayMove(node))
          || states
                  .intStream()
                  .mapToObj(circuit::register)
                  .map(own -> List.of(own.timebase(), own.state().paths()))
                  .distinct()
                  .count()
              > 1) {
        return Optional.empty();
      }
      boolean alike =
          states
                  .intStream()
                  .mapToObj(state -> circuit.register(state).controls())
                  .distinct()
                  .count()
              == 1;
      double added =
          states
              .intStream()
              .mapToDouble(
                  state ->
                      alike
                          ? dataCosts[state] * growth + controlCosts[state] / states.size()
                          : (dataCosts[state] * now.level() + controlCosts[state]) * growth)
              .sum();
      double cells = (alike ? 0.5 : 0.5 * states.size()) * gates.size();
      return Optional.of(new Shift(true, gates, states, cost - added, cells));
    }

    private Optional<Shift> backward(IntList gates, IntList states, double growth) {
      Register like = circuit.register(states.getInt(0));
      if (states
              .intStream()
              .mapToObj(state -> RegisterEdit.key(circuit.register(state), 0))
              .distinct()
              .count()
          > 1) {
        return Optional.empty();
      }
      int[] fresh =
          RegisterEdit.reads(circuit, gates, 0)
              .map(Lit::node)
              .filter(node -> node > 0 && !held.contains(RegisterEdit.key(like, node)))
              .toArray();
      double added =
          states
              .intStream()
              .mapToDouble(
                  state ->
                      now.criticality().through(state) * growth * Family.USUAL_READERS
                          + controlCosts[state] * (fresh.length - states.size()) / states.size())
              .sum();
      double cells =
          Arrays.stream(fresh)
              .mapToDouble(
                  node ->
                      circuit.isGate(node) && circuit.uses(node) == 1
                          ? 0.1
                          : 1
                              / Math.sqrt(
                                  Math.max(1, node < circuit.size() ? circuit.uses(node) : 1)))
              .sum();
      return Optional.of(
          new Shift(
              false,
              gates,
              states,
              states.intStream().mapToDouble(state -> dataCosts[state]).sum() - added,
              cells));
    }
  }
}
