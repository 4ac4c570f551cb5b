package dev.canopy.internal.logic.retime;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.sat.Cdcl;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds initial and reset values for the registers that backward moves make. They must give the
 * values of the registers that those moves took, and should agree on one driver, so as to be
 * shared.
 */
final class Justification {
  /** A backward move, by its number among those of its vertex. */
  record BackwardMove(int vertex, int number) {}

  /** Two literals that should be equal. Those of a lower rank are served first. */
  private record Wish(int a, int b, int rank, @Nullable BackwardMove owner) {
    boolean isNeeded() {
      return rank <= DEMAND;
    }
  }

  private record Gate(int output, List<int[]> clauses) {}

  private static final int LINK = 0;
  private static final int DEMAND = 1;
  private static final int SAME_LUT = 2;
  private static final int SAME_DRIVER = 3;

  private static final int CONFLICTS = 2000;

  /** The gates and wishes that may be loaded, after which a group of wishes fails as a whole. */
  private static final long MOST_WORK = 1_000_000;

  private final List<Gate> gates = new ArrayList<>();
  private final List<Wish> wishes = new ArrayList<>();

  /** A forest over the variables, of which 0 is the constant. Each tree is solved by itself. */
  private final IntArrayList parents = IntArrayList.of(0);

  private final BitSet values = new BitSet();
  private final List<BackwardMove> failures = new ArrayList<>();
  private final SatSolver solver = new Cdcl();
  private final int[] clause = new int[Limits.WIDEST_LUT + 1];
  private Int2IntOpenHashMap loaded = new Int2IntOpenHashMap();
  private long work;

  private final BooleanSupplier stop;

  /** After a stop, no more registers are made to agree. */
  Justification(BooleanSupplier stop) {
    this.stop = stop;
  }

  /** The registers on the inputs of a gate that has taken these from its output. */
  List<Register> inputs(BackwardMove move, long[] table, int width, List<Register> taken) {
    Register any = taken.get(0);
    int[] initial = inputs(move, table, width, taken.stream().mapToInt(Register::initial));
    int[] reset =
        any.hasReset()
            ? inputs(move, table, width, taken.stream().mapToInt(Register::reset))
            : new int[width];
    return IntStream.range(0, width)
        .mapToObj(pin -> new Register(any.control(), initial[pin], reset[pin]))
        .toList();
  }

  private int[] inputs(BackwardMove move, long[] table, int width, IntStream wanted) {
    int output = variable();
    int[] inputs = IntStream.generate(this::variable).limit(width).toArray();
    Arrays.stream(inputs).forEach(input -> join(input, output));
    List<int[]> clauses = new ArrayList<>();
    for (boolean zeros : new boolean[] {false, true}) {
      for (int cube : Isop.cubes(Truth.notIf(table, zeros), width)) {
        IntStream missed = Arrays.stream(Isop.literals(cube, inputs)).map(Lit::not);
        clauses.add(IntStream.concat(missed, IntStream.of(Lit.notIf(output, zeros))).toArray());
      }
    }
    gates.add(new Gate(output, clauses));
    wanted
        .distinct()
        .forEach(value -> wish(output, value, value <= Lit.TRUE ? DEMAND : LINK, move));
    return inputs;
  }

  /** Asks that two registers be one. Within one LUT that saves an input too. */
  void share(Register a, Register b, boolean sameLut) {
    wish(a.initial(), b.initial(), sameLut ? SAME_LUT : SAME_DRIVER, null);
    wish(a.reset(), b.reset(), sameLut ? SAME_LUT : SAME_DRIVER, null);
  }

  private void wish(int a, int b, int rank, @Nullable BackwardMove owner) {
    if (a != b && Math.max(a, b) > Lit.TRUE) {
      wishes.add(new Wish(Math.max(a, b), Math.min(a, b), rank, owner));
    }
  }

  private int variable() {
    parents.add(parents.size());
    return Lit.of(parents.size() - 1);
  }

  private void join(int a, int b) {
    if (Math.min(a, b) > Lit.TRUE) {
      parents.set(tree(a), tree(b));
    }
  }

