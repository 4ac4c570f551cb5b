package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.rules.Restoration;
import dev.canopy.internal.targets.Bill;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The best netlist, which workers improve region by region. Any thread may call any method.
 *
 * <p>A worker holds the monitor only while a region is cut or put back, never while it works on one
 * or proves it. The caller proves a replacement's function; its loops, timing and cost are checked
 * here, against the netlist as it is by then.
 */
public final class LiveNetlist {
  /** One region in so many may start at a LUT that promises nothing by itself. */
  private static final int ANY_SEED_PERIOD = 32;

  private static final int CONE_TRIES = 4;

  private final Target target;
  private final KeptLuts kept;
  private Board board;

  /** LUTs put in since the levels were last made tight. */
  private long churn;

  private volatile long cost;
  private volatile int luts;
  private final AtomicLong version = new AtomicLong();

  /** {@code start} must be allowed by the target. */
  public LiveNetlist(LutNetwork start, Target target) {
    this(start, target, KeptLuts.NONE);
  }

  /** The same, in which no region has the {@code kept} LUTs. */
  public LiveNetlist(LutNetwork start, Target target, KeptLuts kept) {
    this.kept = kept;
    this.target = target;
    board = boardOf(start);
    publish();
  }

  private Board boardOf(LutNetwork network) {
    return new Board(
        network,
        target,
        target.wantsLeastDelay() ? target.price(network).delay() : PortTimes.NEVER,
        kept);
  }

  private void publish() {
    cost = board.graph.bill.cost();
    luts = board.graph.bill.luts();
    version.incrementAndGet();
  }

  /**
   * A snapshot also merges equal LUTs, and so may cost less. Under a library it can cost a little
   * more, where an output comes to need the copy of a larger LUT.
   */
  public long cost() {
    return cost;
  }

  public int luts() {
    return luts;
  }

  /** Changes with each replacement. */
  public long version() {
    return version.get();
  }

  public LutNetwork snapshot() {
    Supplier<LutNetwork> frozen;
    synchronized (this) {
      frozen = board.graph.snapshot();
    }
    return frozen.get();
  }

  /** All the logic, for a worker that claims none of it and will call {@link #offerWhole}. */
  public Task whole(SplittableRandom random) {
    return taskFor(snapshot(), random);
  }

  /** The task of improving another netlist of this design within the present delay. */
  public Task taskFor(LutNetwork network, SplittableRandom random) {
    int delay;
    synchronized (this) {
      delay = board.delay;
    }
    double share = target.timing().arcs().isEmpty() ? 0 : random.nextDouble();
    return Task.whole(network, target, target.timesAround(network, delay, delay, share));
  }

  /**
   * Takes a region of about this size, or several with the very same logic; none if other workers
   * hold nearly all LUTs.
   */
  public synchronized List<Region> take(
      int size, boolean uniform, double exploration, SplittableRandom random) {
    IntPredicate seeds =
        random.nextInt(ANY_SEED_PERIOD) == 0 ? board.growth::isFree : board.growth::isPromising;
    int seed = board.prospects.choose(seeds, uniform, exploration, random);
    seed =
        seed != 0
            ? seed
            : board.prospects.choose(board.growth::isFree, uniform, exploration, random);
    if (seed == 0) {
      return List.of();
    }
    List<Region> repeats = Repeats.around(board, seed, size, random);
    return repeats.isEmpty()
        ? List.of(
            board.cut(board.growth.around(seed, size, random).toIntArray(), random.nextDouble()))
        : repeats;
  }

  /** Marks some LUTs of the network that it began with, before any has changed. */
  public synchronized void mark(LutNetwork start, BitSet luts) {
    luts.stream().forEach(lut -> board.marked.set(lut - start.firstGate() + board.graph.firstLut));
  }

  /**
   * Takes a region that grows from a marked LUT, if one is free. What replaces marked LUTs is
   * marked too.
   */
  public synchronized Optional<Region> takeMarked(int size, SplittableRandom random) {
    int[] seeds = board.marked.stream().filter(board.growth::isFree).toArray();
    return seeds.length == 0
        ? Optional.empty()
        : Optional.of(
            board.cut(
                board.growth.around(seeds[random.nextInt(seeds.length)], size, random).toIntArray(),
                random.nextDouble()));
  }

