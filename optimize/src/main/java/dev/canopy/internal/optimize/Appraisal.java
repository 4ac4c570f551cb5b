package dev.canopy.internal.optimize;

import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Prices;
import java.util.List;
import java.util.OptionalInt;

/** Says what the circuits of one netlist are worth. Immutable. */
public record Appraisal(DeviceNetlist given, int givenCells, Goal goal) {
  /** The placer needs some cells to spare, and a design that does not fit is worth nothing. */
  private static final double FULLEST = 0.98;

  private static final double PRICE_OF_OVERFLOW = 30;

  /** Speed that no constraint asks for may grow a design by this factor at most. */
  private static final double MOST_GROWTH = 1.03;

  /** From a little before that, a further cell costs so many times the price of speed. */
  private static final double DEAR_GROWTH = 1.02;

  private static final double PRICE_OF_GROWTH = 4;

  private static final double HOPED_ROOM = 1.06;

  public static Appraisal of(DeviceNetlist given, Goal.Wish wish) {
    return new Appraisal(given, given.area(), new Goal(given.pack(given.circuit()).timing(), wish));
  }

  /** See {@link Goal#keener}. */
  public Appraisal keener(double factor) {
    return new Appraisal(given, givenCells, goal.keener(factor));
  }

  /** For moves before the logic has been searched, since that search will make room for them. */
  public Appraisal roomier() {
    return new Appraisal(given, (int) (HOPED_ROOM * givenCells), goal);
  }

  public Grade grade() {
    return given.periphery().grade();
  }

  /** The given netlist, as its file has it. */
  public Candidate start() {
    return of(given.pack(given.circuit()), givenCells);
  }

  public Candidate of(Circuit circuit) {
    Step.LUT.spend(circuit.size());
    Packed packed = given.pack(circuit);
    return of(packed, packed.cells());
  }

  /** A candidate of another appraisal. */
  public Candidate of(Candidate other) {
    return of(other.packed(), other.cells());
  }

  private Candidate of(Packed packed, int cells) {
    List<Register> registers = packed.circuit().registers();
    double area =
        cells
            + grade().price("flipFlop") * registers.size()
            + grade().price("controlSet")
                * (double) registers.stream().map(Register::controls).distinct().count();
    return new Candidate(
        packed, cells, area, StrictMath.log(area) + overflow(cells) + goal.cost(packed.timing()));
  }

  private double overflow(int cells) {
    OptionalInt capacity = grade().capacity();
    return PRICE_OF_GROWTH * goal.freePrice() * Goal.beyond(cells / (DEAR_GROWTH * givenCells))
        + (capacity.isEmpty()
            ? 0
            : PRICE_OF_OVERFLOW * Goal.beyond(cells / (FULLEST * capacity.getAsInt())));
  }

  /** The cells that one unit of the score is worth, near a candidate. */
  public double cellsPerScore(Candidate near) {
    return 1 / (1 / near.area() + overflow(near.cells() + 1) - overflow(near.cells()));
  }

  /** What a change is worth, in cells. */
  public long gain(Candidate before, Candidate after) {
    return Math.round((before.score() - after.score()) * cellsPerScore(before));
  }

  /** In cells. */
  public Prices prices(Candidate near) {
    return goal.prices(near.timing()).times(cellsPerScore(near));
  }

  public boolean fits(Candidate candidate) {
    return candidate.cells() <= grade().capacity().orElse(Integer.MAX_VALUE);
  }

  /**
   * Whether one may be written in the place of another. No clock may be slower than it was, unless
   * only so the design fits.
   */
  public boolean isBetter(Candidate a, Candidate b) {
    return fits(a) != fits(b)
        ? fits(a)
        : a.score() < b.score()
            && (goal.isConstrained() || a.cells() <= Math.max(b.cells(), MOST_GROWTH * givenCells))
            && (!goal.wantsOnlyArea() || a.cells() <= b.cells())
            && (goal.admits(a.timing()) || !goal.admits(b.timing()) || !fits(a));
  }
}
