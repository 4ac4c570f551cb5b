package dev.canopy.internal.netlist.work;

/**
 * The steps in which work is counted, each with the nanoseconds that it takes on a present-day
 * core. They are fitted by least squares to the processor time of runs on many circuits. A wrong
 * weight costs speed, since lanes wait for each other by them, but never repeatability.
 */
public enum Step {
  /** One node in a pass that does little with each. */
  NODE(33),
  /** Adding a LUT to a network. */
  LUT(930),
  /** The truth table of a cone, or the gates of a truth table. */
  TABLE(580),
  /** A visit on the way to a least cut. */
  FLOW(21),
  /** The cuts of one gate, besides the next three. */
  CUT_GATE(110),
  CUT_PAIR(2),
  CUT(61),
  /** Asking whether a block can hold a function. */
  FIT(9700),
  /** A decision of the top-down enumeration. */
  CUT_DECISION(60),
  /** One cut in a pass of area flow. */
  FLOW_CUT(14),
  /** One cut in a pass of exact area. */
  EXACT_CUT(33),
  ROLLOUT(890),
  /** A cut or reader that a rollout looks at. */
  ROLLOUT_CUT(1.2),
  /** One cut that a rollout prices by a library. */
  PRICED_CUT(6.3),
  /** One leaf whose time a rollout reads. */
  LEAF_TIME(2.4),
  /** One gate in the pass of that name, as are the next five. */
  REWRITE(2400),
  REFACTOR(3900),
  RESUBSTITUTE(4500),
  SOP_BALANCE(5200),
  FOLD(1100),
  REGROUP(170),
  /** One gate on 64 patterns. */
  SIMULATION(3.1),
  /** One node when classes are split. */
  CLASS(1.4),
  /** One word of a wide truth table. */
  WORD(0.79),
  /** Evaluating a truth table on such words, besides them. */
  TABLE_CALL(190),
  /** One literal of a clause for the solver. */
  LITERAL(10),
  /** One clause that the solver looks at. */
  WATCH(11),
  CONFLICT(750),
  PROOF_NODE(440),
  /** A value that the solver on LUTs assigns. */
  ASSIGNMENT(32),
  /** One cube that it looks at. */
  EXAMINATION(3.8),
  /** One LUT that it may decide on. */
  DECISION(80),
  /** A step of resubstitution, besides the next six. */
  RESUBSTITUTION(4000),
  WINDOW_WORD(18),
  SUPPORT_WORD(2),
  COLUMN_WORD(0.61),
  SPLIT_TERM(20),
  PATTERN_LUT(94),
  EDIT(510),
  DIAGRAM_NODE(360),
  /** One node of a diagram, for each pair of variables. */
  SIFTING(45),
  /** One class of a set of bound signals. */
  BOUND_SET(250),
  FUNCTIONAL_CUT(140000),
  /** One LUT of a region that is cut or put back. */
  REGION_LUT(3200),
  /** One cut across flip-flops that is ranked. */
  SEQUENTIAL_CUT(470),
  /** One constraint on the lags of a retiming. */
  LAG(380),
  /** One LUT that is packed into blocks. */
  PACKING(14000),
  /** A step of the placer. */
  PLACEMENT(3000),
  /** A step of the packer for clusters. */
  CLUSTER(300),
  /** A step of the search for logic in memories. */
  MEMORY(20000),
  /** Issuing a job, or waiting for one. */
  JOB(110000),
  /** One multiplier in a step of the lower bound. */
  BOUND(100);

  final double nanos;

  Step(double nanos) {
    this.nanos = nanos;
  }

  /** Counts so many of these steps as work of the calling thread. */
  public void spend(long count) {
    Lane.current().advance(nanos * (double) count);
  }
}
