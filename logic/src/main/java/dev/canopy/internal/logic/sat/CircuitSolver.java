package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * A SAT solver that works on a network of LUTs as it stands, for many small questions in a row.
 * Nothing is encoded: a LUT takes part from the moment that it gets a value, and an answer is found
 * as soon as each such value follows from the LUT's fanins. For one thread.
 *
 * <p>A value is 1 for true and 2 for false, so that the values of a LUT's fanins, two bits each,
 * form the set of its true literals in the notation of {@link Isop}. A reason is a LUT with one of
 * its cubes, or the negated place of a learnt clause. A learnt clause is a run in the arena: its
 * size, the next watcher of its first and of its second literal, and the literals.
 */
public final class CircuitSolver {
  /** What one question may take: conflicts, and values assigned. */
  public record Effort(int conflicts, int assignments) {}

  private static final int EVEN = 0x55555555;
  private static final int HEADER = 3;
  private static final int NODE_BITS = 24;
  private static final int NODE_MASK = (1 << NODE_BITS) - 1;

  private final int inputs;
  private final int[][] fanins;
  private final LutClauses[] functions;
  private final int[] ranks;
  private final byte[] values;

  /** The value that a node had last in this question. */
  private final byte[] saved;

  private final int[] levels;
  private final int[] reasons;
  private final int[] reasonCubes;
  private final int[] trail;
  private final boolean[] seen;

  /** The nodes that have had a value, in order, and each one's place there, from 1. */
  private final int[] loaded;

  private final int[] places;

  /** The last conflict that a node took part in. */
  private final int[] recency;

  /** Linked lists of the loaded LUTs that read a node; an edge is a reader and the next edge. */
  private final int[] firstEdge;

  private final int[] firstWatcher;
  private final IntArrayList levelStarts = new IntArrayList();
  private final IntArrayList learnt = new IntArrayList();
  private final IntArrayList marked = new IntArrayList();

  /** LUTs whose value may not follow from their fanins yet, highest rank first. */
  private final LongHeapPriorityQueue open = new LongHeapPriorityQueue();

  /** Pairs of a LUT whose value follows, and the level at which that was seen. */
  private final IntArrayList justified = new IntArrayList();

  private int[] edges = new int[1024];
  private int[] arena = new int[1024];
  private long[] guide = new long[0];
  private int edgeCount;
  private int arenaSize;
  private int loadedCount;
  private int trailSize;
  private int propagated;
  private int queued;
  private int level;
  private int conflicts;
  private int conflictCube;
  private int openAtLevel;
  private boolean contradictory;
  private long work;

  // Work that is not counted yet.
  private int examined;
  private int queuings;

  /**
   * Node 0 is the constant, then come the inputs, and then the LUTs that {@link #define} gives.
   *
   * @param ranks numbers that rise from the inputs up, which the caller may change between
   *     questions. They only order the decisions, and nodes beyond them come first.
   */
  public CircuitSolver(int inputs, int capacity, int[] ranks) {
    this.ranks = ranks;
    this.inputs = inputs;
    fanins = new int[capacity][];
    functions = new LutClauses[capacity];
    values = new byte[capacity];
    saved = new byte[capacity];
    levels = new int[capacity];
    reasons = new int[capacity];
    reasonCubes = new int[capacity];
    trail = new int[capacity];
    seen = new boolean[capacity];
    loaded = new int[capacity + 1];
    places = new int[capacity];
    recency = new int[capacity];
    firstEdge = new int[capacity];
    firstWatcher = new int[2 * capacity];
  }

  /** Only between questions. */
  public void define(int node, int[] reads, LutClauses function) {
    fanins[node] = reads;
    functions[node] = function;
  }

  /**
   * Starts a question. {@code likely} holds a bit for each of the first nodes: the value to try
   * first.
   */
  public void begin(long[] likely) {
    for (int i = 0; i < loadedCount; i++) {
      int node = loaded[i + 1];
      values[node] = 0;
      places[node] = 0;
      saved[node] = 0;
      recency[node] = 0;
      firstWatcher[2 * node] = 0;
      firstWatcher[2 * node + 1] = 0;
    }
    for (int edge = 3; edge < edgeCount; edge += 3) {
      firstEdge[edges[edge + 2]] = 0;
    }
    guide = likely;
    loadedCount = 0;
    edgeCount = 3;
    arenaSize = 1;
    trailSize = 0;
    propagated = 0;
    queued = 0;
    level = 0;
    conflicts = 0;
    contradictory = false;
    levelStarts.clear();
    justified.clear();
    open.clear();
    assume(Lit.TRUE);
  }

