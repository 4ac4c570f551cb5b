package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.Metropolis;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.LutLibrary;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The signals that a LUT might read in place of one fanin, the victim. They suffice on the
 * patterns, are in time and are worth their cost, but nothing is proved yet.
 */
final class Proposal {
  private static final int[] NO_HELPER = {};

  /** The most signals that a LUT and its helper may read together. */
  private static final int WIDEST_SPLIT = 10;

  /**
   * How often a LUT and its helper look among all signals, rather than take the victim's fanins.
   */
  private static final double FREE_SPLIT_CHANCE = 0.5;

  /** The smallest LUTs by whose area the network may exceed its best, and still climb. */
  private static final int HIGHEST_CLIMB = 3;

  /** How often a LUT takes in the fanins of one that has other readers too. */
  private static final double COLLAPSE_CHANCE = 0.5;

  private static final int SUITORS = 4;

  /** How often a LUT without a mate is split on its own fanins, for two parts that may find one. */
  private static final double HALVING_CHANCE = 0.5;

  /** A narrower LUT finds a mate as it is. */
  private static final int NARROWEST_HALVED = 4;

  /** The pins' worth of power that counts as more than a drift. */
  private static final double CLEAR_GAIN = 0.5;

  final SupportFinder finder;
  final Pressure pressure;

  private final EditableLuts network;
  private final LutResubstitution.Options options;
  private final @Nullable Mates mates;
  private final @Nullable Switching switching;
  private final Candidates candidates;
  private final Split split;
  private final int splitSize;
  private final int widestSplit;
  private final SplittableRandom random;
  private final IntArrayList support = new IntArrayList();

  private int node;
  private int victim;
  private boolean hurrying;

  /** A single LUT with which the node may then share a block, or 0. */
  private int suitor;

  /** The change in pressure that the signals bring, and the most that this step may. */
  private double change;

  private double allowance;

  Proposal(
      EditableLuts network,
      Patterns patterns,
      PathLimits paths,
      Observability observability,
      @Nullable Mates mates,
      @Nullable Switching switching,
      LutResubstitution.Options options,
      SplittableRandom random) {
    this.network = network;
    this.options = options;
    this.mates = mates;
    this.switching = switching;
    this.random = random;
    pressure =
        new Pressure(network, options.library(), mates, switching, options.manner().edgePrice);
    splitSize = options.library().thriftySize();
    widestSplit = Math.min(WIDEST_SPLIT, 2 * splitSize - 1);
    split = new Split(widestSplit, random);
    candidates = new Candidates(network, pressure, paths, observability, random);
    finder =
        new SupportFinder(
            patterns,
            network.readable,
            Math.max(widestSplit, options.library().k()),
            candidates,
            random);
  }

  /** {@code atAnyCost} is for the latest fanin of a late LUT. */
  void aim(int lut, int fanin, boolean atAnyCost) {
    node = lut;
    victim = fanin;
    hurrying = atAnyCost;
    suitor = 0;
    candidates.aim(node, victim);
  }

  /** What the last search found. */
  int[] signals() {
    return support.toIntArray();
  }

  /** Whether the signals may still be read and suffice, after another thread's edits. */
  boolean stillSuffices() {
    return support
            .intStream()
            .allMatch(signal -> network.isReadable(signal) && candidates.isAllowed(signal))
        && finder.isEnough(support);
  }

  /** Whether it saves area or time at once, rather than drifts. */
  boolean gains() {
    return hurrying
        || support.size() <= 1
        || (switching == null ? pressure.areaChange() < 0 : change < -CLEAR_GAIN);
  }

  /** Whether a function of the signals is still worth it, now that it is known how it switches. */
  boolean pays(Rewiring rewiring) {
    return switching == null || change + switching.change(node, rewiring) <= allowance;
  }

  /**
   * Each further try lets go of more of the present fanins. The one before the first looks for an
   * equal signal.
   */
  boolean findSupport(int tries) {
    int[] fanins = network.functions[node].fanins;
    support.clear();
    for (int fanin : fanins) {
      if (fanin != victim && tries >= 0) {
        support.add(fanin);
      }
    }
    for (int dropped = tries < 2 ? tries : 1 + random.nextInt(fanins.length + 1);
        dropped > 0 && !support.isEmpty();
        dropped--) {
      support.removeInt(random.nextInt(support.size()));
    }
    int kept = support.size();
    int widest = tries < 0 ? 1 : widest();
    if (!finder.complete(support, widest) && !(tries == 0 && absorb(kept, widest))) {
      return false;
    }
    prune(support.size() > kept ? support.size() - 1 : 0);
    return isWorthwhile();
  }

  /** Looks for a support on which the node keeps its mate, or gains one. */
  boolean findShared() {
    if (mates == null || hurrying) {
      return false;
    }
    mates.settle(node);
    boolean single = mates.of(node) == 0;
    boolean found = false;
    for (int tries = single ? SUITORS : 1; tries > 0 && !found; tries--) {
      int other = single ? mates.suitor(node) : mates.of(node);
      found = other != 0 && findBeside(other, single);
    }
    return found;
  }

