package dev.canopy.internal.logic.resub;

/** What resubstitution spends on a step that frees no LUT at once. */
public enum Manner {
  /** While gains are easy to find, few hard steps would pay. */
  BRISK(300, 4, 0.1, false),

  /** Once they are not, they hang on long drifts, such as along a chain of priorities. */
  PERSISTENT(6000, 6, 0.2, true),

  /** LUTs with few inputs find mates more easily. */
  PAIRING(300, 4, 0.3, false),
  /** An edge costs what it switches. */
  QUIETING(300, 4, 0, false);

  /** Those of the solver, on one question. */
  final int assignments;

  /** Counterexamples after which a support is given up. */
  final int refutations;

  /** What an edge counts for, in LUTs. */
  final double edgePrice;

  final boolean variedPatterns;

  Manner(int assignments, int refutations, double edgePrice, boolean variedPatterns) {
    this.assignments = assignments;
    this.refutations = refutations;
    this.edgePrice = edgePrice;
    this.variedPatterns = variedPatterns;
  }
}
