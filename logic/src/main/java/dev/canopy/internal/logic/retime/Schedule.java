package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.work.Step;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * The earliest time of each gate under a period, counted across cycles as in Pan and Liu: a
 * register takes a period off it. A LUT whose time is t has the lag ceil(t / period) - 1. For one
 * thread.
 */
final class Schedule {
  /** The time of a gate that cannot be a LUT. */
  static final int NEVER = 1 << 29;

  /**
   * Around a loop that is too slow the times rise without end, and show that only when they reach a
   * sink. A large graph counts as too slow after fewer passes than that may take.
   */
  private static final int FEWEST_PASSES = 24;

  private static final int MOST_WORK = 300_000;

  final int period;
  final int[] times;

  private final CutSets cuts;

  /** {@code from} are the labels under a longer period, from which times only rise. */
  Schedule(CutSets cuts, int period, Optional<Schedule> from) {
    this.cuts = cuts;
    this.period = period;
    times = new int[cuts.graph.size()];
    for (int node = cuts.graph.logic.firstGate(); node < times.length; node++) {
      times[node] =
          Math.max(
              firstTime(-cuts.mobility.forward[node], period),
              from.isPresent() ? from.get().times[node] : -NEVER);
    }
  }

  static int firstTime(int lag, int period) {
    return lag * period + 1;
  }

  static int lastTime(int lag, int period) {
    return (lag + 1) * period;
  }

  static int lag(int time, int period) {
    return Math.floorDiv(time - 1, period);
  }

  /** When a LUT on the cut could be ready. */
  int time(Cut cut) {
    int latest = -NEVER;
    for (int i = 0; i < cut.size(); i++) {
      int leaf = cut.leaf(i);
      latest = Math.max(latest, times[cuts.signals.node(leaf)] - period * cuts.signals.delay(leaf));
    }
    return latest >= lastTime(cut.highestLag(), period) ? NEVER : latest + 1;
  }

  /** The time of a LUT for a gate on the cut, which the gate's mobility may raise. */
  int time(int gate, Cut cut) {
    int lowestLag = -cuts.mobility.forward[gate];
    return cut.highestLag() < lowestLag ? NEVER : Math.max(time(cut), firstTime(lowestLag, period));
  }

  /** Raises the times until they hold; false if a sink is then late, or on a stop. */
  boolean settle(BooleanSupplier stop) {
    int[] fastest = new int[times.length];
    int passes = Math.max(FEWEST_PASSES, MOST_WORK / times.length);
    for (boolean rose = true; rose; passes--) {
      rose = false;
      for (int node = cuts.graph.logic.firstGate(); node < times.length; node++) {

        List<Cut> own = cuts.of(node);
        int time = time(node, own.get(fastest[node]));
        for (int i = 0; i < own.size() && time > times[node]; i++) {
          int other = time(node, own.get(i));
          if (other < time) {
            time = other;
            fastest[node] = i;
          }
        }
        rose |= time > times[node];
        times[node] = Math.max(times[node], time);
      }
      Step.NODE.spend(4L * times.length);
      if (stop.getAsBoolean()
          || (rose && passes == 0)
          || cuts.graph.sinks.stream()
              .anyMatch(edge -> times[edge.from()] > lastTime(edge.registers().size(), period))) {
        return false;
      }
    }
    return true;
  }
}
