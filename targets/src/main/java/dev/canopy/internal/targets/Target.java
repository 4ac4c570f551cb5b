package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.io.BadInput;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/**
 * What the netlists of one design cost, how late they may be, and which of two is the better.
 * Without a library each LUT has an area and a delay of 1. Immutable.
 */
public final class Target {
  private final Optional<LibrarySpec> spec;
  private final LutLibrary library;
  private final Objective objective;
  private final Shell shell;
  private final CellPaths paths;
  private final PathRule rule;
  private final Clock clock;
  private final int limit;
  private final int[] arrivals;
  private final int[] required;
  private final boolean hasDeadlines;

  /** {@code k} counts only without a library. */
  public Target(
      int k, Optional<LibrarySpec> spec, Objective objective, Design design, CellPaths paths) {
    this.spec = spec;
    this.objective = objective;
    this.paths = paths;
    shell = design.shell();
    library = spec.map(LibrarySpec::library).orElseGet(() -> LutLibrary.plain(k));
    rule = paths.rule();
    limit =
        Double.isInfinite(objective.limit())
            ? PortTimes.NEVER
            : spec.map(given -> given.units(objective.limit()))
                .orElse((int) Math.min(PortTimes.LOOSE, objective.limit()));
    arrivals =
        spec.map(given -> given.arrivalsOf(shell)).orElseGet(() -> new int[shell.sources().size()]);
    int[] due = spec.map(given -> given.requiredOf(shell)).orElse(new int[0]);
    required =
        IntStream.range(0, shell.sinks().size())
            .map(output -> output < due.length ? Math.min(due[output], limit) : limit)
            .toArray();
    hasDeadlines = Arrays.stream(required).anyMatch(time -> time != PortTimes.NEVER);
    clock =
        new Clock(
            library,
            arrivals,
            spec.map(given -> arcs(given, design.logic(), paths)).orElse(List.of()));
  }

  /** A path on a loop of the given design has no arrival time, so it stays untimed. */
  private static List<Clock.Arc> arcs(LibrarySpec spec, Network logic, CellPaths paths) {
    List<Clock.Arc> arcs = new ArrayList<>();
    for (CellPaths.Passage passage : paths.passages()) {
      for (int pin = 0; pin < passage.ports().size(); pin++) {
        int sink = passage.sinks().getInt(pin);
        spec.cellDelay(passage.model(), passage.ports().get(pin))
            .ifPresent(
                delay ->
                    passage
                        .sources()
                        .intStream()
                        .forEach(source -> arcs.add(new Clock.Arc(sink, source, delay))));
      }
    }
    if (!arcs.isEmpty()) {
      BiPredicate<Integer, Integer> onLoop = Loops.onLoop(logic, paths);
      arcs.removeIf(arc -> onLoop.test(arc.sink(), arc.source()));
    }
    return arcs;
  }

  public Optional<LibrarySpec> spec() {
    return spec;
  }

  public LutLibrary library() {
    return library;
  }

  public CellPaths paths() {
    return paths;
  }

  public PathRule rule() {
    return rule;
  }

  public Clock clock() {
    return clock;
  }

  public boolean wantsLeastDelay() {
    return objective.leastDelay();
  }

  /** Whether any output is due by some time. */
  public boolean isTimed() {
    return objective.leastDelay() || hasDeadlines;
  }

  /** The limit for covers of a graph that cannot be mapped to less delay than {@code least}. */
  public int delayLimit(int least) {
    return objective.leastDelay() ? least : Math.max(limit, least);
  }

  /** The user's times, with every output also due by {@code delay}. They leave the cells aside. */
  public PortTimes times(int delay) {
    int latest = hasDeadlines ? Math.min(delay, PortTimes.LOOSE) : delay;
    return spec.isEmpty()
        ? PortTimes.within(Math.min(delay, limit))
        : PortTimes.of(
            arrivals, Arrays.stream(required).map(time -> Math.min(time, latest)).toArray());
  }

