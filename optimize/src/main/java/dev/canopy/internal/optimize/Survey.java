package dev.canopy.internal.optimize;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Criticality;
import dev.canopy.internal.targets.timing.Timing;
import java.util.BitSet;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/**
 * What a {@link Move} knows of the present circuit.
 *
 * @param criticality in cells
 * @param synchronousPorts whether all ports are in time with their clocks
 */
public record Survey(
    Appraisal appraisal, Candidate candidate, Criticality criticality, boolean synchronousPorts) {
  public static Survey of(Appraisal appraisal, Candidate candidate, boolean synchronousPorts) {
    return new Survey(
        appraisal,
        candidate,
        new Criticality(candidate.timing(), appraisal.prices(candidate)),
        synchronousPorts);
  }

  public Circuit circuit() {
    return candidate.circuit();
  }

  public Packed packed() {
    return candidate.packed();
  }

  public Family family() {
    return appraisal.given().family();
  }

  /** What so much more delay multiplies the cost of a path by. */
  public double growth(double delay) {
    return Timing.growth(delay / candidate.timing().softness());
  }

  /** The same for one more LUT. */
  public double level() {
    Grade grade = appraisal.grade();
    return growth(grade.wire("lut") + grade.cell("lut"));
  }

  /** The edges that lead into the pins of flip-flops. */
  public IntStream registerEdges() {
    return IntStream.range(0, candidate.timing().graph().edges())
        .filter(edge -> packed().owner(edge) > 0);
  }

  /**
   * The flip-flops that alone read some port, which may therefore change at any time. Moving one
   * could make two of it.
   */
  public BitSet samplers() {
    Circuit circuit = circuit();
    // For each node, the one flip-flop that it reaches; 0 for none and -1 for several.
    int[] reached = new int[circuit.size()];
    IntBinaryOperator joined = (a, b) -> a == 0 || a == b ? b : b == 0 ? a : -1;
    circuit
        .states()
        .forEach(
            state ->
                circuit
                    .register(state)
                    .pins()
                    .skip(1)
                    .map(Lit::node)
                    .forEach(node -> reached[node] = joined.applyAsInt(reached[node], state)));
    for (int node = circuit.size() - 1; node >= circuit.firstGate(); node--) {
      for (int fanin : circuit.fanins(node)) {
        reached[fanin] = joined.applyAsInt(reached[fanin], reached[node]);
      }
    }
    BitSet samplers = new BitSet();
    IntStream.rangeClosed(1, circuit.sources())
        .filter(source -> reached[source] > 0 && !isInTime(source))
        .forEach(source -> samplers.set(reached[source]));
    return samplers;
  }

  /** Whether all that reaches a node changes with some clock. */
  public boolean isInTime(int node) {
    Timing timing = candidate.timing();
    return synchronousPorts
        || timing
            .launchesAt(node)
            .allMatch(
                launch ->
                    timing.graph().clocking().launches().get(launch).role()
                        == Clocking.Role.CLOCKED);
  }

  /** A name for a new flip-flop, which no cell or wire has or has had. */
  public String freshName(State like, CircuitEdit edit) {
    String name = like.origin() + "_canopy" + edit.size() + "_" + circuit().definitions().size();
    while (appraisal.given().module().cells().containsKey(name)) {
      name += "_";
    }
    return name;
  }
}
