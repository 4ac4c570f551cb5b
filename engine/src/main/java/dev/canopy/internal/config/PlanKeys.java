package dev.canopy.internal.config;

import dev.canopy.internal.netlist.document.Key;
import java.util.ArrayList;
import java.util.List;

/** The numbers by which the scheduler divides a budget, each with its reason. */
public final class PlanKeys {
  private static final List<Key> TABLE = new ArrayList<>();

  public static final Key LANES =
      add(
          new Key(
              "plan.lanes",
              Key.Kind.INTEGER,
              "2",
              List.of(),
              1,
              1024,
              "Under stop.effort, the cores that the work is divided among. It changes the result, as threads do not."));
  public static final Key REACH =
      real(
          "reach",
          0.4,
          0.01,
          0.9,
          "The most of the remaining work that one job is planned for. More finishes large jobs; less leaves turns for the rest.");
  public static final Key WHOLE_REACH =
      real(
          "wholeReach",
          0.65,
          0.01,
          0.8,
          "The same for resubstitution over all the logic, which starts slowly. The rest must hold its proof.");
  public static final Key CONTROL_REACH =
      real(
          "controlReach",
          0.15,
          0,
          1,
          "The part of their reach that jobs on the given graph get in control logic, where regions gain more.");
  public static final Key CLOSING_SHARE =
      real(
          "closingShare",
          0.6,
          0.05,
          1,
          "The part of a run that is kept for annealing, wide functions or selling levels, since other work undoes those.");
  public static final Key FIRST_CYCLE =
      real(
          "firstCycle",
          60,
          1,
          1000000.0,
          "Seconds after which such a closing first comes, so that a long run has a result early. Each cycle is twice the last.");
  public static final Key FIRST_JOB =
      real(
          "firstJob",
          80,
          1,
          1000000.0,
          "Core seconds that a job is planned for at most, or as many as the search has had. Its result counts only when it ends.");
  public static final Key SPACING =
      real(
          "spacing",
          2,
          1.1,
          100,
          "Depth optimisation and retiming rest until the work has grown by this factor, since they need changed logic.");
  public static final Key RETRY_SHARE =
      real(
          "retryShare",
          0.04,
          0.001,
          1,
          "They rest less where that takes under this part of the work, since each try draws other structures.");
  public static final Key STAYING_RATE =
      real(
          "stayingRate",
          0.7,
          0,
          10,
          "Resubstitution goes on while its gain for work is this part of the run's. Leaving has its own cost.");
  public static final Key DESCENT_SHARE =
      real(
          "descentShare",
          0.7,
          0,
          1,
          "The part of the work for descents, at a high price of delay. They gain too seldom for UCT to learn their worth.");
  public static final Key EXCURSION_SHARE =
      real(
          "excursionShare",
          0.5,
          0,
          0.95,
          "The part of the work on a small, stalled netlist that goes to a shaken copy, for the same reason.");
  public static final Key WHOLE_PRIOR =
      real(
          "wholePrior",
          2,
          0.01,
          4,
          "The gain for work to expect of all control logic at once, where a region of 1,200 LUTs has 1. It sees every divisor.");
  public static final Key SMALL_PRIOR =
      real(
          "smallPrior", 0.4, 0.01, 4, "The same for a region of 100 LUTs, which has few divisors.");
  public static final Key MEDIUM_PRIOR =
      real("mediumPrior", 0.7, 0.01, 4, "The same for one of 400 LUTs.");
  public static final Key LARGE_PRIOR =
      real("largePrior", 0.6, 0.01, 4, "The same for one of 3,000 LUTs, whose proofs are dear.");
  public static final Key CONE_PRIOR =
      real("conePrior", 3, 0.01, 4, "The same for a cone, which costs little and may gain much.");

  public static final Key FIRST_MOVES =
      real(
          "firstMoves",
          0.12,
          0.01,
          0.5,
          "optimize: the part of the remaining work for carry chains and flip-flops before each of the first two searches of the logic.");
  public static final Key FIRST_KEENNESS =
      real(
          "firstKeenness",
          2,
          1,
          10,
          "optimize: the times its price that speed is worth to those moves, since the logic has yet to catch up with them.");
  public static final Key FIRST_LOGIC =
      real(
          "firstLogic",
          0.28,
          0.05,
          0.9,
          "optimize: the part of the remaining work for each of those two searches.");
  public static final Key LATER_LOGIC =
      real(
          "laterLogic",
          0.4,
          0.02,
          1,
          "optimize: the part of the work after them for one more search. Each must learn the logic again.");
  public static final Key POLISH =
      real(
          "polish",
          0.15,
          0.01,
          0.9,
          "optimize: the part of such a search that is left for mapping by price, which undoes its ties between paths.");
  public static final Key LAST_MOVES =
      real(
          "lastMoves",
          0.06,
          0.01,
          0.5,
          "optimize: the part of a cycle for wide LUTs and copies, which would hinder the other work.");

  private PlanKeys() {}

  static List<Key> all() {
    return List.copyOf(TABLE);
  }

  private static Key real(String name, double value, double least, double most, String help) {
    return add(
        new Key(
            "plan." + name, Key.Kind.REAL, String.valueOf(value), List.of(), least, most, help));
  }

  private static Key add(Key key) {
    TABLE.add(key);
    return key;
  }
}
