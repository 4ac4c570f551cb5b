package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.resub.LutResubstitution;
import dev.canopy.internal.logic.resub.Manner;
import dev.canopy.internal.logic.rewrite.Pass;
import dev.canopy.internal.logic.rewrite.PortLevels;
import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Sharing;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The steps that tactics are made of, for one task. Each keeps to the task's library, times and
 * rule, and leaves its trail for the proof. For one thread, although a step may start {@code
 * threads}.
 */
public record Workbench(
    Task task,
    Toolkit tools,
    Limit limit,
    SplittableRandom random,
    int threads,
    Pace pace,
    Trail trail) {
  private static final int BATCH = 4;
  private static final int LEAST_LAP = 200;
  private static final double LAP_PER_LUT = 1.5;

  /** What a lap leaves of the earlier ones in that rate. */
  private static final double LAP_MEMORY = 0.5;

  /** A larger network that has added a LUT seldom comes back down to its best. */
  private static final int LARGEST_CLIMBER = 100;

  private static final double CLIMB = 0.2;

  /** On fewer LUTs, lanes that share a network spoil most of each other's steps. */
  public static final int SMALLEST_SHARED = 1500;

  /** How long the other lanes go on once the first has ended. */
  private static final double LAG_SECONDS = 1e-3;

  /**
   * How work is measured, and what other work brings.
   *
   * @param meter reads core seconds
   * @param rate the gain for work below which it is better to end
   * @param visits how often this logic has been worked on
   * @param earliest the reading of the meter before which it is of no use to end
   * @param end the reading of the meter at which the task has had its share
   */
  public record Pace(
      DoubleSupplier meter, double rate, double visits, double earliest, double end) {
    /** For steps that take their least length. */
    static Pace fixed() {
      return new Pace(() -> 0, Double.POSITIVE_INFINITY, 0, 0, Double.POSITIVE_INFINITY);
    }
  }

  public Workbench(Task task, Toolkit tools, Limit limit, SplittableRandom random, int threads) {
    this(task, tools, limit, random, threads, Pace.fixed(), new Trail());
  }

  /** The same bench with another limit. */
  public Workbench within(Limit other) {
    return new Workbench(task, tools, other, random, threads, pace, trail);
  }

  /** The same bench without the task's times. */
  public Workbench untimed() {
    Task free =
        new Task(
            task.logic(),
            task.library(),
            PortTimes.within(PortTimes.NEVER),
            task.rule(),
            task.cone(),
            task.shared());
    return new Workbench(free, tools, limit, random, threads, Pace.fixed(), trail);
  }

  /** A bench for variants that only become choices, and so leave no trail. It has its own dice. */
  public Workbench aside() {
    return new Workbench(task, tools, limit, random.split(), threads);
  }

  /**
   * Re-expresses LUTs over other signals, and ends with no more area. It takes some steps for each
   * LUT, and goes on for as long as that pays better than other work does.
   */
  public LutNetwork resubstitute(LutNetwork network, double stepsPerLut) {
    return resubstitute(network, stepsPerLut, Manner.BRISK);
  }

  public LutNetwork resubstitute(LutNetwork network, double stepsPerLut, Manner manner) {
    long least = (long) Math.ceil(stepsPerLut * network.gateCount());
    long lap = Math.max(LEAST_LAP, (long) (LAP_PER_LUT * network.gateCount()));
    return led(
        network,
        options(network, manner),
        network.gateCount() > SMALLEST_SHARED ? threads : 1,
        search -> inLaps(search, least, lap));
  }

  /** Resubstitution on so many lanes, for as long as the first of them goes on. */
  LutNetwork led(
      LutNetwork network,
      LutResubstitution.Options options,
      int count,
      Consumer<LutResubstitution> lead) {
    if (count == 1) {
      LutResubstitution search =
          new LutResubstitution(network, task.times(), task.rule(), options, random);
      lead.accept(search);
      return result(search);
    }
    Lanes lanes = Lanes.of(count);
    Lanes.Signal ended = lanes.signal(LAG_SECONDS);
    LutResubstitution.Shared shared =
        new LutResubstitution.Shared(network, task.times(), task.rule(), options, lanes);
    List<SplittableRandom> dice = Stream.generate(random::split).limit(count).toList();
    LutResubstitution[] searches = new LutResubstitution[count];
    lanes.run(
        lane -> {
          searches[lane] = shared.join(dice.get(lane));
          if (lane == 0) {
            lead.accept(searches[0]);
            ended.raise();
          }
          while (lane > 0 && !ended.isRaised() && !limit.isOver()) {
            advance(searches[lane], 1, limit);
          }
        },
        () -> {});
    return result(searches[0]);
  }

  private void inLaps(LutResubstitution search, long least, long lap) {
    double began = pace.meter().getAsDouble();
    double gain = 0;
    double work = 0;
    do {
      long area = search.area();
      advance(search, lap, limit);
      double now = pace.meter().getAsDouble();
      gain = LAP_MEMORY * gain + (double) (area - search.area());
      work = LAP_MEMORY * work + now - began;
      began = now;
    } while (!limit.isOver()
        && began < pace.end()
        && (search.work() < least
            || began < pace.earliest()
            || (gain >= 0.25 && gain > pace.rate() * work)));
  }

  /** Resubstitution on a network that misses the task's times, which also works towards them. */
  public LutNetwork press(LutNetwork network, long steps) {
    return led(network, options(network, Manner.BRISK), 1, search -> advance(search, steps, limit));
  }

  private LutResubstitution.Options options(LutNetwork network, Manner manner) {
    double temperature = tools.temperature() * (0.5 + 4 * random.nextDouble());
    double climb = network.gateCount() <= LARGEST_CLIMBER && random.nextBoolean() ? CLIMB : 0;
    return new LutResubstitution.Options(
        task.library(),
        tools.window(),
        tools.conflicts(),
        temperature,
        tools.uses(Technique.HELPERS),
        climb,
        manner,
        Sharing.NONE,
        Optional.empty());
  }

  static void advance(LutResubstitution search, long steps, Limit limit) {
    for (long end = search.work() + steps; search.work() < end && !limit.isOver(); ) {
      long before = search.work();
      for (int i = 0; i < BATCH; i++) {
        search.advance();
      }
      limit.claim(search.work() - before);
    }
  }

  private LutNetwork result(LutResubstitution search) {
    trail.add(search.edits());
    return search.edits().after(search.edits().count());
  }

  public Decomposition decompose(LutNetwork network) {
    return Decomposition.of(network, tools.structures(), random, trail);
  }

  /** Merges equal gates. */
  public Aig merge(Aig aig) {
    return trail.add(
        aig, tools.sweep(aig, 0, MergeGuard.forMerging(task.rule(), aig.inputs()), limit).merged());
  }

  public PortLevels ports() {
    return new PortLevels(task.times(), task.logic().outputCount(), task.library());
  }

  public Aig rewrite(List<Pass> script, Aig aig) {
    return Pass.apply(
        script,
        aig,
        new Pass.Context(
            tools.structures(), task.library().thriftySize(), ports(), random, limit::isOver),
        trail);
  }

  /** The variants of a graph by several scripts, side by side. */
  public List<Aig> variants(List<List<Pass>> scripts, Aig aig) {
    List<Workbench> benches = scripts.stream().map(script -> aside()).toList();
    return Lanes.map(
        IntStream.range(0, scripts.size()).boxed().toList(),
        threads,
        i -> benches.get(i).rewrite(scripts.get(i), aig));
  }

  /**
   * Covers a base and its variants by the search, with LUTs of up to {@code k} inputs; nothing if
   * the times cannot be met.
   */
  public Optional<LutNetwork> cover(Decomposition base, List<Aig> variants, int k) {
    return ChoiceGraph.of(base, variants, task.library().upTo(k), this)
        .flatMap(graph -> graph.search(task.times()));
  }

  /** Whether the judge admits a network that this bench has made from {@code before}. */
  public boolean proves(String author, Network before, LutNetwork after) {
    return tools
        .judge()
        .admitted(author, before, after, trail, task.rule(), threads)
        .filter(after::equals)
        .isPresent();
  }
}
