package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.Cdcl;
import dev.canopy.internal.logic.sat.CircuitSolver;
import dev.canopy.internal.logic.sat.ConeLoader;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.logic.sat.Scout;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.IntBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Proves two LUT networks equivalent, knowing nothing of how one came from the other.
 *
 * <p>It sweeps the new network from the inputs up. A LUT that is proved equal to an old one is
 * replaced by it, so each proof only spans the logic that changed. Most need a truth table, and the
 * rest SAT.
 */
final class Prover {
  /**
   * When to give up.
   *
   * @param conflicts on any one output
   * @param failures inner nodes that were neither proved equal to their candidate nor refuted
   */
  record Effort(int conflicts, int failures) {}

  private static final int MOST_CANDIDATES = 8;
  private static final int UNRELATED_SIZES = 8;

  /** Every pattern of so few costs about what an easy sweep does, so a smaller doubt is enough. */
  private static final int FEW_INPUTS = 16;

  private static final int UNRELATED_SIZES_ON_FEW_INPUTS = 2;
  private static final int MOST_SOLVED = 3;
  private static final int MOST_GATES_BETWEEN = 64;
  private static final int INNER_LUTS = 400;
  private static final int INNER_GATES = 2000;
  private static final int INNER_CONFLICTS = 500;

  /** Beyond this, clauses are faster. */
  private static final CircuitSolver.Effort SCOUTING =
      new CircuitSolver.Effort(60, Integer.MAX_VALUE);

  private final Miter miter;
  private final Reconvergence between;

  private final SatSolver solver = new Cdcl();
  private final ConeLoader loader;
  private final BooleanSupplier stop;

  private final int[] encodedAt;

  /**
   * For an old node, the literal of a new one that was hard to prove equal to it, or 0. Along a
   * carry chain each such proof makes the next one easy.
   */
  private final int[] lemmas;

  private final int[] pins = new int[Limits.WIDEST_LUT];
  private final int innerNodes;
  private @Nullable Scout scout;
  private int scouted;
  private int problem;
  private int failures;

  private Prover(LutNetwork before, int newGates, BooleanSupplier stop) {
    this.stop = stop;
    innerNodes = before.widest() <= 2 ? INNER_GATES : INNER_LUTS;
    miter = new Miter(before, newGates);
    between = new Reconvergence(miter);
    scouted = miter.inputs + 1;
    loader = new ConeLoader(solver, miter.inputs);
    encodedAt = new int[miter.fanins.length];
    lemmas = new int[encodedAt.length];
  }

  static Verdict compare(LutNetwork before, LutNetwork after, Effort effort, BooleanSupplier stop) {
    // Sides of such different sizes have no inner signals in common, and SAT would be slow.
    int unrelated = before.inputs() <= FEW_INPUTS ? UNRELATED_SIZES_ON_FEW_INPUTS : UNRELATED_SIZES;
    if (Math.max(before.edges(), after.edges())
            > unrelated * Math.min(before.edges(), after.edges())
        && Exhaustion.isAffordable(before, after)) {
      return Exhaustion.compare(before, after, stop);
    }
    // The larger side is the likelier to hold redundant copies, which merge only if it is swept.
    // But against gates it is the LUTs that are swept: each then spans just its own cone.
    boolean ofGates = after.widest() <= 2;
    boolean swapped = ofGates == (before.widest() <= 2) ? after.size() < before.size() : ofGates;
    LutNetwork kept = swapped ? after : before;
    LutNetwork swept = swapped ? before : after;
    Prover prover = new Prover(kept, swept.gateCount(), stop);
    if (kept.inputs() != swept.inputs()) {
      return Verdict.DIFFERENT;
    }
    Guesser matcher = prover.new Guesser(kept, swept);
    return prover.sweep(kept, swept, effort, (node, added) -> matcher.match(added));
  }

  /**
   * As {@link #compare}, but tries only the literal of {@code kept} that is claimed for each node
   * of {@code swept}.
   */
  static Verdict confirm(
      LutNetwork kept, LutNetwork swept, IntList claims, Effort effort, BooleanSupplier stop) {
    Prover prover = new Prover(kept, swept.gateCount(), stop);
    return prover.sweep(
        kept,
        swept,
        effort,
        (node, added) -> prover.confirmed(added, claims.getInt(node), effort.conflicts() / 2));
  }

  /**
   * {@code match} is given a node of {@code swept} and its node in the miter, and returns an equal
   * literal.
   */
  private Verdict sweep(LutNetwork kept, LutNetwork swept, Effort effort, IntBinaryOperator match) {
    if (kept.inputs() != swept.inputs() || kept.outputCount() != swept.outputCount()) {
      return Verdict.DIFFERENT;
    }
    int[] literals = Lit.tableWithInputs(swept.size(), swept.inputs());
    for (int node = swept.firstGate(); node < swept.size(); node++) {
      if (failures > effort.failures() || (node % 64 == 0 && stop.getAsBoolean())) {
        return gaveUp(kept, swept);
      }
      Step.PROOF_NODE.spend(1);
      int[] reads = swept.fanins(node).clone();
      for (int i = 0; i < reads.length; i++) {
        reads[i] = literals[reads[i]];
      }
      literals[node] = match.applyAsInt(node, miter.add(reads, swept.table(node)));
    }
    for (int i = 0; i < kept.outputCount(); i++) {
      SatSolver.Answer answer =
          canDiffer(
              Lit.map(literals, swept.output(i)),
              kept.output(i),
              Integer.MAX_VALUE,
              effort.conflicts());
      if (answer != SatSolver.Answer.UNSATISFIABLE) {
        return answer == SatSolver.Answer.SATISFIABLE ? Verdict.DIFFERENT : gaveUp(kept, swept);
      }
    }
    return Verdict.EQUIVALENT;
  }

