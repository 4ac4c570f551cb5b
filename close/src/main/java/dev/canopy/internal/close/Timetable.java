package dev.canopy.internal.close;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.run.Budget;
import java.util.Arrays;

/**
 * The time of a run on its lanes. Under an effort each lane has the planned seconds of its tries
 * behind it, and nextpnr's follow from the design's size; otherwise both are the system's. For one
 * thread.
 */
final class Timetable {
  /** The default effort, over that of {@code map} for a design of the size. */
  private static final double USUAL_FACTOR = 30;

  private static final int GATES_PER_CELL = 4;

  // nextpnr's seconds to start, and for each cell.
  private static final double STARTING = 1;
  private static final double PLACING = 1.6e-3;
  private static final double ROUTING = 4e-3;

  /**
   * The seconds for each cell of the first searches. Later ones take this part of the time so far,
   * if that is more.
   */
  private static final double SEARCHING = 5e-3;

  private static final double GROWTH = 0.15;

  /** What the last try's files and the reports take. */
  private static final double FINISHING = 1;

  private static final double OVERDUE_SECONDS = 120;
  private static final double OVERDUE_FACTOR = 40;

  final boolean counted;
  private final long started;
  private final double deadline;
  private final double effortSeconds;
  private final double[] lanes;
  private final int cells;
  private double pace = 1;

  /** {@code remote} is the number of lanes on a cluster, or 0. */
  Timetable(Settings settings, int cells, int remote, long started) {
    Settings resolved = settings.resolved(GATES_PER_CELL * cells);
    this.cells = cells;
    this.started = started;
    counted = resolved.isSet(Keys.EFFORT);
    deadline =
        resolved.isSet(Keys.TIME)
            ? resolved.seconds(Keys.TIME) - FINISHING
            : Double.POSITIVE_INFINITY;
    lanes =
        new double
            [counted
                ? resolved.integer(PlanKeys.LANES)
                : remote > 0 ? remote : resolved.integer(Keys.THREADS)];
    effortSeconds =
        counted
            ? (settings.is(Keys.EFFORT, "auto") ? USUAL_FACTOR : 1)
                * resolved.real(Keys.EFFORT)
                * Budget.CORES_OF_EFFORT
                / lanes.length
            : Double.POSITIVE_INFINITY;
  }

  int lanes() {
    return lanes.length;
  }

  double elapsed() {
    return Router.seconds(started);
  }

  boolean isLate() {
    return elapsed() >= deadline;
  }

  /** Whether the plain run has taken so long that it may hang. */
  boolean isPlainOverdue() {
    return elapsed() > OVERDUE_SECONDS + OVERDUE_FACTOR * (placing() + routing());
  }

  /** Whether so much of a time limit has passed. */
  boolean hasUsed(double part) {
    return elapsed() >= part * deadline;
  }

  double used(int lane) {
    return counted ? lanes[lane] : elapsed();
  }

  double left(int lane) {
    return Math.min(
        effortSeconds - lanes[lane],
        counted && !isLate() ? Double.POSITIVE_INFINITY : deadline - elapsed());
  }

  void spend(int lane, double seconds) {
    lanes[lane] += seconds;
  }

  /** After all lanes have waited for each other, and then worked together. */
  void spendAll(double seconds) {
    Arrays.fill(lanes, Arrays.stream(lanes).max().orElseThrow() + seconds);
  }

  /** Learns from a whole run of nextpnr. */
  void measured(double seconds) {
    pace = counted ? 1 : seconds / (placing() + routing()) * pace;
  }

  double placing() {
    return pace * (STARTING + PLACING * cells);
  }

  double routing() {
    return pace * (STARTING + ROUTING * cells);
  }

  double searching(int lane) {
    return Math.max(STARTING + SEARCHING * cells, GROWTH * used(lane));
  }
}