  /** Takes a large cone that has not been taken before, if a few tries find one. */
  public synchronized Optional<Region> takeCone(SplittableRandom random) {
    Optional<Region> cone = Optional.empty();
    for (int tries = 0; tries < CONE_TRIES && cone.isEmpty(); tries++) {
      int seed = board.prospects.choose(board.growth::isPromising, true, 0, random);
      cone = seed == 0 ? cone : board.cones.above(seed);
    }
    return cone;
  }

  /** Takes all free LUTs. */
  public synchronized Region takeFree() {
    return board.cut(
        IntStream.range(0, board.graph.capacity).filter(board.growth::isFree).toArray(), 0);
  }

  /** Takes the free LUTs that have less than this much slack. */
  public synchronized Region takeCritical(int slack) {
    return board.cut(critical(slack).toArray(), 0);
  }

  /** How many LUTs {@link #takeCritical} would take. */
  public synchronized long countCritical(int slack) {
    return critical(slack).count();
  }

  private IntStream critical(int slack) {
    LiveTiming timing = board.timing;
    return IntStream.range(0, board.graph.capacity)
        .filter(
            node ->
                board.growth.isFree(node) && timing.required[node] - timing.arrival[node] < slack);
  }

  /** How often the region's logic has been worked on. */
  public synchronized double visits(Region region) {
    return region.board.prospects.visits(region.luts);
  }

  /**
   * Returns a region, with a proved replacement if there is one.
   *
   * @param yield the gain for work that the visit claims, over the run's recent one
   * @return by how much the netlist's cost fell; -1 if the replacement was not taken
   */
  public synchronized long giveBack(Region region, Optional<LutNetwork> replacement, double yield) {
    if (!region.board.equals(board)) {
      return -1;
    }
    if (replacement.isEmpty() || !fits(region, replacement.get())) {
      board.prospects.visit(region.luts, region.luts, 0);
      board.release(region);
      publishIfChanged();
      return -1;
    }
    long before = cost;
    boolean marked = Arrays.stream(region.luts).anyMatch(board.marked::get);
    int[] made = board.replace(region, replacement.get());
    Arrays.stream(made).forEach(lut -> board.marked.set(lut, marked));
    board.prospects.visit(region.luts, made, yield);
    churn += region.luts.length;
    // Once in as many LUTs as the design has, so that it adds a constant to the cost of each.
    if (churn >= board.graph.luts()) {
      churn = 0;
      board.timing.refresh();
      board.twins.recolour();
      if (board.delay != PortTimes.NEVER && target.delayLimit(board.timing.delay()) < board.delay) {
        board = boardOf(board.graph.snapshot().get());
      }
    }
    publish();
    return Math.max(0, before - cost);
  }

  private void publishIfChanged() {
    if (board.graph.bill.cost() != cost) {
      publish();
    }
  }

  private boolean fits(Region region, LutNetwork replacement) {
    Bill bill = board.billWith(region, replacement);
    return bill.cost() <= cost
        && bill.excess() == 0
        && region.task().allows(replacement)
        && board.hasRoomFor(region, replacement)
        && board.closesNoLoop(region, replacement);
  }

  /**
   * The netlist with a proved replacement of any cost; for a caller that has this object to itself.
   */
  public synchronized Optional<LutNetwork> with(Region region, LutNetwork replacement) {
    if (!board.hasRoomFor(region, replacement) || !board.closesNoLoop(region, replacement)) {
      return Optional.empty();
    }
    board.replace(region, replacement);
    return Optional.of(snapshot());
  }

  /**
   * Takes a proved netlist if it is better, or as good while no region is out. Regions that are out
   * are then lost.
   *
   * @return by how much the cost fell, which a faster netlist counts as 0; -1 if it was not taken
   */
  public long offerWhole(LutNetwork found) {
    LutNetwork network = target.restored(found).map(Restoration.Restored::network).orElse(found);
    Price price = target.price(network);
    synchronized (this) {
      boolean timed = board.delay != PortTimes.NEVER;
      boolean wanted =
          (timed && price.delay() != board.delay)
              ? target.isBetter(price, new Price(luts, 0, 0, 0, cost, board.delay, 0, 0))
              : price.cost() < cost || (price.cost() == cost && board.out.isEmpty());
      if (!price.isAllowed() || !wanted) {
        return -1;
      }
      long before = cost;
      board = boardOf(network);
      publish();
      return Math.max(0, before - cost);
    }
  }
}
