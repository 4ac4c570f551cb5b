package dev.canopy.internal.netlist.work;

/**
 * The steps in which work is counted, each with the nanoseconds that it takes on a present-day
 * core. They are fitted by least squares to the processor time of runs on many circuits. A wrong
 * weight costs speed, since lanes wait for each other by them, but never repeatability.
 */
public enum Step {
  /** One node in a pass that does little with each. */
  NODE(38),
  /** Adding a LUT to a network. */
  LUT(1100),
  /** The truth table of a cone, or the gates of a truth table. */
  TABLE(670),
  /** A visit on the way to a least cut. */
  FLOW(24),
  /** The cuts of one gate, besides the next three. */
  CUT_GATE(130),
  CUT_PAIR(2.3),
  CUT(70),
  /** Asking whether a block can hold a function. */
  FIT(11000),
  /** A decision of the top-down enumeration. */
  CUT_DECISION(69),
  /** One cut in a pass of area flow. */
  FLOW_CUT(16),
  /** One cut in a pass of exact area. */
  EXACT_CUT(38),
  ROLLOUT(1000),
  /** A cut or reader that a rollout looks at. */
  ROLLOUT_CUT(1.4),
  /** One cut that a rollout prices by a library. */
  PRICED_CUT(7.2),
  /** One leaf whose time a rollout reads. */
  LEAF_TIME(2.8),
  /** One gate in the pass of that name, as are the next five. */
  REWRITE(2800),
  REFACTOR(4500),
  RESUBSTITUTE(5200),
  SOP_BALANCE(6000),
  FOLD(1300),
  REGROUP(200),
  /** One gate on 64 patterns. */
  SIMULATION(3.6),
  /** One node when classes are split. */
  CLASS(1.6),
  /** One word of a wide truth table. */
  WORD(0.91),
  /** Evaluating a truth table on such words, besides them. */
  TABLE_CALL(220),
  /** One literal of a clause for the solver. */
  LITERAL(12),
  /** One clause that the solver looks at. */
  WATCH(13),
  CONFLICT(860),
  PROOF_NODE(510),
  /** A value that the solver on LUTs assigns. */
  ASSIGNMENT(37),
  /** One cube that it looks at. */
  EXAMINATION(4.4),
  /** One LUT that it may decide on. */
  DECISION(92),
  /** A step of resubstitution, besides the next six. */
  RESUBSTITUTION(4600),
  WINDOW_WORD(21),
  SUPPORT_WORD(2.3),
  COLUMN_WORD(0.7),
  SPLIT_TERM(23),
  PATTERN_LUT(110),
  EDIT(590),
  DIAGRAM_NODE(410),
  /** One node of a diagram, for each pair of variables. */
  SIFTING(52),
  /** One class of a set of bound signals. */
  BOUND_SET(290),
  FUNCTIONAL_CUT(160000),
  /** Adding one term to a polynomial. */
  TERM(260),
  /** One LUT of a region that is cut or put back. */
  REGION_LUT(3700),
  /** One cut across flip-flops that is ranked. */
  SEQUENTIAL_CUT(540),
  /** One constraint on the lags of a retiming. */
  LAG(440),
  /** One LUT that is packed into blocks. */
  PACKING(16000),
  /** A step of the placer. */
  PLACEMENT(4500),
  /** A step of the packer for clusters. */
  CLUSTER(340),
  /** A step of the search for logic in memories. */
  MEMORY(23000),
  /** Issuing a job, or waiting for one. */
  JOB(130000),
  /** One multiplier in a step of the lower bound. */
  BOUND(110);

  final double nanos;

  Step(double nanos) {
    this.nanos = nanos;
  }

  /** Counts so many of these steps as work of the calling thread. */
  public void spend(long count) {
    Lane.current().advance(nanos * (double) count);
  }
}
