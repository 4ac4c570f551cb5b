package dev.canopy.internal.clusters;

import dev.canopy.internal.logic.Metropolis;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Anneals pieces into few clusters. Full clusters are rewarded, which empties the others, and so
 * are few inputs, which makes room. No step adds a cluster. For one thread.
 */
final class Bins {
  /** What a full cluster earns, in inputs. */
  private static final double FULL = 24;

  private static final double HOTTEST = 0.6;
  private static final double COLDEST = 0.15;

  /** How often a piece goes to a cluster with room, rather than to one of its neighbours. */
  private static final double STRANGER_CHANCE = 0.3;

  /** The tries for each piece by which the first packing is made. */
  private static final int FIRST_SWEEPS = 30;

  private final Elements elements;
  private final SplittableRandom random;
  private final List<int[]> pieces;
  private final int[] clusterOf;
  private final IntArrayList[] contents;
  private final double[] costs;

  /** For each element, a piece that holds it. */
  private final int[] pieceOf;

  /** Clusters that have room, and some that no longer have. */
  private final IntArrayList open = new IntArrayList();

  private final boolean[] listed;
  private final int[] sizes;
  private final IntArrayList trial = new IntArrayList();

  Bins(Elements elements, List<int[]> pieces, SplittableRandom random) {
    this.elements = elements;
    this.pieces = pieces;
    this.random = random;
    clusterOf = IntStream.range(0, pieces.size()).toArray();
    contents = new IntArrayList[pieces.size()];
    costs = new double[contents.length];
    sizes = new int[contents.length];
    listed = new boolean[contents.length];
    pieceOf = new int[elements.end];
    for (int piece = 0; piece < contents.length; piece++) {
      contents[piece] = new IntArrayList(0);
      exchange(piece, Elements.NONE, piece);
      for (int element : pieces.get(piece)) {
        pieceOf[element] = piece;
      }
    }
    for (long tries = (long) FIRST_SWEEPS * pieces.size(); tries > 0; tries--) {
      step(1);
    }
  }

  /** The elements of each cluster. */
  List<int[]> all() {
    return Arrays.stream(contents)
        .filter(own -> !own.isEmpty())
        .map(
            own ->
                own.intStream()
                    .flatMap(piece -> Arrays.stream(pieces.get(piece)))
                    .distinct()
                    .toArray())
        .toList();
  }

  /** Moves a piece, or swaps two, at a {@code heat} from 1 to 0. */
  void step(double heat) {
    boolean fromOpen = random.nextBoolean();
    int from = fromOpen ? withRoom() : clusterOf[random.nextInt(clusterOf.length)];
    int piece = any(contents[from]);
    int to = random.nextDouble() < STRANGER_CHANCE ? withRoom() : clusterOf[neighbour(piece)];
    if (to == from) {
      return;
    }
    int other =
        sizes[to] < elements.shape.size() && random.nextBoolean()
            ? Elements.NONE
            : any(contents[to]);
    double change = costWith(to, other, piece) - costs[to];
    change += Double.isInfinite(change) ? 0 : costWith(from, piece, other) - costs[from];
    double temperature = COLDEST + heat * (HOTTEST - COLDEST);
    if (Metropolis.accepts(change, temperature, random)) {
      exchange(to, other, piece);
      exchange(from, piece, other);
    }
  }

  private int any(IntArrayList items) {
    return items.getInt(random.nextInt(items.size()));
  }

  /** Any cluster that is in use, if none has room. */
  private int withRoom() {
    while (!open.isEmpty()) {
      int place = random.nextInt(open.size());
      int cluster = open.getInt(place);
      if (sizes[cluster] > 0 && sizes[cluster] < elements.shape.size()) {
        return cluster;
      }
      listed[cluster] = false;
      open.set(place, open.topInt());
      open.popInt();
    }
    return clusterOf[random.nextInt(clusterOf.length)];
  }

  /** A piece with a net in common, or else the same one. */
  private int neighbour(int piece) {
    int[] members = pieces.get(piece);
    int element = members[random.nextInt(members.length)];
    int pin = random.nextInt(elements.fanins[element].length + 1);
    int net = pin == 0 ? elements.output(element) : elements.fanins[element][pin - 1];
    int[] readers = elements.readers[net];
    int user = random.nextInt(readers.length + 1);
    return user < readers.length
        ? pieceOf[readers[user]]
        : net >= elements.first ? pieceOf[net] : piece;
  }

  /** Infinite if it would not fit. */
  private double costWith(int cluster, int leaving, int entering) {
    trial.clear();
    for (int i = -1; i < contents[cluster].size(); i++) {
      int piece = i < 0 ? entering : contents[cluster].getInt(i);
      if (piece != Elements.NONE && piece != leaving) {
        trial.addElements(trial.size(), pieces.get(piece));
      }
    }
    if (!elements.fit(trial)) {
      return Double.POSITIVE_INFINITY;
    }
    double filled = (double) elements.size() / elements.shape.size();
    return elements.inputs() + FULL * filled * (2 - filled);
  }

  private void exchange(int cluster, int leaving, int entering) {
    costs[cluster] = costWith(cluster, leaving, entering);
    sizes[cluster] = elements.size();
    contents[cluster].rem(leaving);
    if (entering != Elements.NONE) {
      contents[cluster].add(entering);
      clusterOf[entering] = cluster;
    }
    if (!listed[cluster] && sizes[cluster] < elements.shape.size()) {
      listed[cluster] = true;
      open.add(cluster);
    }
  }
}