  /** Only before the first {@link #solve} of a question. */
  public void assume(int literal) {
    if (values[Lit.node(literal)] == 0) {
      assign(literal, 0, 0);
    }
    contradictory |= isFalse(literal);
  }

  /**
   * Whether the inputs can make all assumptions true. If so, the {@code shown} nodes get values
   * too.
   */
  public SatSolver.Answer solve(Effort effort, int[] shown) {
    long workLimit = work + effort.assignments();
    while (!contradictory) {
      long before = work;
      int conflict = propagate();
      Step.ASSIGNMENT.spend(work - before);
      Step.EXAMINATION.spend(examined);
      Step.DECISION.spend(queuings);
      examined = 0;
      queuings = 0;
      if (conflict != 0) {
        contradictory = level == 0;
        if (!contradictory && ++conflicts > effort.conflicts()) {
          return SatSolver.Answer.UNKNOWN;
        }
        if (!contradictory) {
          learn(conflict);
        }
      } else if (work > workLimit) {
        return SatSolver.Answer.UNKNOWN;
      } else if (!decide(shown)) {
        return SatSolver.Answer.SATISFIABLE;
      }
    }
    return SatSolver.Answer.UNSATISFIABLE;
  }

  /** The value of a node that has one. */
  public boolean value(int node) {
    return values[node] == 1;
  }

  /** Adds the input literals of a satisfiable answer to a list. The other inputs do not matter. */
  public void collectInputs(IntArrayList literals) {
    for (int i = 0; i < trailSize; i++) {
      if (trail[i] > 0 && trail[i] <= inputs) {
        literals.add(trueLiteral(trail[i]));
      }
    }
  }

  /** The LUTs that took part in a conflict of the last question, or whose values it forced. */
  public void forEachInvolved(IntConsumer action) {
    for (int i = 1; i <= loadedCount; i++) {
      int node = loaded[i];
      if (node > inputs && (recency[node] > 0 || (values[node] != 0 && levels[node] == 0))) {
        action.accept(node);
      }
    }
  }

  /** How many nodes had a value in the last question. */
  public int reach() {
    return loadedCount;
  }

  /** Those of the last question. */
  public int conflicts() {
    return conflicts;
  }

  /** How many values it has assigned so far. */
  public long work() {
    return work;
  }

  private boolean isFalse(int literal) {
    return values[literal >> 1] == 2 - (literal & 1);
  }

  private int trueLiteral(int node) {
    return 2 * node + values[node] - 1;
  }

  private void assign(int literal, int reason, int cube) {
    int node = literal >> 1;
    values[node] = (byte) (1 + (literal & 1));
    saved[node] = values[node];
    levels[node] = level;
    reasons[node] = reason;
    reasonCubes[node] = cube;
    trail[trailSize++] = node;
    if (places[node] == 0) {
      load(node);
    }
  }

  private void load(int node) {
    loaded[++loadedCount] = node;
    places[node] = loadedCount;
    if (node <= inputs) {
      return;
    }
    if (edgeCount + 3 * Limits.WIDEST_LUT > edges.length) {
      edges = Arrays.copyOf(edges, 2 * edges.length);
    }
    for (int fanin : fanins[node]) {
      edges[edgeCount] = node;
      edges[edgeCount + 1] = firstEdge[fanin];
      edges[edgeCount + 2] = fanin;
      firstEdge[fanin] = edgeCount;
      edgeCount += 3;
    }
  }

  private int trueLiterals(int[] reads) {
    int literals = 0;
    for (int pin = reads.length - 1; pin >= 0; pin--) {
      literals = (literals << 2) | values[reads[pin]];
    }
    return literals;
  }

  private static int opposite(int literals) {
    return ((literals & EVEN) << 1) | ((literals >> 1) & EVEN);
  }

  /** Returns the reason of a conflict, or 0. */
  private int propagate() {
    while (propagated < trailSize) {
      int node = trail[propagated++];
      work++;
      int edge = firstEdge[node];
      for (int lut = node; ; edge = edges[edge + 1]) {
        if (lut > inputs && !examine(lut)) {
          return lut;
        }
        if (edge == 0) {
          break;
        }
        lut = edges[edge];
      }
      int falsified = trueLiteral(node) ^ 1;
      int clause = firstWatcher[falsified] == 0 ? 0 : visitWatchers(falsified);
      if (clause != 0) {
        return -clause;
      }
    }
    return 0;
  }

