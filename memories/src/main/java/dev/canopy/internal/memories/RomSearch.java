package dev.canopy.internal.memories;

import dev.canopy.internal.logic.Metropolis;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.targets.Memory;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * Searches over all arrays together. It rates the cuts of each seed as SMAP does, and fills the
 * arrays greedily. It then anneals: a step empties some arrays and fills them anew, on inputs from
 * a seed, from another array, or near their own.
 */
final class RomSearch {
  /** The most of the budget that goes to the seeds. */
  private static final double SEED_SHARE = 0.4;

  /** The first temperature, as a part of what an average array saves. */
  private static final double HEAT = 0.04;

  /** How often a step takes several arrays for the same inputs, as SMAP's super-arrays do. */
  private static final double BLOCKING = 0.15;

  /** How often an array's inputs stay near its own. */
  private static final double STAYING = 0.5;

  private record Seed(IntList inputs, int gain) {}

  private final Filling filling;
  private final SeedCuts cuts;
  private final int[] gates;
  private final int count;
  private final Pace pace;
  private final SplittableRandom random;
  private final List<Seed> seeds = new ArrayList<>();
  private List<Rom> best = List.of();
  private int least;
  private long steps;

  RomSearch(
      Frames frames,
      Filling filling,
      Memory memory,
      int count,
      Pace pace,
      SplittableRandom random) {
    this.filling = filling;
    this.count = count;
    this.pace = pace;
    this.random = random;
    cuts = new SeedCuts(frames, memory);
    gates =
        IntStream.range(0, frames.graph.size())
            .filter(gate -> frames.kinds.getInt(gate) != Frames.NO_KIND)
            .toArray();
    least = filling.cost();
  }

  long steps() {
    return steps;
  }

  /** Leaves the best arrays in the filling. */
  void run() {
    int empty = filling.cost();
    rateSeeds();
    fillGreedily();
    double began = pace.done(steps);
    for (double done = began; done < 1 && !seeds.isEmpty(); done = pace.done(++steps)) {
      double saved = (double) (empty - least) / Math.max(1, best.size());
      step(HEAT * Math.max(1, saved) * (1 - done) / (1 - began));
    }
    List.copyOf(filling.roms).forEach(filling::remove);
    best.forEach(filling::add);
    dropIdle();
  }

  private void rateSeeds() {
    IntArrays.shuffle(gates, new Random(random.nextLong()));
    Set<IntList> seen = new HashSet<>();
    filling.retime();
    double began = pace.done(steps);
    for (int i = 0;
        i < gates.length && pace.done(steps) < began + SEED_SHARE * (1 - began);
        i++, steps++) {
      for (IntList inputs : cuts.of(gates[i], random)) {
        if (seen.add(inputs)) {
          seeds.add(new Seed(inputs, gain(filling.propose(inputs, 1, false))));
        }
      }
    }
    seeds.sort(Comparator.comparingInt(Seed::gain).reversed());
  }

  private int gain(List<Rom> roms) {
    int before = filling.cost();
    roms.forEach(filling::add);
    int gain = before - filling.cost();
    roms.forEach(filling::remove);
    return gain;
  }

  /** A seed is rated anew only when its last rating leads. */
  private void fillGreedily() {
    PriorityQueue<Seed> queue = new PriorityQueue<>(Comparator.comparingInt(Seed::gain).reversed());
    queue.addAll(seeds);
    while (filling.roms.size() < count
        && !queue.isEmpty()
        && queue.element().gain() > 0
        && (best.isEmpty() || pace.done(++steps) < 1)) {
      IntList inputs = queue.remove().inputs();
      List<Rom> made = filling.propose(inputs, 1, false);
      int gain = gain(made);
      boolean leads = gain > 0 && (queue.isEmpty() || gain >= queue.element().gain());
      if (!leads || replace(List.of(), made, filling.cost() - 1)) {
        queue.add(new Seed(inputs, gain));
      }
      if (leads) {
        filling.retime();
      }
    }
  }

  private void step(double temperature) {
    int before = filling.cost();
    int arrays =
        random.nextDouble() < BLOCKING
            ? 1 + random.nextInt(Math.min(count, filling.roms.size() + 2))
            : 1;
    boolean stays = !filling.roms.isEmpty() && random.nextDouble() < STAYING;
    List<Rom> removed = new ArrayList<>();
    IntList inputs;
    if (stays) {
      Rom own = anyRom();
      inputs = filling.near(own.inputs());
      // Now and then the array stays, and another joins it.
      if (count == 1 || random.nextInt(4) > 0) {
        removed.add(own);
        filling.remove(own);
      }
    } else {
      inputs = seeds.get((int) (seeds.size() * StrictMath.pow(random.nextDouble(), 4))).inputs();
      inputs = random.nextBoolean() ? inputs : filling.near(inputs);
    }
    while (filling.roms.size() > count - arrays) {
      Rom victim = victim(inputs, arrays > 1);
      removed.add(victim);
      filling.remove(victim);
    }
    filling.retime();
    replace(
        removed,
        filling.propose(inputs, arrays, random.nextBoolean()),
        before + Metropolis.allowance(temperature, 1 - random.nextDouble()));
  }

  private Rom anyRom() {
    return filling.roms.get(random.nextInt(filling.roms.size()));
  }

  /**
   * The better of two to empty: for a block that with more of its inputs, and else that of less
   * use.
   */
  private Rom victim(IntList inputs, boolean forBlock) {
    ToIntFunction<Rom> worth =
        rom -> {
          if (forBlock) {
            return (int) -rom.inputs().intStream().filter(inputs::contains).count();
          }
          filling.remove(rom);
          int without = filling.cost();
          filling.add(rom);
          return without;
        };
    Rom a = anyRom();
    Rom b = anyRom();
    return a.equals(b) || worth.applyAsInt(a) <= worth.applyAsInt(b) ? a : b;
  }

  /**
   * Adds arrays in the place of some that were removed, if that is allowed and costs at most so
   * much.
   */
  private boolean replace(List<Rom> removed, List<Rom> made, double most) {
    made.forEach(filling::add);
    if (filling.cost() > most || !(made.equals(removed) || filling.isAllowed())) {
      made.forEach(filling::remove);
      removed.forEach(filling::add);
      return false;
    }
    if (filling.cost() < least || (filling.cost() == least && filling.roms.size() < best.size())) {
      least = filling.cost();
      best = List.copyOf(filling.roms);
    }
    return true;
  }

  private void dropIdle() {
    for (Rom rom : best) {
      int before = filling.cost();
      filling.remove(rom);
      if (filling.cost() > before || !filling.isAllowed()) {
        filling.add(rom);
      }
    }
  }
}