  /** A gross fault must not pass for a hard proof. */
  private static Verdict gaveUp(LutNetwork a, LutNetwork b) {
    return Simulation.firstDifference(a, b, 4, 1) < 0 ? Verdict.UNDECIDED : Verdict.DIFFERENT;
  }

  private int confirmed(int node, int claim, int conflicts) {
    if (claim < 0) {
      return Lit.of(node);
    }
    if (isCopy(node, claim)
        || agreeByTables(Lit.of(node), claim)
        || agreeAsScouted(Lit.of(node), claim, conflicts)) {
      return claim;
    }
    failures++;
    return Lit.of(node);
  }

  /** Finds what a node equals by its fanins or by simulation. */
  private final class Guesser {
    private final Rivals rivals;
    private final Long2IntOpenHashMap oldByFanins = new Long2IntOpenHashMap();

    Guesser(LutNetwork kept, LutNetwork swept) {
      rivals = new Rivals(kept, swept);
      for (int node = miter.inputs + 1; node < miter.firstNew; node++) {
        oldByFanins.put(faninKey(node), node);
      }
    }

    private long faninKey(int node) {
      long key = 0;
      for (int fanin : miter.fanins[node]) {
        key += HashCommon.murmurHash3((long) fanin);
      }
      return key;
    }

    /** The earlier literal that a new node is proved equal to, or else its own. */
    int match(int node) {
      int twin = oldByFanins.get(faninKey(node));
      if (twin != 0) {
        between.collect(node, twin, 2);
        int literal = between.matchByTables(node, twin);
        if (literal >= 0) {
          return literal;
        }
      }
      int[] candidates = rivals.of(node, miter.fanins[node], MOST_CANDIDATES);
      for (int candidate : candidates) {
        if (agreeByTables(Lit.of(node), candidate)) {
          return candidate;
        }
      }
      for (int i = 0, solved = 0; i < candidates.length && solved < MOST_SOLVED; i++) {
        if (!rivals.isRefuted(node, candidates[i])) {
          SatSolver.Answer answer =
              canDiffer(Lit.of(node), candidates[i], innerNodes, INNER_CONFLICTS);
          if (answer == SatSolver.Answer.UNSATISFIABLE) {
            return candidates[i];
          }
          if (answer == SatSolver.Answer.UNKNOWN) {
            failures++;
            break;
          }
          rivals.learn(loader.counterexample());
          solved++;
        }
      }
      rivals.enter(node);
      return Lit.of(node);
    }
  }

  private boolean isCopy(int node, int literal) {
    int other = Lit.node(literal);
    return other > miter.inputs
        && !Lit.isComplemented(literal)
        && Arrays.equals(miter.fanins[node], miter.fanins[other])
        && Arrays.equals(miter.tables[node], miter.tables[other]);
  }

  private boolean agreeByTables(int a, int b) {
    between.collect(Lit.node(a), Lit.node(b), Reconvergence.MOST_GATES_FOR_TABLES);
    return between.matchByTables(Lit.node(a), Lit.node(b)) == (b ^ (a & 1));
  }

  private SatSolver.Answer canDiffer(int a, int b, int mostGates, int conflicts) {
    if (a == b) {
      return SatSolver.Answer.UNSATISFIABLE;
    }
    between.collect(Lit.node(a), Lit.node(b), MOST_GATES_BETWEEN);
    askWhetherDifferent(a, b);
    for (int i = 0; i < between.gates.size(); i++) {
      encode(between.gates.getInt(i));
    }
    return solver.solve(INNER_CONFLICTS) == SatSolver.Answer.UNSATISFIABLE
        ? SatSolver.Answer.UNSATISFIABLE
        : loader.solve(this::encode, 2 * between.gates.size() + 12, mostGates, conflicts, stop);
  }

  /** For literals that are expected to be equal. */
  private boolean agreeAsScouted(int a, int b, int conflicts) {
    if (scout == null) {
      scout = new Scout(miter.inputs, miter.fanins.length, SCOUTING);
    }
    for (; scouted < miter.size; scouted++) {
      scout.define(scouted, miter.fanins[scouted], miter.clauses(scouted));
    }
    askWhetherDifferent(a, b);
    if (scout.explore(a, b) != SatSolver.Answer.UNSATISFIABLE) {
      scout.loadInvolved(this::encode);
    } else if (scout.isConfirmed(loader, this::encode, INNER_CONFLICTS)) {
      return true;
    }
    if (loader.solve(this::encode, 2 * scout.reach(), Integer.MAX_VALUE, conflicts, stop)
        != SatSolver.Answer.UNSATISFIABLE) {
      return false;
    }
    lemmas[Lit.node(b)] = a ^ (b & 1);
    return true;
  }

  private void askWhetherDifferent(int a, int b) {
    problem++;
    loader.beginDiffering(miter.size, a, b);
  }

  private void encode(int node) {
    if (encodedAt[node] == problem) {
      return;
    }
    encodedAt[node] = problem;
    define(node, Lit.of(node));
    if (lemmas[node] != 0) {
      define(Lit.node(lemmas[node]), Lit.of(node, Lit.isComplemented(lemmas[node])));
    }
  }

  /** Makes a literal the function that a gate has of its fanins. */
  private void define(int node, int literal) {
    int[] fanins = miter.fanins[node];
    for (int i = 0; i < fanins.length; i++) {
      pins[i] = loader.literal(Lit.of(fanins[i]));
    }
    loader.add(miter.clauses(node), pins, loader.literal(literal));
  }
}