  /** Draws what follows from one LUT; returns false on a conflict. */
  private boolean examine(int lut) {

    int[] reads = fanins[lut];
    int holding = trueLiterals(reads);
    LutClauses function = functions[lut];
    examined += 4 + function.onCubes.length;
    if (values[lut] == 0) {
      int on = cubeWithin(function.onCubes, holding);
      int cube = on >= 0 ? on : cubeWithin(function.offCubes, holding);
      if (cube >= 0) {
        assign(2 * lut + (on >>> 31), lut, cube);
      }
      return true;
    }
    int failing = opposite(holding);
    for (int cube : values[lut] == 1 ? function.offCubes : function.onCubes) {
      int missing = cube & ~holding;
      if ((cube & failing) == 0 && (missing & (missing - 1)) == 0) {
        int bit = Integer.numberOfTrailingZeros(missing);
        // A node that stands on two pins may have got its value from the cube before.
        if (missing == 0 || values[reads[bit >> 1]] == 1 + (bit & 1)) {
          conflictCube = cube;
          return false;
        }
        if (values[reads[bit >> 1]] == 0) {
          assign(2 * reads[bit >> 1] + (~bit & 1), lut, cube);
        }
        failing |= missing;
      }
    }
    return true;
  }

  private static int cubeWithin(int[] cubes, int holding) {
    for (int cube : cubes) {
      if ((cube & ~holding) == 0) {
        return cube;
      }
    }
    return -1;
  }

  /** Returns a learnt clause that has become false, or 0. */
  private int visitWatchers(int falsified) {
    int clause = firstWatcher[falsified];
    firstWatcher[falsified] = 0;
    int conflict = 0;
    while (clause != 0) {
      int side = arena[clause + HEADER] == falsified ? 0 : 1;
      int next = arena[clause + 1 + side];
      int other = arena[clause + HEADER + 1 - side];
      if (conflict == 0 && !isFalse(other ^ 1)) {
        int at = clause + HEADER + 2;
        int end = clause + HEADER + arena[clause];
        while (at < end && isFalse(arena[at])) {
          at++;
        }
        if (at < end) {
          arena[clause + HEADER + side] = arena[at];
          arena[at] = falsified;
        } else if (isFalse(other)) {
          conflict = clause;
        } else {
          assign(other, -clause, 0);
        }
      }
      watch(clause, side);
      clause = next;
    }
    return conflict;
  }

  private void watch(int clause, int side) {
    int literal = arena[clause + HEADER + side];
    arena[clause + 1 + side] = firstWatcher[literal];
    firstWatcher[literal] = clause;
  }

  private void enqueue(int lut) {
    queuings++;
    long key = -(lut < ranks.length ? ranks[lut] : Integer.MAX_VALUE);
    open.enqueue((key << NODE_BITS) | places[lut]);
  }

  /** Makes one decision; returns false if none is left to make. */
  private boolean decide(int[] shown) {
    for (; queued < trailSize; queued++) {
      if (trail[queued] > inputs && reasons[trail[queued]] != trail[queued]) {
        enqueue(trail[queued]);
      }
    }
    int literal = -1;
    while (literal < 0 && !open.isEmpty()) {
      int place = (int) open.firstLong() & NODE_MASK;
      int lut = loaded[place];
      literal = values[lut] == 0 ? -1 : towardsValue(lut);
      if (literal < 0) {
        open.dequeueLong();
        if (values[lut] != 0) {
          justified.add(lut);
          justified.add(level);
        }
      }
    }
    for (int i = 0; literal < 0 && i < shown.length; i++) {
      literal = values[shown[i]] == 0 ? 2 * shown[i] + likelyValue(shown[i]) - 1 : -1;
    }
    if (literal >= 0) {
      levelStarts.add(trailSize);
      level++;
      assign(literal, 0, 0);
    }
    return literal >= 0;
  }

  private int likelyValue(int node) {
    return saved[node] != 0
        ? saved[node]
        : node >> 6 < guide.length ? 2 - (int) ((guide[node >> 6] >>> node) & 1) : 2;
  }

