package dev.canopy.internal.exact;

import static java.util.Objects.requireNonNull;

import com.google.ortools.Loader;
import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.CpSolverStatus;
import com.google.ortools.sat.IntVar;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import com.google.ortools.sat.Literal;
import com.google.ortools.util.Domain;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutTable;
import dev.canopy.internal.cover.LagrangianBound;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The covering programme of {@link LagrangianBound} in whole numbers, solved by CP-SAT. */
public final class ExactCover {

  /**
   * What to solve, and how.
   *
   * @param leastDepthOnly Tmap's rule: every LUT is at its least depth
   * @param work the seconds of counted work, if the result must repeat; else infinite
   * @param stop ends the search early; any thread may ask
   * @param tick run many times a second on the calling thread
   */
  public record Options(
      int depthLimit,
      boolean leastDepthOnly,
      int threads,
      long seed,
      double work,
      BooleanSupplier stop,
      Runnable tick) {}

  /** The best cover known, and the count below which none exists. */
  public record Answer(Cover cover, int lowerBound) {}

  private final CutTable table;
  private final Aig aig;
  private final DepthLabels labels;
  private final Options options;
  private final CpModel model = new CpModel();
  private final BoolVar[] used;
  private final Map<Integer, BoolVar> chosen = new HashMap<>();
  private final Map<Integer, IntVar> levels = new HashMap<>();

  private ExactCover(CutTable table, DepthLabels labels, Options options) {
    this.table = table;
    this.labels = labels;
    this.options = options;
    aig = table.aig();
    used = new BoolVar[aig.size()];
  }

  /** {@code start} must keep to the options; it is the solver's first solution. */
  public static Answer solve(CutTable table, DepthLabels labels, Cover start, Options options) {
    try {
      Loader.loadNativeLibraries();
      // The loader swallows its failures, so only a native call shows whether it worked.
      new Domain(0, 1).delete();
    } catch (RuntimeException | LinkageError e) {
      throw new BadInput(
          "the algorithm exact needs OR-Tools' native library, which did not load. It needs glibc on Linux, and a temporary"
              + " folder that allows programs to run; CANOPY_JAVA_OPTS=-Djava.io.tmpdir=DIR names another");
    }
    ExactCover exact = new ExactCover(table, labels, options);
    return exact.build(start) ? exact.search(start) : new Answer(start, 0);
  }

  private boolean isTimed() {
    return options.depthLimit() != Cover.NO_LIMIT && !options.leastDepthOnly();
  }

  private boolean build(Cover start) {
    List<List<Literal>> around = new ArrayList<>();
    LinearExprBuilder luts = LinearExpr.newBuilder();
    Cover hint = new Cover(aig, root -> table.leavesOf(cutWithin(root, start)));
    int[] hintedLevels = hint.arrivals(PortTimes.within(Cover.NO_LIMIT));
    for (int node = 0; node < aig.size(); node++) {
      around.add(new ArrayList<>());
      if (aig.isGate(node)) {
        if (options.stop().getAsBoolean()) {
          return false;
        }
        used[node] = model.newBoolVar("");
        model.addHint(used[node], hint.isRoot(node) ? 1 : 0);
        luts.add(used[node]);
        if (isTimed()) {
          levels.put(node, model.newIntVar(labels.label(node), options.depthLimit(), ""));
          model.addHint(level(node), Math.max(labels.label(node), hintedLevels[node]));
        }
        addRoot(node, hint.isRoot(node) ? cutWithin(node, hint) : -1, around);
      }
    }
    around.stream()
        .filter(cuts -> !cuts.isEmpty())
        .forEach(cuts -> model.addGreaterOrEqual(LinearExpr.sum(cuts.toArray(new Literal[0])), 1));
    Arrays.stream(aig.outputs())
        .map(Lit::node)
        .filter(aig::isGate)
        .forEach(output -> model.addEquality(used[output], 1));
    model.minimize(luts);
    return true;
  }

