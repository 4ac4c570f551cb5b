package dev.canopy.internal.targets.timing;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;

/**
 * A design's clocks, and what each kind of path counts for. A path runs from a class of launches to
 * a class of captures. It belongs to one <em>group</em>, of which each clock has one of each {@link
 * Kind}. Immutable.
 */
public final class Clocking {
  /** The clock of what has none. */
  public static final int NO_CLOCK = -1;

  /**
   * Two clocks whose edges come closer than this part of a period have no relation that a design
   * could use.
   */
  private static final double CLOSEST_EDGES = 0.05;

  private static final int MOST_CYCLES = 1000;

  /**
   * One clock.
   *
   * @param period the one that is wanted, in picoseconds, or 0
   * @param mayBeFaster whether its true rate is unknown, so that it has no slack to give away
   */
  public record Clock(String name, double period, boolean mayBeFaster) {}

  /** What stands at one end of a path. */
  public enum Role {
    CLOCKED,
    PORT,
    /** A reset that acts at once, or a cell whose timing is unknown. */
    ASYNCHRONOUS
  }

  /** One class. {@code exceptions} numbers the false paths that may start, or end, there. */
  public record Event(int clock, boolean falling, Role role, Set<Integer> exceptions) {
    public static Event of(Role role) {
      return new Event(NO_CLOCK, false, role, Set.of());
    }
  }

  /** What a group's paths are to their clock. */
  public enum Kind {
    /** They set its rate. */
    RATED,
    /** They start or end at a port. */
    PORT,
    /** They cross from an unrelated clock, lead into an asynchronous reset, or are false. */
    OTHER
  }

  /** Collects the classes. */
  public static final class Builder {
    private final Map<Event, Integer> launches = new LinkedHashMap<>();
    private final Map<Event, Integer> captures = new LinkedHashMap<>();

    public int launch(Event event) {
      return launches.computeIfAbsent(event, any -> launches.size());
    }

    public int capture(Event event) {
      return captures.computeIfAbsent(event, any -> captures.size());
    }

    /** {@code related} accepts two clocks whose edges keep in step. */
    public Clocking build(List<Clock> clocks, BiPredicate<Integer, Integer> related) {
      return new Clocking(
          clocks, List.copyOf(launches.keySet()), List.copyOf(captures.keySet()), related);
    }
  }

  private final List<Clock> clocks;
  private final List<Event> launches;
  private final List<Event> captures;
  private final int[][] groups;
  private final double[][] scales;

  private Clocking(
      List<Clock> clocks,
      List<Event> launches,
      List<Event> captures,
      BiPredicate<Integer, Integer> related) {
    this.clocks = clocks;
    this.launches = launches;
    this.captures = captures;
    groups = new int[launches.size()][captures.size()];
    scales = new double[launches.size()][captures.size()];
    for (int launch = 0; launch < launches.size(); launch++) {
      for (int capture = 0; capture < captures.size(); capture++) {
        Event from = launches.get(launch);
        Event to = captures.get(capture);
        boolean counts =
            Collections.disjoint(from.exceptions(), to.exceptions())
                && from.role() != Role.ASYNCHRONOUS
                && to.role() != Role.ASYNCHRONOUS;
        boolean atPort = from.role() == Role.PORT || to.role() == Role.PORT;
        double part = counts && !atPort ? partOfPeriod(from, to, related) : 0;
        int clock =
            to.clock() != NO_CLOCK
                ? to.clock()
                : from.clock() != NO_CLOCK ? from.clock() : clocks.size();
        groups[launch][capture] =
            group(clock, part > 0 ? Kind.RATED : counts && atPort ? Kind.PORT : Kind.OTHER);
        scales[launch][capture] = part > 0 ? 1 / part : 1;
      }
    }
  }

  /**
   * The part of the capturing clock's period that lies between the closest edges; 0 if that is not
   * known.
   */
  private double partOfPeriod(Event from, Event to, BiPredicate<Integer, Integer> related) {
    if (from.clock() == to.clock()) {
      return from.falling() == to.falling() ? 1 : 0.5;
    }
    double ratio = clocks.get(from.clock()).period() / clocks.get(to.clock()).period();
    if (!related.test(from.clock(), to.clock()) || !(ratio > 0) || Double.isInfinite(ratio)) {
      return 0;
    }
    double closest = 1;
    for (int cycle = 0; cycle < MOST_CYCLES; cycle++) {
      double time = ratio * (cycle + (from.falling() ? 0.5 : 0)) + (to.falling() ? 0.5 : 0);
      // Periods are written with few digits, so edges that meet again do so only nearly.
      double gap = Math.floor(time + 1e-3) + 1 - time;
      closest = Math.min(closest, gap);
      if (cycle > 0 && Math.abs(ratio * cycle - Math.rint(ratio * cycle)) < 1e-3) {
        break;
      }
    }
    return closest < CLOSEST_EDGES * Math.min(1, ratio) ? 0 : closest;
  }

  public List<Clock> clocks() {
    return clocks;
  }

  public List<Event> launches() {
    return launches;
  }

  public List<Event> captures() {
    return captures;
  }

  /** The last three are for paths that have no clock at either end. */
  public int groups() {
    return group(clocks.size() + 1, Kind.RATED);
  }

  public static int group(int clock, Kind kind) {
    return 3 * clock
        + switch (kind) {
          case RATED -> 0;
          case PORT -> 1;
          case OTHER -> 2;
        };
  }

  int groupOf(int launch, int capture) {
    return groups[launch][capture];
  }

  /** The period that a path needs, over its delay: 2 for one that has half a cycle. */
  double scale(int launch, int capture) {
    return scales[launch][capture];
  }
}
