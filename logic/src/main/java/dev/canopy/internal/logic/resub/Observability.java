package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.sat.CircuitSolver;
import dev.canopy.internal.logic.sat.LutClauses;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Where a LUT's value matters. The LUT and some above it are <em>inner</em> and may change; their
 * other readers are <em>exits</em> and may not. A pattern is a care pattern if flipping the LUT
 * changes an exit. Also proves replacements.
 *
 * <p>The window's i-th LUT has a copy, numbered {@code size + i} in both the patterns and the
 * solver, which computes it with the root flipped.
 */
final class Observability {
  /** {@code a or (b xor c)}. */
  private static final LutClauses OR_DIFFERS =
      new LutClauses(Truth.of(3, m -> (m & 1) == 1 || m >> 1 == 1 || m >> 1 == 2), 3);

  private static final LutClauses NOT = new LutClauses(Truth.of(1, m -> m == 0), 1);

  final long[] care;
  final CircuitSolver solver;

  /** The window's LUTs in topological order. */
  final IntArrayList window = new IntArrayList();

  private final EditableLuts network;
  private final Patterns patterns;
  private final int[][] copyFanins;
  private final int[] insideAt;
  private final int[] innerAt;
  private final int[] copies;

  /** The stamp for a node that depends on the root, and its negative for one that does not. */
  private final int[] aboveAt;

  private final IntArrayList path = new IntArrayList();

  /** The row and the node of a new function, and after it the solver's other nodes. */
  private final int candidate;

  private int stamp;
  private int root;
  private boolean mayDiffer;

  /** The patterns need {@code mostLuts + 2} rows of scratch. */
  Observability(EditableLuts network, Patterns patterns, int mostLuts) {
    this.network = network;
    this.patterns = patterns;
    candidate = network.size + mostLuts + 1;
    solver = new CircuitSolver(network.inputs, candidate + mostLuts + 3, network.rank);
    network.luts.intStream().forEach(this::redefine);
    care = new long[patterns.words];

    copyFanins = new int[mostLuts + 1][];
    aboveAt = new int[network.size];
    insideAt = new int[network.size];
    innerAt = new int[network.size];
    copies = new int[network.size];
  }

  /** Follows a LUT that has a new function. */
  void redefine(int node) {
    solver.define(node, network.functions[node].fanins, network.functions[node].clauses);
  }

  /** Whether a node is the root or depends on it. */
  boolean isAbove(int node) {
    path.clear();
    path.push(node);
    path.push(0);
    while (!path.isEmpty()) {
      int pin = path.popInt();
      int next = path.topInt();
      if (aboveAt[next] == stamp) {
        for (int i = 0; i < path.size(); i += 2) {
          aboveAt[path.getInt(i)] = stamp;
        }
        return true;
      }
      if (aboveAt[next] == -stamp
          || network.rank[next] <= network.rank[root]
          || pin == network.functions[next].fanins.length) {
        aboveAt[path.popInt()] = -stamp;
      } else {
        path.push(pin + 1);
        path.push(network.functions[next].fanins[pin]);
        path.push(0);
      }
    }
    return false;
  }

  /** Opens a window of up to {@code luts} above a node, nearest first. */
  void open(int node, int luts) {
    stamp++;
    root = node;
    window.clear();
    include(node);
    for (int i = 0; i < window.size(); i++) {
      int lut = window.getInt(i);
      IntArrayList readers = network.fanouts[lut];
      if (!network.isOutput[lut] && window.size() + readers.size() <= luts + 1) {
        innerAt[lut] = stamp;
        for (int j = 0; j < readers.size(); j++) {
          include(readers.getInt(j));
        }
      }
    }
    int[] order = window.elements();
    for (int i = 2; i < window.size(); i++) {
      int lut = order[i];
      int at = i;
      for (; network.rank[order[at - 1]] > network.rank[lut]; at--) {
        order[at] = order[at - 1];
      }
      order[at] = lut;
    }
    copies[root] = network.size;
    for (int i = 1; i < window.size(); i++) {
      copies[order[i]] = network.size + i;
      int[] reads = network.functions[order[i]].fanins.clone();
      for (int pin = 0; pin < reads.length; pin++) {
        reads[pin] = innerAt[reads[pin]] == stamp ? copies[reads[pin]] : reads[pin];
      }
      copyFanins[i] = reads;
    }
    computeCare();
  }