  /** Looks among the fanins of another LUT, and as few more as the two may have in one block. */
  private boolean findBeside(int other, boolean single) {
    suitor = single ? other : 0;
    int[] fanins = network.functions[other].fanins;
    support.clear();
    for (int fanin : fanins) {
      if (network.isReadable(fanin) && fanin != node && candidates.isAllowed(fanin)) {
        support.add(random.nextInt(support.size() + 1), fanin);
      }
    }
    int most = support.size() + options.sharing().inputs() - fanins.length;
    if (!finder.complete(support, Math.min(most, options.library().k()))) {
      return false;
    }
    prune(support.size());
    return isWorthwhile();
  }

  int suitor() {
    return suitor;
  }

  private boolean isWorthwhile() {
    int[] reads = support.toIntArray();
    if (!network.isInTime(node, reads)) {
      return false;
    }
    double added = pressure.change(node, reads, NO_HELPER, suitor);
    if (switching != null) {
      return isTaken(added);
    }
    boolean parts =
        !options.sharing().isEmpty()
            && pressure.areaChange() > 0
            && random.nextDouble() < options.climb();
    return gains() || ((pressure.areaChange() == 0 || parts) && isTaken(added));
  }

  /** Looks for a support that two LUTs can take. */
  boolean findSplit(long leastArea) {
    if (!options.helpers() || network.vacancy() == 0) {
      return false;
    }
    support.clear();
    support.addElements(0, network.functions[node].fanins);
    if (!halves() && !widenPastVictim(leastArea)) {
      return false;
    }
    prune(support.size());
    int[] signals = support.toIntArray();
    long[] on = new long[Truth.words(signals.length)];
    long[] off = new long[on.length];
    finder.collect(signals, on, off);
    if (signals.length < 3
        || signals.length > widestSplit
        || !split.find(on, off, signals.length, splitSize, tooLateForHelper(signals))) {
      return false;
    }
    int[] helperReads = split.helperReads(signals);
    int[] reads = split.outerReads(signals, network.vacancy());
    network.plan(helperReads);
    return network.isInTime(node, reads)
        && (hurrying
            ? network.arrival(network.vacancy()) < network.arrival(victim)
            : isTaken(pressure.change(node, reads, helperReads, 0)));
  }

  private boolean halves() {
    return mates != null
        && !hurrying
        && mates.of(node) == 0
        && support.size() >= NARROWEST_HALVED
        && random.nextDouble() < HALVING_CHANCE;
  }

  /** Puts any signals in the victim's place, or else its fanins. */
  private boolean widenPastVictim(long leastArea) {
    if (!network.isLut(victim) || !(hurrying || freesVictim() || climbs(leastArea))) {
      return false;
    }
    support.rem(victim);
    int kept = support.size();
    return (random.nextDouble() < FREE_SPLIT_CHANCE && finder.complete(support, widestSplit))
        || takeVictimsFanins(kept) <= widestSplit;
  }

  /** Nothing if the minterms no longer allow the split, or if it turns out to need no helper. */
  @Nullable Rewiring splitFunctions(int[] signals, long[] on, long[] off, boolean inverted) {
    Rewiring rewiring = split.functions(signals, network.vacancy(), on, off, inverted);
    LutFunction helper = rewiring == null ? null : rewiring.helper();
    if (rewiring == null
        || helper == null
        || helper.isWire()
        || !rewiring.function().reads(network.vacancy())) {
      return null;
    }
    network.plan(helper.fanins);
    return rewiring;
  }

  private int tooLateForHelper(int[] signals) {
    int late = 0;
    for (int i = 0; i < signals.length; i++) {
      late |= network.mayBeInTimeByHelper(node, signals[i]) ? 0 : 1 << i;
    }
    return late;
  }

  private boolean climbs(long leastArea) {
    return pressure.area() - leastArea < (long) HIGHEST_CLIMB * options.library().area(2)
        && random.nextDouble() < options.climb();
  }

  /** Drops those of the first so many signals that the others can do without. */
  private void prune(int count) {
    for (int i = count - 1; i >= 0; i--) {
      int spare = support.removeInt(i);
      if (!finder.isEnough(support)) {
        support.add(i, spare);
      }
    }
  }

  private boolean isTaken(double added) {
    change = added;
    allowance = Metropolis.allowance(options.temperature(), random);
    return change <= allowance;
  }

  private boolean freesVictim() {
    return network.isRemovable(victim) && network.fanouts[victim].size() == 1;
  }

  /** Tries the victim's fanins in its place. */
  private boolean absorb(int kept, int widest) {
    return network.isLut(victim)
        && takeVictimsFanins(kept) <= widest
        && (hurrying
            || network.fanouts[victim].size() == 1
            || random.nextDouble() < COLLAPSE_CHANCE);
  }

  /** Adds them to the first so many signals of the support, and returns its size. */
  private int takeVictimsFanins(int kept) {
    support.size(kept);
    for (int signal : network.functions[victim].fanins) {
      if (!support.contains(signal)) {
        support.add(signal);
      }
    }
    return support.size();
  }

  /**
   * The most inputs that the LUT can take for no more area than the step frees, and with no new
   * large LUT.
   */
  private int widest() {
    LutLibrary library = options.library();
    int size = network.functions[node].fanins.length;

    int area = library.area(Math.max(1, size)) + (freesVictim() ? network.saving(victim) : 0);
    area = hurrying ? Math.max(area, library.area(splitSize)) : area;
    int most = library.isLarge(size) ? library.k() : library.smallSize();
    while (size < most && library.area(size + 1) <= area) {
      size++;
    }
    return size;
  }
}
