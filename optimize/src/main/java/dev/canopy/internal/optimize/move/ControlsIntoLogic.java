package dev.canopy.internal.optimize.move;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Survey;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Gives the flip-flops of one control set their enable, their synchronous reset or both through the
 * LUT before them. Those pins are slow to reach.
 */
final class ControlsIntoLogic implements Move {
  /** The LUTs that this is hoped to add for each flip-flop. */
  private static final double LUTS_ADDED = 0.25;

  /** What a set and the LUTs of its controls may cost. */
  private static final double SET = 1.2;

  @Override
  public String name() {
    return "unfold";
  }

  @Override
  public List<Trial> trials(Survey now) {
    Circuit circuit = now.circuit();
    double[] enables = new double[circuit.size()];
    double[] resets = new double[circuit.size()];
    now.registerEdges()
        .forEach(
            edge -> {
              Register.Pin pin = now.packed().pin(edge);
              (pin == Register.Pin.ENABLE ? enables : resets)[now.packed().owner(edge)] +=
                  pin == Register.Pin.DATA ? 0 : now.criticality().cost(edge);
            });
    List<Trial> trials = new ArrayList<>();
    circuit
        .states()
        .filter(state -> circuit.register(state).state().freedom() != State.Freedom.PINNED)
        .boxed()
        .collect(
            Collectors.groupingBy(
                state -> circuit.register(state).controls(),
                LinkedHashMap::new,
                Collectors.toList()))
        .forEach(
            (controls, states) -> {
              for (int which = 1; which < 4; which++) {
                boolean enable = (which & 1) != 0;
                boolean reset = (which & 2) != 0;
                if ((!enable || controls.enable() != Lit.TRUE)
                    && (!reset || (controls.reset() != Lit.FALSE && !controls.resetsAtOnce()))) {
                  double promise =
                      SET
                          + states.stream()
                              .mapToDouble(
                                  state ->
                                      (enable ? enables[state] : 0)
                                          + (reset ? resets[state] : 0)
                                          - LUTS_ADDED)
                              .sum();
                  trials.add(
                      new Trial(
                          List.of(
                              name(),
                              circuit.register(states.get(0)).state().name(),
                              states.size(),
                              which),
                          promise,
                          true,
                          edit ->
                              states.forEach(
                                  state ->
                                      edit.set(
                                          state,
                                          moved(
                                              circuit.register(state),
                                              state,
                                              enable,
                                              reset,
                                              edit)))));
                }
              }
            });
    return trials;
  }

  private static Register moved(
      Register given, int state, boolean enable, boolean reset, CircuitEdit edit) {
    boolean needsEnable = given.state().timing() == Control.Reset.IF_ENABLED;
    Register own = given;
    if (enable && (!reset || !needsEnable)) {
      own = own.withData(edit.mux(own.enable(), own.data(), Lit.of(state))).withEnable(Lit.TRUE);
      own =
          needsEnable
              ? own.withReset(edit.and(own.reset(), given.enable()), own.resetValue())
              : own;
    }
    if (reset) {
      own =
          own.withData(edit.mux(own.reset(), Lit.of(0, own.resetValue()), own.data()))
              .withEnable(needsEnable ? own.enable() : edit.or(own.enable(), own.reset()))
              .withReset(Lit.FALSE, own.state().initial());
    }
    return enable && reset && needsEnable
        ? own.withData(edit.mux(own.enable(), own.data(), Lit.of(state))).withEnable(Lit.TRUE)
        : own;
  }
}
