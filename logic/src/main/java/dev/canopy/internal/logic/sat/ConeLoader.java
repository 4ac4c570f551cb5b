package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * Puts the logic below some nodes into a solver, nearest first and only as far as an answer needs.
 * Nodes that are not loaded yet are free, so "unsatisfiable" is final at any stage, and
 * "satisfiable" only once everything is loaded.
 */
public final class ConeLoader {
  /** Adds the clauses of one gate, using {@link #literal} for its fanins. */
  public interface Encoder {
    void encode(int node);
  }

  private static final int GROWTH = 6;
  private static final int CONFLICTS_BETWEEN_CHECKS = 2000;

  private final SatSolver solver;
  private final ShortClauses clauses;
  private final int inputs;
  private final IntArrayList waiting = new IntArrayList();
  private final IntArrayList reachedInputs = new IntArrayList();
  private final int[] clause = new int[Limits.WIDEST_LUT + 1];
  private int[] literals = new int[64];
  private int[] stamps = new int[64];
  private int stamp;

  public ConeLoader(SatSolver solver, int inputs) {
    this.solver = solver;
    this.inputs = inputs;
    clauses = new ShortClauses(solver);
  }

  /** Solves just what is loaded. */
  SatSolver.Answer solveLoaded(int conflicts) {
    return solver.solve(conflicts);
  }

  /** Starts a new problem over nodes below {@code size}. */
  public void begin(int size) {
    if (size > stamps.length) {
      literals = Arrays.copyOf(literals, 2 * size);
      stamps = Arrays.copyOf(stamps, 2 * size);
    }
    stamp++;
    solver.reset();
    waiting.clear();
    reachedInputs.clear();
  }

  /** Starts the problem whether two literals of the graph can differ. */
  public void beginDiffering(int size, int a, int b) {
    begin(size);
    int x = literal(a);
    int y = literal(b);
    clauses.add(x, y);
    clauses.add(Lit.not(x), Lit.not(y));
  }

  void addEqual(int a, int b) {
    clauses.add(literal(a), Lit.not(literal(b)));
    clauses.add(Lit.not(literal(a)), literal(b));
  }

  void addGate(AigBuilder graph, int gate) {
    int out = literal(Lit.of(gate));
    int a = literal(graph.literal0(gate));
    int b = literal(graph.literal1(gate));
    clauses.addAnd(out, a, b);
  }

  /** The solver's literal for one of the graph. */
  public int literal(int graphLiteral) {
    int node = Lit.node(graphLiteral);
    if (stamps[node] != stamp) {
      stamps[node] = stamp;
      literals[node] = solver.newVariable();
      if (node == 0) {
        clauses.addFalse(literals[0]);
      } else {
        (node > inputs ? waiting : reachedInputs).add(node);
      }
    }
    return literals[node] ^ (graphLiteral & 1);
  }

  /** Makes the solver's literal {@code output} a function of its literals {@code pins}. */
  public void add(LutClauses function, int[] pins, int output) {
    imply(function.onCubes, pins, output);
    imply(function.offCubes, pins, Lit.not(output));
  }

  private void imply(int[] cubes, int[] pins, int output) {
    for (int cube : cubes) {
      int size = 0;
      clause[size++] = output;
      for (int rest = cube; rest != 0; rest &= rest - 1) {
        int bit = Integer.numberOfTrailingZeros(rest);
        clause[size++] = pins[bit >> 1] ^ (~bit & 1);
      }
      solver.addClause(clause, size);
    }
  }

  /**
   * Solves with {@code firstGates} loaded, then with ever more up to {@code mostGates}. A
   * satisfiable answer is a real assignment of the inputs.
   */
  public SatSolver.Answer solve(
      Encoder encoder, int firstGates, int mostGates, int conflicts, BooleanSupplier stop) {
    int loaded = 0;
    for (long allowed = firstGates; ; allowed *= GROWTH) {
      for (; loaded < Math.min(allowed, mostGates) && loaded < waiting.size(); loaded++) {
        encoder.encode(waiting.getInt(loaded));
      }
      boolean whole = loaded == waiting.size();
      boolean last = whole || loaded == mostGates;
      SatSolver.Answer answer = solver.solve(Math.min(conflicts, CONFLICTS_BETWEEN_CHECKS));
      for (int left = conflicts - CONFLICTS_BETWEEN_CHECKS;
          answer == SatSolver.Answer.UNKNOWN && last && left > 0 && !stop.getAsBoolean();
          left -= CONFLICTS_BETWEEN_CHECKS) {
        answer = solver.solve(CONFLICTS_BETWEEN_CHECKS);
      }
      if (answer == SatSolver.Answer.UNSATISFIABLE || whole) {
        return answer;
      }
      if (last) {
        return SatSolver.Answer.UNKNOWN;
      }
    }
  }

  /** The inputs that the last problem reached. */
  public IntList reachedInputs() {
    return reachedInputs;
  }

  /** The literals of the reached inputs that are true, after a satisfiable answer. */
  public IntList counterexample() {
    return IntArrayList.toList(
        reachedInputs.intStream().map(input -> Lit.of(input, !value(input))));
  }

  /** A reached input's value, after a satisfiable answer. */
  public boolean value(int input) {
    return solver.value(literals[input]);
  }
}
