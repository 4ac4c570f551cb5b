package dev.canopy.internal.optimize.proof;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.ModuleEdit;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.optimize.Appraisal;
import dev.canopy.internal.optimize.Datapath;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each planted fault is found. */
class ComparisonTest {
  private static String answer(String family, BiConsumer<Circuit, CircuitEdit> fault) {
    Appraisal appraisal = Datapath.of(family);
    Circuit circuit = Datapath.loosened(appraisal).circuit();
    CircuitEdit edit = new CircuitEdit(circuit);
    fault.accept(circuit, edit);
    return Comparison.of(
            appraisal.given(),
            Datapath.written(appraisal, appraisal.of(edit.build().circuit())),
            () -> false)
        .text();
  }

  private static int[] states(Circuit circuit, State.Freedom freedom) {
    return circuit
        .states()
        .filter(node -> circuit.register(node).state().freedom() == freedom)
        .toArray();
  }

  private static void assertSays(String part, String answer) {
    assertTrue(answer.startsWith("different") && answer.contains(part), answer);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ice40", "ecp5"})
  void aFaultOnOneStateInMillions(String family) {
    assertSays(
        "counterexample",
        answer(
            family,
            (circuit, edit) -> {
              int[] free = states(circuit, State.Freedom.FREE);
              Register own = circuit.register(free[0]);
              edit.set(
                  free[0],
                  own.withData(
                      edit.xor(
                          own.data(),
                          Arrays.stream(free)
                              .limit(40)
                              .map(Lit::of)
                              .reduce(edit::and)
                              .orElseThrow())));
            }));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ice40", "ecp5"})
  void aFalseClaimThatTwoFlipFlopsAreEqual(String family) {
    assertSays(
        "different at",
        answer(
            family,
            (circuit, edit) -> {
              int[] free = states(circuit, State.Freedom.FREE);
              edit.define(
                  Definition.equal(
                      circuit.register(free[0]).state().name(),
                      circuit.register(free[1]).state().name(),
                      false));
              edit.replace(free[0], Lit.of(free[1]));
            }));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ice40", "ecp5"})
  void anotherClock(String family) {
    assertSays(
        "has another clock",
        answer(
            family,
            (circuit, edit) -> {
              int state = states(circuit, State.Freedom.FREE)[0];
              Register own = circuit.register(state);
              int other =
                  circuit.registers().stream()
                      .mapToInt(Register::clock)
                      .filter(clock -> clock != own.clock())
                      .findFirst()
                      .orElseThrow();
              edit.set(
                  state,
                  new Register(
                      own.state(), other, own.data(), own.enable(), own.reset(), own.resetValue()));
            }));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ice40", "ecp5"})
  void aCopyOfASynchronisersFlipFlop(String family) {
    assertSays(
        "must stay as it is",
        answer(
            family,
            (circuit, edit) -> {
              int sink =
                  circuit
                      .sinks()
                      .intStream()
                      .boxed()
                      .toList()
                      .indexOf(
                          circuit
                              .sinks()
                              .intStream()
                              .filter(
                                  literal ->
                                      circuit.isState(Lit.node(literal))
                                          && circuit.register(Lit.node(literal)).state().freedom()
                                              == State.Freedom.PINNED)
                              .findFirst()
                              .orElseThrow());
              Register own = circuit.register(Lit.node(circuit.sinks().getInt(sink)));
              edit.define(Definition.equal("twin", own.state().name(), false));
              edit.setSink(
                  sink,
                  edit.add(
                      own.with(
                          own.state().like("twin", own.state().initial(), State.Freedom.FREE))));
            }));
  }

  @Test
  void aDamagedRecordProvesNothing() {
    Appraisal appraisal = Datapath.of("ice40");
    ModuleEdit edit = new ModuleEdit(Datapath.written(appraisal, Datapath.loosened(appraisal)));
    edit.setAttribute(DeviceNetlist.RECORD, "v1:?");
    assertEquals(
        Verdict.UNDECIDED,
        Comparison.of(appraisal.given(), RawModule.read("damaged", edit.toBytes()), () -> false)
            .verdict());
  }
}
