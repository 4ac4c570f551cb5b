package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.Cdcl;
import dev.canopy.internal.logic.sat.ConeLoader;
import dev.canopy.internal.logic.sat.LutClauses;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.function.BooleanSupplier;
/**
 * Proves two LUT networks equivalent, knowing nothing of how one came from the other.
 *
 * <p>It sweeps the new network from the inputs up. A LUT that is proved equal to an old one is
 * replaced by it, so each proof only spans the logic that changed. Most need a truth table, and the
 * rest SAT.
 */
public final class Prover {
  private static final int MOST_CANDIDATES = 4;
  private static final int MOST_GATES_BETWEEN = 64;
  private static final int INNER_GATES = 400;
  private static final int INNER_CONFLICTS = 500;

  private final Miter miter;
  private final Reconvergence between;
  private final Signatures signatures;
  private final SatSolver solver = new Cdcl();
  private final ConeLoader loader;
  private final BooleanSupplier stop;
  private final Long2IntOpenHashMap oldByFanins = new Long2IntOpenHashMap();
  private final LutClauses[] clauses;
  private final int[] encodedAt;
  private final int[] pins = new int[Limits.WIDEST_LUT];
  private int problem;

  private Prover(LutNetwork before, int newGates, BooleanSupplier stop) {
    this.stop = stop;
    miter = new Miter(before, newGates);
    between = new Reconvergence(miter);
    signatures = new Signatures(miter);
    loader = new ConeLoader(solver, miter.inputs);
    clauses = new LutClauses[miter.fanins.length];
    encodedAt = new int[clauses.length];
    for (int node = before.firstGate(); node < before.size(); node++) {
      oldByFanins.put(faninKey(node), node);
    }
  }

  /** Gives up after {@code conflicts} on any one output, or when {@code stop} says so. */
  public static Verdict compare(LutNetwork before, LutNetwork after, int conflicts, BooleanSupplier stop) {
    if (before.inputs() != after.inputs() || before.outputCount() != after.outputCount()) {
      return Verdict.DIFFERENT;
    }
    Prover prover = new Prover(before, after.gateCount(), stop);
    int[] literals = Lit.tableWithInputs(after.size(), after.inputs());
    for (int node = after.firstGate(); node < after.size(); node++) {
      if (node % 64 == 0 && stop.getAsBoolean()) {
        return Verdict.UNDECIDED;
      }
      int[] reads = after.fanins(node).clone();
      for (int i = 0; i < reads.length; i++) {
        reads[i] = literals[reads[i]];
      }
      literals[node] = prover.merge(prover.miter.add(reads, after.table(node)));
    }
    return prover.compareOutputs(before.outputs(), Lit.map(literals, after.outputs()), conflicts);
  }

  private Verdict compareOutputs(int[] old, int[] made, int conflicts) {
    for (int i = 0; i < old.length; i++) {
      if (old[i] != made[i] && signatures.differ(old[i], made[i])) {
        return Verdict.DIFFERENT;
      }
    }
    for (int i = 0; i < old.length; i++) {
      SatSolver.Answer answer = canDiffer(made[i], old[i], Integer.MAX_VALUE, conflicts);
      if (answer != SatSolver.Answer.UNSATISFIABLE) {
        return answer == SatSolver.Answer.SATISFIABLE ? Verdict.DIFFERENT : Verdict.UNDECIDED;
      }
    }
    return Verdict.EQUIVALENT;
  }

  private long faninKey(int node) {
    long key = 0;
    for (int fanin : miter.fanins[node]) {
      key += HashCommon.murmurHash3((long) fanin);
    }
    return key;
  }

  /** The old literal that a new node is proved equal to, or else its own. */
  private int merge(int node) {
    int twin = oldByFanins.get(faninKey(node));
    if (twin != 0) {
      between.collect(node, twin, 2);
      int literal = between.matchByTables(node, twin);
      if (literal >= 0) {
        return literal;
      }
    }
    signatures.simulate(node);
    int candidate = signatures.candidate(node, -1);
    for (int tries = 0; candidate >= 0 && tries < MOST_CANDIDATES; tries++) {
      SatSolver.Answer answer = canDiffer(Lit.of(node), candidate, INNER_GATES, INNER_CONFLICTS);
      if (answer == SatSolver.Answer.UNSATISFIABLE) {
        return candidate;
      }
      if (answer == SatSolver.Answer.SATISFIABLE) {
        signatures.learn(loader);
      }
      candidate = signatures.candidate(node, Lit.node(candidate));
    }
    return Lit.of(node);
  }

  private SatSolver.Answer canDiffer(int a, int b, int mostGates, int conflicts) {
    if (a == b) {
      return SatSolver.Answer.UNSATISFIABLE;
    }
    between.collect(Lit.node(a), Lit.node(b), MOST_GATES_BETWEEN);
    if (between.matchByTables(Lit.node(a), Lit.node(b)) == (b ^ (a & 1))) {
      return SatSolver.Answer.UNSATISFIABLE;
    }
    problem++;
    loader.begin(miter.size);
    int x = loader.literal(a);
    int y = loader.literal(b);
    loader.add(x, y);
    loader.add(Lit.not(x), Lit.not(y));
    for (int i = 0; i < between.gates.size(); i++) {
      encode(between.gates.getInt(i));
    }
    return solver.solve(INNER_CONFLICTS) == SatSolver.Answer.UNSATISFIABLE
        ? SatSolver.Answer.UNSATISFIABLE
        : loader.solve(this::encode, 2 * between.gates.size() + 12, mostGates, conflicts, stop);
  }

  private void encode(int node) {
    if (encodedAt[node] == problem) {
      return;
    }
    encodedAt[node] = problem;
    int[] fanins = miter.fanins[node];
    if (clauses[node] == null) {
      clauses[node] = new LutClauses(miter.tables[node], fanins.length);
    }
    for (int i = 0; i < fanins.length; i++) {
      pins[i] = loader.literal(Lit.of(fanins[i]));
    }
    loader.add(clauses[node], pins, loader.literal(Lit.of(node)));
  }
}