  private int tree(int literal) {
    int at = Lit.node(literal);
    for (; parents.getInt(at) != at; at = parents.getInt(at)) {
      parents.set(at, parents.getInt(parents.getInt(at)));
    }
    return at;
  }

  /** Returns the moves for which no values were found. If there are none, {@link #solved} holds. */
  List<BackwardMove> solve() {
    wishes.sort(Comparator.comparingInt(Wish::rank));
    // Without the wishes to share, the trees are small.
    byTree(
        wishes.stream().filter(Wish::isNeeded).toList(),
        (own, asked) -> grant(own, new ArrayList<>(), asked));
    work = 0;
    byTree(
        failures.isEmpty() ? wishes : List.of(),
        (own, asked) -> {
          int needed = (int) asked.stream().filter(Wish::isNeeded).count();
          grant(
              own, new ArrayList<>(asked.subList(0, needed)), asked.subList(needed, asked.size()));
        });
    return failures;
  }

  private void byTree(List<Wish> some, BiConsumer<List<Gate>, List<Wish>> action) {
    some.forEach(wish -> join(wish.a(), wish.b()));
    Map<Integer, List<Gate>> gatesByTree =
        gates.stream().collect(Collectors.groupingBy(gate -> tree(gate.output())));
    some.stream()
        .collect(Collectors.groupingBy(wish -> tree(wish.a()), TreeMap::new, Collectors.toList()))
        .forEach((tree, own) -> action.accept(requireNonNull(gatesByTree.get(tree)), own));
  }

  /** Grants all the wishes if it can, and else those of each half in turn. */
  private void grant(List<Gate> own, List<Wish> granted, List<Wish> asked) {
    int before = granted.size();
    granted.addAll(asked);
    if ((before > 0 && asked.stream().allMatch(wish -> value(wish.a()) == value(wish.b())))
        || ((before == 0 || mayGoOn(asked)) && holds(own, granted))) {
      return;
    }
    granted.subList(before, granted.size()).clear();
    if (asked.size() > 1 && mayGoOn(asked)) {
      grant(own, granted, asked.subList(0, asked.size() / 2));
      grant(own, granted, asked.subList(asked.size() / 2, asked.size()));
    } else {
      asked.stream()
          .filter(Wish::isNeeded)
          .forEach(wish -> failures.add(requireNonNull(wish.owner())));
    }
  }

  private boolean mayGoOn(List<Wish> asked) {
    return work < MOST_WORK && (asked.get(0).isNeeded() || !stop.getAsBoolean());
  }

  private boolean holds(List<Gate> own, List<Wish> granted) {
    work += own.size() + granted.size();
    solver.reset();
    loaded = new Int2IntOpenHashMap(2 * own.size());
    add(Lit.TRUE);
    own.forEach(gate -> gate.clauses().forEach(this::add));
    for (Wish wish : granted) {
      add(wish.a(), Lit.not(wish.b()));
      add(Lit.not(wish.a()), wish.b());
    }
    if (solver.solve(CONFLICTS) != SatSolver.Answer.SATISFIABLE) {
      return false;
    }
    loaded
        .int2IntEntrySet()
        .forEach(entry -> values.set(entry.getIntKey(), solver.value(entry.getIntValue())));
    return true;
  }

  private void add(int... literals) {
    for (int i = 0; i < literals.length; i++) {
      if (!loaded.containsKey(Lit.node(literals[i]))) {
        loaded.put(Lit.node(literals[i]), solver.newVariable());
      }
      clause[i] = loaded.get(Lit.node(literals[i])) ^ (literals[i] & 1);
    }
    solver.addClause(clause, literals.length);
  }

  private int value(int literal) {
    return Lit.of(0, values.get(Lit.node(literal)) ^ Lit.isComplemented(literal));
  }

  /** The register with constants for its values. */
  Register solved(Register register) {
    return register.flipFlop() != Register.NEW
        ? register
        : new Register(register.control(), value(register.initial()), value(register.reset()));
  }
}
