package dev.canopy.internal.optimize.move;

import dev.canopy.internal.netlist.ConeLuts;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Survey;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds a signal that holds or clears several flip-flops through the LUTs before them, and gives it
 * to their enables or resets.
 */
final class ControlsOutOfLogic implements Move {
  private static final int LEAST_FLIP_FLOPS = 2;
  private static final int DEPTH = 3;
  private static final int MOST_LEAVES = 10;

  /** The LUTs that one flip-flop is hoped to save. */
  private static final double LUTS_SAVED = 0.4;

  /**
   * While {@code literal} is true, the flip-flops of a set hold their values, or else take constant
   * ones.
   */
  private record Condition(Register.Controls controls, int literal, boolean holds) {}

  /** One of them, with the LUTs before it that read that. */
  private record Member(int state, IntList cone, boolean value) {}

  @Override
  public String name() {
    return "controls";
  }

  @Override
  public List<Trial> trials(Survey now) {
    Circuit circuit = now.circuit();
    Map<Condition, Map<Integer, Member>> found = new LinkedHashMap<>();
    circuit
        .states()
        .filter(
            state ->
                circuit.register(state).state().freedom() != State.Freedom.PINNED
                    && circuit.isLut(Lit.node(circuit.register(state).data())))
        .forEach(state -> examine(now, state, found));
    List<Trial> trials = new ArrayList<>();
    found.forEach(
        (condition, members) -> {
          if (members.size() >= LEAST_FLIP_FLOPS) {
            // The last LUT alone gains nothing by fewer inputs.
            double promise =
                members.values().stream()
                    .mapToDouble(
                        member -> {
                          int data = Lit.node(circuit.register(member.state()).data());
                          return now.criticality().through(data) / 2
                              + (Arrays.stream(circuit.fanins(data))
                                      .anyMatch(
                                          fanin ->
                                              circuit.isGate(fanin) && circuit.uses(fanin) == 1)
                                  ? LUTS_SAVED
                                  : 0.05);
                        })
                    .sum();
            Member first = members.values().iterator().next();
            trials.add(
                new Trial(
                    List.of(
                        name(),
                        circuit.register(first.state()).state().name(),
                        members.size(),
                        condition.holds(),
                        Math.round(
                            16 * StrictMath.log(circuit.uses(Lit.node(condition.literal()))))),
                    promise - 1,
                    true,
                    edit ->
                        members
                            .values()
                            .forEach(member -> move(circuit, condition, member, edit))));
          }
        });
    return trials;
  }

  /** Looks at ever deeper cones, of LUTs that few others read. */
  private static void examine(Survey now, int state, Map<Condition, Map<Integer, Member>> found) {
    Circuit circuit = now.circuit();
    Register register = circuit.register(state);
    int root = Lit.node(register.data());
    IntList cone = IntList.of(root);
    for (int depth = 0; depth < DEPTH; depth++) {
      IntList inner = cone;
      int[] leaves =
          cone.intStream()
              .flatMap(lut -> Arrays.stream(circuit.fanins(lut)))
              .filter(fanin -> !inner.contains(fanin))
              .distinct()
              .toArray();
      if (leaves.length > MOST_LEAVES) {
        return;
      }
      Step.TABLE.spend(2L * leaves.length);
      long[] table =
          Truth.notIf(ConeLuts.table(circuit, root, leaves), Lit.isComplemented(register.data()));
      int own = IntArrayList.wrap(leaves).indexOf(state);
      for (int i = 0; i < 2 * leaves.length; i++) {
        long[] rest = Truth.cofactor(table, i / 2, i % 2 == 0);
        boolean value = Truth.bit(rest, 0);
        boolean holds = own >= 0 && Arrays.equals(rest, Truth.variable(own, leaves.length));
        boolean clears =
            Truth.isConstant(rest, value)
                && !register.resetsAtOnce()
                && now.family().hasFlipFlop(register.state().initial(), value)
                && (register.reset() == Lit.FALSE || register.resetValue() == value);
        if (holds || clears) {
          found
              .computeIfAbsent(
                  new Condition(register.controls(), Lit.of(leaves[i / 2], i % 2 == 1), holds),
                  any -> new LinkedHashMap<>())
              .put(state, new Member(state, cone, value));
        }
      }
      cone =
          IntArrayList.toList(
              IntStream.concat(
                      cone.intStream(),
                      Arrays.stream(leaves)
                          .filter(leaf -> circuit.isLut(leaf) && circuit.uses(leaf) <= 2))
                  .sorted());
      if (cone.size() == inner.size()) {
        return;
      }
    }
  }

  private static void move(Circuit circuit, Condition condition, Member member, CircuitEdit edit) {
    int literal = condition.literal();
    Int2IntOpenHashMap literals = new Int2IntOpenHashMap();
    literals.put(Lit.node(literal), Lit.of(0, Lit.isComplemented(literal)));
    member
        .cone()
        .intStream()
        .forEach(
            lut ->
                literals.put(
                    lut,
                    edit.lut(
                        Arrays.stream(circuit.fanins(lut))
                            .map(fanin -> literals.getOrDefault(fanin, Lit.of(fanin)))
                            .toArray(),
                        circuit.table(lut))));
    Register given = circuit.register(member.state());
    Register own = given.withData(literals.get(Lit.node(given.data())) ^ (given.data() & 1));
    boolean needsEnable = given.state().timing() == Control.Reset.IF_ENABLED;
    edit.set(
        member.state(),
        condition.holds()
            ? own.withEnable(
                edit.and(
                    given.enable(),
                    needsEnable ? edit.or(Lit.not(literal), given.reset()) : Lit.not(literal)))
            : own.withReset(
                edit.or(given.reset(), needsEnable ? literal : edit.and(literal, given.enable())),
                member.value()));
  }
}
