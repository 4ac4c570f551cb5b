package dev.canopy.internal.optimize;

import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Criticality;
import dev.canopy.internal.targets.timing.Timing;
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

  /** A name for a new flip-flop, which no cell or wire has or has had. */
  public String freshName(State like, CircuitEdit edit) {
    String name = like.origin() + "_canopy" + edit.size() + "_" + circuit().definitions().size();
    while (appraisal.given().module().cells().containsKey(name)) {
      name += "_";
    }
    return name;
  }
}
