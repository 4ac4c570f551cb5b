package dev.canopy.internal.clusters;

import dev.canopy.internal.logic.Metropolis;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Anneals the levels of elements so that few are needed twice.
 *
 * <p>An element that no other on its level reads is a root. It must share a cluster with its cone,
 * which is all that it reads on that level; all else arrives in time from any cluster. Cones that
 * overlap lie in one piece if they fit a cluster, and otherwise each has copies. For one thread.
 */
final class Pieces {
  /** A step moves at most so many elements, and places at most so many roots again. */
  private static final int MOST_MOVED = 8;

  private static final int MOST_ROOTS = 48;
  private static final int[] SHIFTS = {-1, -1, 0, 1, 1};
  private static final int MOST_HOSTS = 12;

  /**
   * What it costs, against one copy, that an element is bound to others: small pieces pack better.
   */
  private static final double BOND = 0.1;

  private static final double HOTTEST = 0.35;
  private static final double COLDEST = 0.04;

  private static final class Piece {
    /** The cones of its roots, one after the other. */
    final IntArrayList members = new IntArrayList();

    double cost;
  }

  /** A root's entry into a piece, or its leaving. */
  private record Change(int root, Piece piece, IntArrayList cone, boolean entered) {}

  private final Elements elements;
  private final SplittableRandom random;
  private final int[] least;
  private final int[] levels;
  private final int depth;
  private final @Nullable Change[] entries;

  /** For each element, the piece of each cone that holds it. */
  private final List<List<Piece>> hosts;

  private final List<Change> journal = new ArrayList<>();
  private final IntArrayList moved = new IntArrayList();
  private final IntArrayList affected = new IntArrayList();
  private final IntArrayList trial = new IntArrayList();
  private double cost;

  /** {@code depth} is no less than the highest of the least levels. */
  Pieces(Elements elements, int[] least, int depth, SplittableRandom random) {
    this.elements = elements;
    this.least = least;
    this.depth = depth;
    this.random = random;
    levels = Labels.latest(elements, least, depth);
    entries = new Change[elements.end];
    hosts = Stream.<List<Piece>>generate(() -> new ArrayList<>(1)).limit(elements.end).toList();
    for (int element = elements.first; element < elements.end; element++) {
      if (isRoot(element) && !place(element)) {
        throw new IllegalStateException("a labelled cone does not fit a cluster");
      }
    }
  }

  /** The elements of each piece. */
  List<int[]> all() {
    return Arrays.stream(entries)
        .filter(Objects::nonNull)
        .map(Change::piece)
        .distinct()
        .map(piece -> piece.members.intStream().distinct().toArray())
        .toList();
  }

  /** Moves an element by a level or by none, at a {@code heat} from 1 to 0. */
  void step(double heat) {
    int element = elements.first + random.nextInt(elements.count());
    int shift = SHIFTS[random.nextInt(SHIFTS.length)];
    if (!collectMoved(element, shift)
        || !collectAffected(levels[element], levels[element] + shift)) {
      return;
    }
    double before = cost;
    journal.clear();
    affected.forEach(this::remove);
    moved.forEach(own -> levels[own] += shift);
    boolean placed = true;
    for (int i = 0, turn = random.nextInt(affected.size()); i < affected.size() && placed; i++) {
      int own = affected.getInt((i + turn) % affected.size());
      placed = !isRoot(own) || place(own);
    }
    // A root that leaves may take with it what the others in its piece read within it.
    for (int i = 0; i < journal.size() && placed; i++) {
      placed = elements.fit(journal.get(i).piece().members);
    }
    double temperature = COLDEST + heat * (HOTTEST - COLDEST);
    if (!placed || cost - before > Metropolis.allowance(temperature, random)) {
      moved.forEach(own -> levels[own] -= shift);
      for (int i = journal.size() - 1; i >= 0; i--) {
        Change change = journal.get(i);
        apply(new Change(change.root(), change.piece(), change.cone(), !change.entered()));
      }
    }
  }

  /** No element may come before one that it reads, so those on its level go with it. */
  private boolean collectMoved(int element, int shift) {
    moved.clear();
    moved.add(element);
    for (int i = 0; i < moved.size() && shift != 0; i++) {
      int own = moved.getInt(i);
      if (levels[own] + shift < least[own]
          || levels[own] + shift > depth
          || moved.size() > MOST_MOVED) {
        return false;
      }
      addOn(
          levels[own],
          levels[own],
          shift > 0 ? elements.readers[own] : elements.fanins[own],
          moved);
    }
    return true;
  }

  /** The elements that may become roots or cease to be, and those whose cones may change. */
  private boolean collectAffected(int from, int to) {
    affected.clear();
    affected.addAll(moved);
    for (int i = 0; i < affected.size() && affected.size() <= MOST_ROOTS; i++) {
      int own = affected.getInt(i);
      boolean stays = i >= moved.size();
      addOn(stays ? levels[own] : from, stays ? levels[own] : to, elements.readers[own], affected);
    }
    moved.forEach(own -> addOn(from, to, elements.fanins[own], affected));
    return affected.size() <= MOST_ROOTS;
  }

  private void addOn(int level, int otherLevel, int[] neighbours, IntArrayList into) {
    for (int i = 0; i < neighbours.length && into.size() <= MOST_ROOTS; i++) {
      int own = levels[neighbours[i]];
      if ((own == level || own == otherLevel) && !into.contains(neighbours[i])) {
        into.add(neighbours[i]);
      }
    }
  }

  private boolean isRoot(int element) {
    for (int reader : elements.readers[element]) {
      if (levels[reader] == levels[element]) {
        return false;
      }
    }
    return true;
  }

  private void remove(int root) {
    Change entry = entries[root];
    if (entry != null) {
      record(new Change(root, entry.piece(), entry.cone(), false));
    }
  }

  /** Puts a root where its cone adds the least; returns false if that fits no cluster. */
  private boolean place(int root) {
    IntArrayList cone = new IntArrayList(elements.shape.size() + 1);
    elements.cone(root, levels, cone);
    if (!elements.fit(cone)) {
      return false;
    }
    Piece best = null;
    double lowest = measuredCost();
    for (int i = 1; i < cone.size(); i++) {
      List<Piece> pieces = hosts.get(cone.getInt(i));
      for (int j = Math.max(0, pieces.size() - MOST_HOSTS); j < pieces.size(); j++) {
        Piece piece = pieces.get(j);
        trial.clear();
        trial.addAll(piece.members);
        trial.addAll(cone);
        if (elements.fit(trial) && measuredCost() - piece.cost < lowest) {
          best = piece;
          lowest = measuredCost() - piece.cost;
        }
      }
    }
    record(new Change(root, best == null ? new Piece() : best, cone, true));
    return true;
  }

  private double measuredCost() {
    return elements.size() + BOND * Math.max(0, elements.size() - 1);
  }

  private void record(Change change) {
    journal.add(change);
    apply(change);
  }

  private void apply(Change change) {
    Piece piece = change.piece();
    entries[change.root()] = change.entered() ? change : null;
    for (int i = 0; i < change.cone().size(); i++) {
      int element = change.cone().getInt(i);
      if (change.entered()) {
        piece.members.add(element);
        hosts.get(element).add(piece);
      } else {
        piece.members.rem(element);
        hosts.get(element).remove(piece);
      }
    }
    elements.measure(piece.members);
    cost += measuredCost() - piece.cost;
    piece.cost = measuredCost();
  }
}