  /**
   * As {@link #times}, for a mapper that sees no cells: each timed one answers when it does in this
   * network.
   */
  public PortTimes timesAround(LutNetwork network, int delay) {
    return timesAround(network, delay, false);
  }

  /** {@code hurried} makes the inputs of timed cells due at once. */
  public PortTimes timesAround(LutNetwork network, int delay, boolean hurried) {
    if (clock.arcs().isEmpty() || !isTimed()) {
      return times(delay);
    }
    int[] times = clock.arrivals(network);
    int[] due =
        Arrays.stream(required)
            .map(time -> Math.min(time, Math.min(delay, PortTimes.LOOSE)))
            .toArray();
    for (Clock.Arc arc : clock.arcs()) {
      due[arc.sink()] =
          hurried ? 0 : Math.min(due[arc.sink()], times[arc.source() + 1] - arc.delay());
    }
    return PortTimes.of(Arrays.copyOfRange(times, 1, network.firstGate()), due);
  }

  private int[] outputTimes(LutNetwork network) {
    int[] times = clock.arrivals(network);
    return IntStream.range(0, network.outputCount())
        .map(output -> clock.atOutput(network, times, output))
        .toArray();
  }

  public Price price(LutNetwork network) {
    int[] times = outputTimes(network);
    int lateness =
        IntStream.range(0, times.length)
            .map(output -> times[output] - required[output])
            .reduce(0, Math::max);
    return Price.of(
        Bill.asWritten(library, network), Arrays.stream(times).max().orElse(0), lateness);
  }

  /** Why the network may not be the result, if it may not. */
  public Optional<String> objection(LutNetwork network) {
    int[] times = outputTimes(network);
    for (int output = 0; output < times.length; output++) {
      if (times[output] > required[output]) {
        return Optional.of(
            spec.isEmpty()
                ? "a depth of "
                    + limit
                    + " cannot be met; the least depth that this mapper reaches is "
                    + network.depth()
                : "the time "
                    + spec.get().time(required[output])
                    + " cannot be met at "
                    + BadInput.quote(shell.sinks().get(output))
                    + "; the earliest that this mapper reaches there is "
                    + spec.get().time(times[output]));
      }
    }
    return price(network).excess() > 0
        ? Optional.of("the result needs more large LUTs than the library has")
        : Optional.empty();
  }

  /** See {@link Objective#score}. */
  public double score(double cost, double delay) {
    return objective.score(cost, delay);
  }

  /** Whether {@code a} should replace {@code b}. Delay, once gained, is never given back. */
  public boolean isBetter(Price a, Price b) {
    boolean traded =
        objective.trades()
            && objective.leastDelay()
            && a.isAllowed()
            && b.isAllowed()
            && a.delay() < b.delay();
    return traded
        ? score((double) a.cost(), a.delay()) <= score((double) b.cost(), b.delay())
        : precedes(a, b);
  }

  /** As {@link #isBetter}, with less delay taken at any price if the least is wanted. */
  public boolean precedes(Price a, Price b) {
    if (a.excess() != b.excess()) {
      return a.excess() < b.excess();
    }
    if (a.lateness() != b.lateness()) {
      return a.lateness() < b.lateness();
    }
    if (a.delay() != b.delay()
        && (objective.leastDelay() || (spec.isPresent() && a.cost() == b.cost()))) {
      return a.delay() < b.delay();
    }
    if (a.cost() != b.cost()) {
      return a.cost() < b.cost();
    }
    return a.edges() != b.edges() ? a.edges() < b.edges() : a.delay() < b.delay();
  }

  /** A cost as LUTs, or as the library's area, or as supertiles. */
  public double inUsersUnits(long cost) {
    double unit =
        library.ratio() > 0
            ? 0.2 / (library.ratio() + 1)
            : spec.map(LibrarySpec::areaUnit).orElse(1.0);
    return Math.rint((double) cost * unit * 1e4) / 1e4;
  }
}