  /**
   * A literal on the way to the LUT's value by the likeliest cube, or -1 if the value already
   * follows.
   */
  private int towardsValue(int lut) {
    int[] reads = fanins[lut];
    int holding = trueLiterals(reads);
    int[] cubes = values[lut] == 1 ? functions[lut].onCubes : functions[lut].offCubes;
    if (cubeWithin(cubes, holding) >= 0) {
      return -1;
    }
    int failing = opposite(holding);
    int likely = 0;
    for (int pin = reads.length - 1; pin >= 0; pin--) {
      likely = (likely << 2) | likelyValue(reads[pin]);
    }
    int best = likely & ~(holding | failing);
    int lowest = Integer.MAX_VALUE;
    for (int cube : cubes) {
      int missing = cube & ~holding;
      int cost = 4 * Integer.bitCount(missing & ~likely) + Integer.bitCount(missing);
      if ((cube & failing) == 0 && cost < lowest) {
        lowest = cost;
        best = missing;
      }
    }
    int literal = -1;
    int highest = -1;
    for (int rest = best; rest != 0; rest &= rest - 1) {
      int bit = Integer.numberOfTrailingZeros(rest);
      int urgency = 2 * recency[reads[bit >> 1]] + ((~likely >> bit) & 1);
      literal = urgency > highest ? 2 * reads[bit >> 1] + (bit & 1) : literal;
      highest = Math.max(highest, urgency);
    }
    return literal;
  }

  /** Learns the clause at the first unique implication point, jumps back and asserts it. */
  private void learn(int conflict) {
    Step.CONFLICT.spend(1);
    learnt.clear();
    marked.clear();
    openAtLevel = 0;
    int at = trailSize;
    int pivot;
    for (int reason = conflict, cube = conflictCube;
        ;
        reason = reasons[pivot], cube = reasonCubes[pivot]) {
      if (reason < 0) {
        for (int i = HEADER - reason, end = i + arena[-reason]; i < end; i++) {
          see(arena[i] >> 1);
        }
      } else {
        see(reason);
        for (int rest = cube; rest != 0; rest &= rest - 1) {
          see(fanins[reason][Integer.numberOfTrailingZeros(rest) >> 1]);
        }
      }
      do {
        pivot = trail[--at];
      } while (!seen[pivot]);
      if (--openAtLevel == 0) {
        break;
      }
    }
    assertLearnt(trueLiteral(pivot) ^ 1);
  }

  private void see(int node) {
    if (!seen[node] && levels[node] > 0) {
      seen[node] = true;
      marked.add(node);
      recency[node] = conflicts;
      if (levels[node] == level) {
        openAtLevel++;
      } else {
        learnt.add(node);
      }
    }
  }

  private void assertLearnt(int literal) {
    if (arenaSize + HEADER + 1 + learnt.size() > arena.length) {
      arena = Arrays.copyOf(arena, 2 * arena.length + learnt.size());
    }
    int clause = arenaSize;
    int first = clause + HEADER;
    int end = first;
    arena[end++] = literal;
    int back = 0;
    for (int i = 0; i < learnt.size(); i++) {
      int node = learnt.getInt(i);
      if (!isImplied(node)) {
        int place = levels[node] > back ? first + 1 : end;
        arena[end++] = arena[place];
        arena[place] = trueLiteral(node) ^ 1;
        back = Math.max(back, levels[node]);
      }
    }
    for (int i = 0; i < marked.size(); i++) {
      seen[marked.getInt(i)] = false;
    }
    backtrack(back);
    if (back > 0) {
      arena[clause] = end - first;
      arenaSize = end;
      watch(clause, 0);
      watch(clause, 1);
    }
    assign(literal, back > 0 ? -clause : 0, 0);
  }

  /** Whether the LUT that set a node has only other nodes of the clause in that reason. */
  private boolean isImplied(int node) {
    int lut = reasons[node];
    boolean implied = lut > 0 && (seen[lut] || levels[lut] == 0);
    for (int rest = reasonCubes[node]; implied && rest != 0; rest &= rest - 1) {
      int fanin = fanins[lut][Integer.numberOfTrailingZeros(rest) >> 1];
      implied = seen[fanin] || levels[fanin] == 0;
    }
    return implied;
  }

  private void backtrack(int to) {
    for (int start = levelStarts.getInt(to); trailSize > start; ) {
      values[trail[--trailSize]] = 0;
    }
    levelStarts.size(to);
    level = to;
    propagated = trailSize;
    queued = Math.min(queued, trailSize);
    while (!justified.isEmpty() && justified.topInt() > to) {
      justified.popInt();
      int lut = justified.popInt();
      if (values[lut] != 0) {
        enqueue(lut);
      }
    }
  }
}
