package dev.canopy.internal.rollout;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.LutLibrary;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * One worker's private cover, with reference counts, timing and an undo log. Changes since the last
 * {@link #keep} or {@link #undo()} are pending. For one thread only.
 */
public final class WorkingCover {
  final Problem problem;

  /** Each LUT root's cut mask; 0 for every other node. */
  final long[] chosen;

  /** How many LUTs read each node. Outputs are not counted. */
  final int[] references;

  final Timing timing;

  private final CutSet cuts;
  private final Changes pending = new Changes();
  private final IntArrayList orphans = new IntArrayList();
  private final LutLibrary library;
  private int luts;
  private int large;
  private long area;
  private int edges;

  public WorkingCover(Problem problem, long[] masks) {
    this.problem = problem;
    cuts = problem.cuts;
    library = cuts.library();
    chosen = new long[masks.length];
    references = new int[masks.length];
    Step.NODE.spend(2L * masks.length);
    for (int node = problem.firstGate; node < masks.length; node++) {
      write(node, masks[node]);
    }
    timing = new Timing(problem, chosen, references);
  }

  public CutSet cuts() {
    return cuts;
  }

  public int luts() {
    return luts;
  }

  /** What the search minimises: the LUTs, or what the library makes of them. */
  public int cost() {
    return library.isPlain() ? luts : Math.toIntExact(library.cost(area, luts, large));
  }

  int large() {
    return large;
  }

  long area() {
    return area;
  }

  public int edges() {
    return edges;
  }

  public long mask(int node) {
    return chosen[node];
  }

  public boolean isBoundary(int node) {
    return chosen[node] != 0;
  }

  public Cover toCover() {
    return cuts.cover(chosen);
  }

  public Changes pending() {
    return pending;
  }

  private void write(int node, long mask) {
    long old = chosen[node];
    for (long rest = mask & ~old; rest != 0; rest &= rest - 1) {
      references[cuts.leaf(node, rest)]++;
    }
    for (long rest = old & ~mask; rest != 0; rest &= rest - 1) {
      references[cuts.leaf(node, rest)]--;
    }
    luts += (mask != 0 ? 1 : 0) - (old != 0 ? 1 : 0);
    edges += Long.bitCount(mask) - Long.bitCount(old);
    chosen[node] = mask;
    if (!library.isPlain()) {
      area += (long) problem.copies[node] * (cuts.area(node, mask) - cuts.area(node, old));
      large +=
          problem.copies[node]
              * ((library.isLarge(Long.bitCount(mask)) ? 1 : 0)
                  - (library.isLarge(Long.bitCount(old)) ? 1 : 0));
    }
  }

  /** Gives a node a cut whose leaves are all LUTs or inputs. */
  void choose(int node, long mask, int deadline) {
    pending.add(node, chosen[node], mask);
    write(node, mask);
    timing.set(node, timing.arrivalOf(node, mask), deadline);
  }

  /** Removes the LUTs that nothing reads, from a node down. {@code held} stays. */
  void sweep(int from, int held) {
    orphans.push(from);
    while (!orphans.isEmpty()) {
      int node = orphans.popInt();
      long mask = chosen[node];
      if (mask != 0 && references[node] == 0 && !problem.isOutput[node] && node != held) {
        pending.add(node, mask, 0);
        write(node, 0);
        timing.set(node, Math.max(Timing.ABSENT, timing.arrival[node]), timing.required[node]);
        for (long rest = mask; rest != 0; rest &= rest - 1) {
          orphans.push(cuts.leaf(node, rest));
        }
      }
    }
  }

  /** Sweeps below every pending change from {@code first} on. */
  void sweepChanges(int first, int held) {
    int end = pending.size();
    for (int i = first; i < end; i++) {
      int node = pending.node(i);
      sweep(node, held);
      for (long rest = pending.before(i) & ~chosen[node]; rest != 0; rest &= rest - 1) {
        sweep(cuts.leaf(node, rest), held);
      }
    }
  }

  /**
   * Makes the pending changes final if they meet the depth limit and that on large LUTs; otherwise
   * undoes them.
   */
  public boolean keep(Changes journal) {
    if (large > library.mostLarge() || !timing.update(pending, false)) {
      undo();
      return false;
    }
    journal.addAll(pending);
    commit();
    return true;
  }

  private void commit() {
    pending.truncate(0);
    timing.keep();
  }

  public void undo() {
    for (int i = pending.size() - 1; i >= 0; i--) {
      write(pending.node(i), pending.before(i));
    }
    pending.truncate(0);
    timing.undo();
  }

  /**
   * Applies changes that were made to a slightly different cover, and leaves them pending. Returns
   * false, with nothing pending, if they no longer fit. LUTs that they leave unused are swept.
   */
  public boolean tryApply(Changes changes, int from, int to) {
    boolean fits = true;
    for (int i = from; i < to && fits; i++) {
      fits = chosen[changes.node(i)] == changes.before(i);
      place(changes.node(i), changes.after(i));
    }
    for (int i = from; i < to && fits; i++) {
      int node = changes.node(i);
      fits = chosen[node] != 0 || references[node] == 0;
      for (long rest = chosen[node]; rest != 0 && fits; rest &= rest - 1) {
        int leaf = cuts.leaf(node, rest);
        fits = leaf < problem.firstGate || chosen[leaf] != 0;
      }
    }
    if (fits) {
      sweepChanges(0, 0);
    } else {
      undo();
    }
    return fits;
  }

  /**
   * Applies changes that are known to give a valid cover within the limit, forwards or backwards.
   */
  public void force(Changes changes, boolean backwards) {
    for (int i = 0; i < changes.size(); i++) {
      int index = backwards ? changes.size() - 1 - i : i;
      place(changes.node(index), backwards ? changes.before(index) : changes.after(index));
    }
    timing.update(pending, true);
    commit();
  }

  /** Sets a cut and leaves a new LUT's times for the next update to work out. */
  private void place(int node, long mask) {
    if (mask == 0) {
      timing.set(node, Timing.ABSENT, timing.required[node]);
    } else if (chosen[node] == 0) {
      timing.set(node, 0, problem.deadlines[node]);
    }
    pending.add(node, chosen[node], mask);
    write(node, mask);
  }

  /** Makes all times exact, at a cost that follows the circuit's size. */
  public void refreshTiming() {
    timing.recompute();
  }
}
