package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.sat.CircuitSolver;
import dev.canopy.internal.logic.sat.SatSolver;
import java.util.SplittableRandom;

/**
 * Learns what a step should spend on this network: how large a window to open, and whether hard
 * proofs are worth finishing. For one thread.
 */
final class Thrift {
  /** A window is the largest, or that halved fewer times than this. */
  private static final int WINDOW_SIZES = 6;

  /** The steps after which an outcome has faded to about a third. */
  private static final double MEMORY = 1500;

  /** The gain that each size is credited with, so that all are tried alike on a plateau. */
  private static final double HOPE = 3;

  /** While hard proofs succeed, they may take this many times the usual conflicts. */
  private static final int PATIENCE = 10;

  // Credit for patience: a hard question spends one if it fails.
  private static final double MOST_CREDIT = 20;
  private static final double CREDIT_FOR_PROOF = 4;
  private static final double CREDIT_FOR_GIVING_UP = 0.05;

  private final LutResubstitution.Options options;
  private final SplittableRandom random;
  private final double[] gains = new double[WINDOW_SIZES];
  private final double[] works = new double[WINDOW_SIZES];
  private final double[] weights = new double[WINDOW_SIZES];
  private int halvings;
  private double credit;

  Thrift(LutResubstitution.Options options, SplittableRandom random) {
    this.options = options;
    this.random = random;
  }

  /** Draws a step's window, each size as often as the square of its gain for work. */
  int window() {
    double total = 0;
    for (int i = 0; i < WINDOW_SIZES; i++) {
      double rate = (gains[i] + HOPE) / (works[i] + HOPE);
      total += rate * rate;
      weights[i] = total;
    }
    double dice = total * random.nextDouble();
    halvings = 0;
    while (halvings < WINDOW_SIZES - 1 && weights[halvings] < dice) {
      halvings++;
    }
    return options.window() >> halvings;
  }

  /** Books the step whose window was drawn last; {@code gain} is in LUTs. */
  void book(int gain, long work) {
    for (int i = 0; i < WINDOW_SIZES; i++) {
      gains[i] *= 1 - 1 / MEMORY;
      works[i] *= 1 - 1 / MEMORY;
    }
    gains[halvings] += Math.max(0, gain);
    works[halvings] += (double) work;
  }

  /** For one question to the solver. */
  CircuitSolver.Effort effort(boolean gaining) {
    return new CircuitSolver.Effort(
        (credit >= 1 ? PATIENCE : 1) * options.conflicts(),
        gaining ? Integer.MAX_VALUE : options.manner().assignments);
  }

  /** Takes note of the answer to a question, and of the conflicts that it took. */
  void note(SatSolver.Answer answer, int conflicts) {
    if (conflicts > options.conflicts()) {
      double earned =
          credit < 1
              ? CREDIT_FOR_GIVING_UP
              : answer == SatSolver.Answer.UNSATISFIABLE ? CREDIT_FOR_PROOF : -1;
      credit = Math.min(MOST_CREDIT, credit + earned);
    }
  }
}