  private void include(int node) {
    if (insideAt[node] != stamp) {
      insideAt[node] = stamp;
      aboveAt[node] = stamp;
      window.add(node);
    }
  }

  void computeCare() {
    long[] rows = patterns.rows;
    int words = care.length;
    Step.WINDOW_WORD.spend((long) window.size() * words);
    for (int w = 0; w < words; w++) {
      rows[network.size * words + w] = ~rows[root * words + w];
      care[w] = window.size() == 1 ? -1L : 0;
    }
    for (int i = 1; i < window.size(); i++) {
      int lut = window.getInt(i);
      network.functions[lut].clauses.simulate(rows, words, copyFanins[i], network.size + i);
      for (int w = 0; w < words && innerAt[lut] != stamp; w++) {
        care[w] |= rows[lut * words + w] ^ rows[(network.size + i) * words + w];
      }
    }
  }

  /**
   * Whether giving the root a function, which agrees with it on the care patterns, can change an
   * exit.
   */
  SatSolver.Answer canDiffer(
      Rewiring rewiring, int[] shown, long[] likely, CircuitSolver.Effort effort) {
    mayDiffer = simulate(rewiring);
    if (patterns.isExhaustive()) {
      return SatSolver.Answer.UNSATISFIABLE;
    }
    LutFunction function = rewiring.function();
    LutFunction helper = rewiring.helper();
    if (helper != null) {
      solver.define(network.vacancy(), helper.fanins, helper.clauses);
    }
    solver.begin(likely);
    solver.define(candidate, function.fanins, function.clauses);
    solver.define(candidate + 1, new int[] {candidate, root}, LutClauses.XOR);
    solver.assume(Lit.of(candidate + 1));
    if (mayDiffer) {
      solver.assume(Lit.of(defineCopies()));
    }
    return solver.solve(effort, shown);
  }

  /** Whether the function that was last proved may change values inside the window. */
  boolean mayDiffer() {
    return mayDiffer;
  }

  /**
   * All that the last proof, over some signals, rests on, as numbers: while they stay the same, it
   * holds. A step elsewhere keeps the values of all but its own inner LUTs.
   */
  IntArrayList premises(int[] signals, History history) {
    IntArrayList premises = IntArrayList.of(history.version(root));
    for (int signal : signals) {
      premises.add(history.version(signal));
    }
    for (int i = 0; mayDiffer && i < window.size(); i++) {
      int lut = window.getInt(i);
      premises.add(innerAt[lut] == stamp ? -lut : lut);
      premises.add(history.version(lut));
      for (int fanin : network.functions[lut].fanins) {
        premises.add(history.version(fanin));
      }
    }
    return premises;
  }

  /** Leaves in the candidate's row where it differs from the root; returns whether it does. */
  boolean simulate(Rewiring rewiring) {
    LutFunction helper = rewiring.helper();
    if (helper != null) {
      patterns.simulate(helper, network.vacancy());
    }
    patterns.simulate(rewiring.function(), candidate);
    long[] rows = patterns.rows;
    long differs = 0;
    for (int w = 0; w < care.length; w++) {
      rows[candidate * care.length + w] ^= rows[root * care.length + w];
      differs |= rows[candidate * care.length + w];
      if ((rows[candidate * care.length + w] & care[w]) != 0) {
        throw new IllegalStateException("a new function misses a care pattern");
      }
    }
    return differs != 0;
  }

  /** Returns the solver's node for "some exit differs". */
  private int defineCopies() {
    solver.define(network.size, new int[] {root}, NOT);
    int any = 0;
    for (int i = window.size() - 1; i > 0; i--) {
      int lut = window.getInt(i);
      solver.define(network.size + i, copyFanins[i], network.functions[lut].clauses);
      if (innerAt[lut] != stamp) {
        solver.define(candidate + 1 + i, new int[] {any, lut, network.size + i}, OR_DIFFERS);
        any = candidate + 1 + i;
      }
    }
    return any;
  }

  /**
   * Gives the inner LUTs their values under the function that was last simulated. This closes the
   * window.
   */
  void adopt(History history) {
    long[] rows = patterns.rows;
    for (int i = 0; i < window.size(); i++) {
      int lut = window.getInt(i);
      if (innerAt[lut] == stamp) {
        for (int w = 0; w < care.length; w++) {
          rows[(network.size + i) * care.length + w] ^= rows[lut * care.length + w];
        }
        history.alter(lut);
        patterns.flip(lut, network.size + i, candidate);
      }
    }
  }
}
