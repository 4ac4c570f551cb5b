package dev.canopy.internal.schedule;

import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.search.StopReason;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * A kind of work, which is one arm at the root of the tree. To add one, implement one of the three
 * forms and list it in {@code Kinds}.
 */
public interface Kind {
  /** One word, for the live line and the reports. */
  String name();

  /**
   * The gain for work to expect before the run has learned better, where a region has 1; and 0 if
   * it does not suit. It is asked at each choice, on any thread.
   */
  double prior(Situation now);

  /** Work on a part of the live netlist, beside other such jobs. */
  interface Part extends Kind {
    @Override
    default String name() {
      return RegionSearch.STAGE;
    }

    /** Takes what a job needs, in the worker's turn. The job returns its gain. */
    Optional<LongSupplier> take(RegionWorker worker, Situation now);
  }

  /** Work on all the logic, which has all lanes while the others rest. */
  interface Whole extends Kind {
    /** How often it can be of use on one design. */
    enum Recurrence {
      ONCE,
      /** When other work has changed the logic. */
      SPACED,
      OFTEN
    }

    default Recurrence recurrence() {
      return Recurrence.ONCE;
    }

    /** The core seconds of counted work that a job is expected to need. */
    default double cost(Situation now) {
      return 0;
    }

    /** Offers what it finds. Any reason but {@link StopReason#FINISHED} ends the search. */
    StopReason run(Assignment job);
  }

  /** Work whose gain any other would undo, and which therefore ends each cycle of a run. */
  interface Closing extends Kind {
    @Override
    default double prior(Situation now) {
      return 0;
    }

    /** The part of the cycle to keep for it; 0 if it does not suit. */
    double share(Search search, Budget cycle);

    void run(Search search, Budget part);
  }

  /** Work that always suits, once. */
  static Kind once(String name, double prior, Consumer<Assignment> work) {
    return new Whole() {
      @Override
      public String name() {
        return name;
      }

      @Override
      public double prior(Situation now) {
        return prior;
      }

      @Override
      public StopReason run(Assignment job) {
        work.accept(job);
        return StopReason.FINISHED;
      }
    };
  }
}
