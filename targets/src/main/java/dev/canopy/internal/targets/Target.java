package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.rules.Restoration;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntList;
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
  private static final double HIGH_PRICE = 5;

  private final Optional<LibrarySpec> spec;
  private final LutLibrary library;
  private final Objective objective;
  private final Shell shell;
  private final CellPaths paths;
  private final PathRule rule;
  private final HardwareRules rules;
  private final Restoration restoration;
  private final TimingAnalysis timing;
  private final int limit;
  private final int period;
  private final int[] arrivals;
  private final int[] required;
  private final boolean hasDeadlines;
  private final Cost cost;
  private final int k;
  private final boolean synchronousPorts;

  /** {@code k} counts only without a library. */
  public Target(
      int k, Optional<LibrarySpec> spec, Objective objective, Design design, CellPaths paths) {
    this(k, spec, Cost.AREA, objective, HardwareRules.of(design), false, paths);
  }

  /** The library only estimates any cost but that of its own area. */
  public Target(
      int k,
      Optional<LibrarySpec> spec,
      Cost cost,
      Objective objective,
      HardwareRules rules,
      boolean synchronousPorts,
      CellPaths paths) {
    Design design = rules.design();
    this.rules = rules;
    this.cost = cost;
    this.k = k;
    this.synchronousPorts = synchronousPorts;
    this.spec = spec;
    this.objective = objective;
    this.paths = paths;
    shell = design.shell();
    library = spec.map(LibrarySpec::library).orElseGet(() -> LutLibrary.plain(k));
    rule = paths.rule().and(rules.rule(synchronousPorts));
    // A function that a block builds from several LUTs could glitch.
    restoration =
        new Restoration(
            rules,
            packer().map(own -> own.block().widestLut()).orElse(library.smallSize()),
            library::area);
    limit = Double.isInfinite(objective.limit()) ? PortTimes.NEVER : units(objective.limit());
    period = units(objective.period());
    arrivals =
        spec.map(given -> given.arrivalsOf(shell)).orElseGet(() -> new int[shell.sources().size()]);
    int[] due = spec.map(given -> given.requiredOf(shell)).orElse(new int[0]);
    required =
        IntStream.range(0, shell.sinks().size())
            .map(output -> output < due.length ? Math.min(due[output], limit) : limit)
            .toArray();
    hasDeadlines = Arrays.stream(required).anyMatch(time -> time != PortTimes.NEVER);
    timing =
        new TimingAnalysis(
            library,
            arrivals,
            IntStream.range(0, required.length)
                .map(spec.map(LibrarySpec::around).orElse(Surroundings.NONE)::setup)
                .toArray(),
            spec.map(given -> arcs(given, design.logic(), paths)).orElse(List.of()));
  }

  /** The same design and cost, for another objective. */
  public Target with(Objective other) {
    return new Target(k, spec, cost, other, rules, synchronousPorts, paths);
  }

  /** The same design, for other LUTs, another cost and another objective. */
  public Target with(Optional<LibrarySpec> luts, Cost otherCost, Objective other) {
    return new Target(k, luts, otherCost, other, rules, synchronousPorts, paths);
  }

  public Objective objective() {
    return objective;
  }

  public Cost cost() {
    return cost;
  }

  private int units(double time) {
    return spec.map(given -> given.units(time)).orElse((int) Math.min(PortTimes.LOOSE, time));
  }

  /**
   * A path on a loop of timed paths in the given design has no arrival time, so it stays untimed.
   */
  private static List<TimingAnalysis.Arc> arcs(LibrarySpec spec, Network logic, CellPaths paths) {
    List<TimingAnalysis.Arc> arcs = new ArrayList<>(spec.around().arcs());
    for (CellPaths.Passage passage : paths.passages()) {
      for (int pin = 0; pin < passage.ports().size(); pin++) {
        int sink = passage.sinks().getInt(pin);
        spec.cellDelay(passage.model(), passage.ports().get(pin))
            .ifPresent(
                delay ->
                    passage
                        .sources()
                        .intStream()
                        .forEach(source -> arcs.add(new TimingAnalysis.Arc(sink, source, delay))));
      }
    }
    if (!arcs.isEmpty()) {
      BiPredicate<Integer, Integer> onLoop =
          Loops.onLoop(
              logic,
              new CellPaths(
                  arcs.stream()
                      .map(
                          arc ->
                              new CellPaths.Passage(
                                  IntList.of(arc.sink()), IntList.of(arc.source()), "", List.of()))
                      .toList()));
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

  /** They go by the ports of the whole logic, and are not part of {@link #library}. */
  public CarryLuts carryLuts() {
    return spec.map(given -> given.around().carryLuts()).orElse(CarryLuts.NONE);
  }

  public CellPaths paths() {
    return paths;
  }

  public PathRule rule() {
    return rule;
  }

  public HardwareRules rules() {
    return rules;
  }

  /** What must stand for a netlist whose sensitive logic is not as drawn; nothing for any other. */
  public Optional<Restoration.Restored> restored(LutNetwork network) {
    return restoration.of(network);
  }

  public TimingAnalysis timing() {
    return timing;
  }

  public boolean wantsLeastDelay() {
    return objective.leastDelay();
  }

  /** Whether less delay is taken only at its price. */
  public boolean trades() {
    return objective.trades() && objective.leastDelay();
  }

  /** Whether a netlist that is faster than this one would be the better for it. */
  public boolean wantsLessDelay(Price price) {
    return objective.leastDelay() && price.delay() > period;
  }

  /** Whether delay is worth so much area that long searches for a little less of it pay. */
  public boolean prizesDelay() {
    return objective.leastDelay() && objective.delayPrice() >= HIGH_PRICE;
  }

  /** Whether any output is due by some time. */
  public boolean isTimed() {
    return objective.leastDelay() || hasDeadlines;
  }

  /** The limit for covers of a graph that cannot be mapped to less delay than {@code least}. */
  public int delayLimit(int least) {
    return Math.max(objective.leastDelay() ? period : limit, least);
  }

  /** The limit for a netlist that is to replace this one. */
  public int delayToKeep(LutNetwork network) {
    return isTimed() ? delayLimit(delay(network)) : PortTimes.NEVER;
  }

  /** The user's times, with every output also due by {@code delay}. They leave the cells aside. */
  public PortTimes times(int delay) {
    if (spec.isEmpty()) {
      return PortTimes.within(Math.min(delay, limit));
    }
    int[] due = new int[required.length];
    Arrays.setAll(
        due,
        output ->
            hasDeadlines
                ? Math.min(required[output], PortTimes.LOOSE) - timing.setup(output)
                : PortTimes.NEVER);
    return PortTimes.of(arrivals, due).withSetups(timing::setup).capped(delay);
  }

  /**
   * As {@link #times}, for a mapper that sees no cells: each timed one answers when it does in this
   * network.
   */
  public PortTimes timesAround(LutNetwork network, int delay) {
    return timesAround(network, delay, delay, 0);
  }

  /**
   * The same, with the timed cells moved. Of what a path through one has to spare against {@code
   * aim}, or lacks, the logic before the cell gets the part {@code share}.
   */
  public PortTimes timesAround(LutNetwork network, int delay, int aim, double share) {
    if (timing.arcs().isEmpty() || !isTimed()) {
      return times(delay);
    }
    int[] times = timing.arrivals(network);
    int[] latest =
        share == 0 ? times : timing.required(network, times, times(Math.min(aim, PortTimes.LOOSE)));
    int[] sources = Arrays.copyOfRange(times, 1, network.firstGate());
    int[] due =
        IntStream.range(0, required.length)
            .map(times(Math.min(delay, PortTimes.LOOSE))::required)
            .toArray();
    for (TimingAnalysis.Arc arc : timing.arcs()) {
      int node = arc.source() + 1;
      sources[arc.source()] =
          Math.max(0, times[node] + (int) Math.floor(share * (latest[node] - times[node])));
      due[arc.sink()] = Math.min(due[arc.sink()], sources[arc.source()] - arc.delay());
    }
    return PortTimes.of(sources, due).withSetups(timing::setup);
  }

  /** The true delay, which a {@link Price} never puts below the period. */
  public int delay(LutNetwork network) {
    return Arrays.stream(outputTimes(network)).max().orElse(0);
  }

  /** How much later each node could be, for the same delay and the user's times. */
  public int[] slacks(LutNetwork network) {
    int[] times = timing.arrivals(network);
    int[] slacks = timing.required(network, times, times(delay(network)));
    Arrays.setAll(slacks, node -> slacks[node] - times[node]);
    return slacks;
  }

  int[] outputTimes(LutNetwork network) {
    int[] times = timing.arrivals(network);
    return IntStream.range(0, network.outputCount())
        .map(output -> timing.atOutput(network, times, output) + timing.setup(output))
        .toArray();
  }

  public Optional<Packer> packer() {
    return cost instanceof Packer packer ? Optional.of(packer) : Optional.empty();
  }

  /** The design as it is written: in blocks, if there are any. */
  public MappedDesign packed(MappedDesign design) {
    return packer().map(own -> design.packed(own.pack(design, this))).orElse(design);
  }

  Packing packing(Packer own, LutNetwork network) {
    return own.pack(MappedDesign.of(shell, List.of(), network, literal -> -1), this);
  }

  public Price price(LutNetwork network) {
    Step.NODE.spend(5L * network.size());
    return cost.price(this, network);
  }

  Price priceOfBlocks(Packer packer, LutNetwork network) {
    return packer.block().price(packing(packer, network), shell, period, limit);
  }

  /** Its price by the library, whatever the cost. */
  public Price priceOfLuts(LutNetwork network) {
    int[] times = outputTimes(network);
    int lateness =
        IntStream.range(0, times.length)
            .map(output -> times[output] - required[output])
            .reduce(0, Math::max);
    return Price.of(
        Bill.asWritten(library.withCarryLuts(carryLuts()), network),
        Arrays.stream(times).reduce(period, Math::max),
        lateness);
  }

  /** Its figures in the user's terms. */
  public Readout readout() {
    return new Readout(this, shell, limit, period, required);
  }

  /** See {@link Objective#score}. */
  public double score(double cost, double delay) {
    return objective.score(cost, delay);
  }

  /** What a step from one price to another is worth, in units of cost; 0 if it is worth nothing. */
  public double gain(Price before, Price after) {
    double faster = objective.leastDelay() ? score(1, before.delay()) - score(1, after.delay()) : 0;
    return Math.max(0, (double) (before.cost() - after.cost()) + (double) before.cost() * faster);
  }

  /** Whether {@code a} should replace {@code b}. Delay, once gained, is never given back. */
  public boolean isBetter(Price a, Price b) {
    return isBetter(a, b, 1);
  }

  /** The same, if delay is worth only this part of its price. */
  public boolean isBetter(Price a, Price b, double part) {
    boolean traded = trades() && a.isAllowed() && b.isAllowed() && a.delay() < b.delay();
    return traded
        ? score((double) a.cost(), StrictMath.pow(a.delay(), part))
            <= score((double) b.cost(), StrictMath.pow(b.delay(), part))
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
}
