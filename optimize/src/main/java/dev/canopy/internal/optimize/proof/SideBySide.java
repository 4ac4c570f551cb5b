package dev.canopy.internal.optimize.proof;

import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Register;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Simulates two circuits of one frame, cycle by cycle. */
final class SideBySide {
  private static final int CYCLES = 256;

  private SideBySide() {}

  /**
   * Runs both from their initial states. All clocks tick together, and every reset acts at the
   * tick.
   */
  static Optional<Verification> difference(
      Circuit first, Circuit second, IntFunction<String> sinks) {
    List<Circuit> circuits = List.of(first, second);
    List<LutNetwork> logics = circuits.stream().map(circuit -> circuit.flat().logic()).toList();
    long[][] values = logics.stream().map(logic -> new long[logic.size()]).toArray(long[][]::new);
    IntStream.range(0, 2)
        .forEach(
            side ->
                circuits
                    .get(side)
                    .states()
                    .forEach(
                        state ->
                            values[side][state] =
                                circuits.get(side).register(state).state().initial() ? -1L : 0));
    List<int[]> literals =
        circuits.stream().map(circuit -> circuit.flat().literals().toIntArray()).toList();
    SplittableRandom random = new SplittableRandom(1);
    // In some runs a source is mostly 0 or mostly 1, which lets a design leave its reset.
    long[] calm = random.longs(first.sources() + 1L).toArray();
    long[] usual = random.longs(calm.length).toArray();
    for (int cycle = 0; cycle < CYCLES; cycle++) {
      for (int source = 1; source <= first.sources(); source++) {
        long rare = random.longs(4).reduce(-1L, (a, b) -> a & b);
        values[0][source] =
            (calm[source] & (usual[source] ^ rare)) | (~calm[source] & random.nextLong());
        values[1][source] = values[0][source];
      }
      IntStream.range(0, 2).forEach(side -> logics.get(side).simulate(values[side]));
      for (int sink = 0; sink < first.sinks().size(); sink++) {
        if (Simulation.value(values[0], logics.get(0).output(sink))
            != Simulation.value(values[1], logics.get(1).output(sink))) {
          return Optional.of(
              new Verification(
                  Verdict.DIFFERENT,
                  "different at "
                      + sinks.apply(sink)
                      + ", in cycle "
                      + cycle
                      + " of a simulation in which all clocks tick together"));
        }
      }
      IntStream.range(0, 2)
          .forEach(
              side -> tick(circuits.get(side), logics.get(side), literals.get(side), values[side]));
    }
    return Optional.empty();
  }

  private static void tick(Circuit circuit, LutNetwork logic, int[] literals, long[] values) {
    long[] next =
        circuit
            .states()
            .mapToLong(
                state -> {
                  Register register = circuit.register(state);
                  long value =
                      Simulation.value(
                          values,
                          logic.output(circuit.sinks().size() + state - circuit.sources() - 1));
                  long reset =
                      register.resetsAtOnce()
                          ? Simulation.value(values, Lit.map(literals, register.reset()))
                          : 0;
                  return register.resetValue() ? value | reset : value & ~reset;
                })
            .toArray();
    System.arraycopy(next, 0, values, circuit.sources() + 1, next.length);
  }
}