  private IntVar level(int node) {
    return requireNonNull(levels.get(node));
  }

  /** A minimal cut among the leaves that a cover gives the root. */
  private int cutWithin(int root, Cover cover) {
    IntList leaves = IntArrayList.wrap(cover.leaves(root));
    return IntStream.range(table.firstCut[root], table.firstCut[root + 1])
        .filter(cut -> Arrays.stream(table.leavesOf(cut)).allMatch(leaves::contains))
        .findFirst()
        .orElseThrow();
  }

  private void addRoot(int root, int hinted, List<List<Literal>> around) {
    LinearExprBuilder cuts = LinearExpr.newBuilder();
    Map<Integer, List<Literal>> byLeaf = new TreeMap<>();
    int latest = options.leastDepthOnly() ? labels.label(root) : options.depthLimit();
    for (int cut = table.firstCut[root]; cut < table.firstCut[root + 1]; cut++) {
      int[] leaves = table.leavesOf(cut);
      if (Arrays.stream(leaves).allMatch(leaf -> labels.label(leaf) < latest)) {
        BoolVar choice = model.newBoolVar("");
        model.addHint(choice, cut == hinted ? 1 : 0);
        chosen.put(cut, choice);
        cuts.add(choice);
        Arrays.stream(leaves)
            .filter(aig::isGate)
            .forEach(leaf -> byLeaf.computeIfAbsent(leaf, key -> new ArrayList<>()).add(choice));
        Arrays.stream(table.inner, table.firstInner[cut], table.firstInner[cut + 1])
            .forEach(gate -> around.get(gate).add(choice));
      }
    }
    model.addEquality(cuts, used[root]);
    byLeaf.forEach(
        (leaf, choices) -> {
          LinearExpr reads = LinearExpr.sum(choices.toArray(new Literal[0]));
          model.addLessOrEqual(reads, used[leaf]);
          if (isTimed()) {
            BoolVar edge = model.newBoolVar("");
            model.addHint(edge, choices.contains(chosen.get(hinted)) ? 1 : 0);
            model.addEquality(reads, edge);
            model.addGreaterThan(level(root), level(leaf)).onlyEnforceIf(edge);
          }
        });
  }

  private Answer search(Cover start) {
    CpSolver solver = new CpSolver();
    // The bound comes from the linear relaxation, so the first worker must use all of it.
    solver
        .getParameters()
        .setNumWorkers(options.threads())
        .setRandomSeed((int) options.seed() & Integer.MAX_VALUE)
        .setLinearizationLevel(2)
        .setCatchSigintSignal(false)
        .addSubsolvers("max_lp")
        .addSubsolvers("core")
        .addSubsolvers("default_lp");
    if (Double.isFinite(options.work())) {
      solver.getParameters().setInterleaveSearch(true).setMaxDeterministicTime(options.work());
    }
    AtomicReference<@Nullable CpSolverStatus> status = new AtomicReference<>();

    SolverWatch.run(
        () -> status.set(solver.solve(model)), solver::stopSearch, options.stop(), options.tick());
    if (status.get() == CpSolverStatus.INFEASIBLE || status.get() == CpSolverStatus.MODEL_INVALID) {
      throw new IllegalStateException(
          "the solver calls the model " + status.get() + ", although a cover is known");
    }
    int bound = (int) Math.max(0, Math.ceil(solver.bestObjectiveBound() - 1e-6));
    if (status.get() == CpSolverStatus.UNKNOWN) {
      return new Answer(start, bound);
    }
    IntPredicate isChosen = cut -> chosen.containsKey(cut) && solver.booleanValue(chosen.get(cut));
    Cover found =
        new Cover(
            aig,
            root ->
                table.leavesOf(
                    IntStream.range(table.firstCut[root], table.firstCut[root + 1])
                        .filter(isChosen)
                        .findFirst()
                        .orElseThrow()));
    return new Answer(found.luts() < start.luts() ? found : start, bound);
  }
}
