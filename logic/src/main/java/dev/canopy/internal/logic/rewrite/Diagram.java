package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.logicng.formulas.FormulaFactory;
import org.logicng.knowledgecompilation.bdds.jbuddy.BDDConstruction;
import org.logicng.knowledgecompilation.bdds.jbuddy.BDDKernel;
import org.logicng.knowledgecompilation.bdds.jbuddy.BDDOperations;
import org.logicng.knowledgecompilation.bdds.jbuddy.BDDReorderingMethod;

/** Rebuilds logic from its binary decision diagram, which keeps nothing of its structure. */
public final class Diagram {
  /** Logic with more inputs is seldom worth a try. */
  public static final int MOST_INPUTS = 64;

  /** A larger diagram takes too long to sift. */
  private static final int MOST_NODES = 5000;

  private static final int MOST_NODES_MADE = 1_000_000;
  private static final int MOST_NODES_MADE_PER_GATE = 60;
  private static final int FIRST_TABLE = 50_000;
  private static final int COFACTOR_SAMPLES = 512;

  /** Ends an operation that grows too large; the library's own limit acts only between them. */
  private static final class Overflow extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private static final class Kernel extends BDDKernel {
    private final long mostMade;

    Kernel(int variables, long mostMade) {
      super(new FormulaFactory(), variables, FIRST_TABLE, FIRST_TABLE);
      this.mostMade = mostMade;
    }

    long made() {
      return produced;
    }

    @Override
    protected int makeNode(int level, int low, int high) throws BddReorderRequest {
      // The library's constructor makes nodes too, before this field has its value.
      if (mostMade > 0 && produced > mostMade) {
        throw new Overflow();
      }
      return super.makeNode(level, low, high);
    }
  }

  private final Aig aig;
  private final Kernel kernel;
  private final BDDConstruction operations;

  /** The input behind each variable. */
  private final int[] inputs;

  private final AigBuilder builder;
  private final Int2IntOpenHashMap built = new Int2IntOpenHashMap();

  private Diagram(Aig aig, int[] inputs) {
    this.aig = aig;
    this.inputs = inputs;
    kernel =
        new Kernel(
            inputs.length, Math.min(MOST_NODES_MADE, (long) MOST_NODES_MADE_PER_GATE * aig.size()));
    operations = new BDDConstruction(kernel);
    builder = new AigBuilder(aig.inputs(), aig.gateCount());
    built.put(BDDKernel.BDD_FALSE, Lit.FALSE);
    built.put(BDDKernel.BDD_TRUE, Lit.TRUE);
  }

  /** A multiplexer for each node of the sifted diagram; nothing if that grows too large. */
  public static Optional<Aig> collapse(Aig aig, SplittableRandom random, BooleanSupplier stop) {
    int[] inputs = walkedInputs(aig, random);
    if (aig.gateCount() == 0 || isTooWide(aig, inputs)) {
      return Optional.empty();
    }
    try {
      return new Diagram(aig, inputs).collapse(stop);
    } catch (Overflow tooLarge) {
      return Optional.empty();
    }
  }

  /** Inputs that meet in the logic come close together in a depth-first walk. */
  private static int[] walkedInputs(Aig aig, SplittableRandom random) {
    int[][] fanins = new int[aig.size()][0];
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      int first = random.nextInt(2);
      fanins[node] = new int[] {aig.faninNode(node, first), aig.faninNode(node, 1 - first)};
    }
    return Arrays.stream(
            Topological.order(fanins, Arrays.stream(aig.outputs()).map(Lit::node).toArray()))
        .filter(node -> node > 0 && !aig.isGate(node))
        .toArray();
  }

  /**
   * Whether simulation alone shows too many nodes, which on arithmetic saves seconds. Each distinct
   * function that an output becomes, with the upper half of the inputs fixed, is one of its nodes.
   */
  static boolean isTooWide(Aig aig, int[] inputs) {
    int upper = inputs.length / 2;
    int samples = (int) Math.min(COFACTOR_SAMPLES, 1L << Math.min(upper, Integer.SIZE));
    if ((long) samples * aig.outputCount() <= MOST_NODES) {
      return false;
    }
    SplittableRandom random = new SplittableRandom(0);
    long[] values = new long[aig.size()];
    Arrays.stream(inputs).forEach(input -> values[input] = random.nextLong());
    LongOpenHashSet cofactors = new LongOpenHashSet();
    for (int sample = 0; sample < samples && cofactors.size() <= MOST_NODES; sample++) {
      Arrays.stream(inputs, 0, upper).forEach(input -> values[input] = -random.nextInt(2));
      aig.simulate(values);
      for (int output = 0; output < aig.outputCount(); output++) {
        long cofactor = Simulation.value(values, aig.output(output));
        if (cofactor != 0 && cofactor != -1) {
          cofactors.add(HashCommon.murmurHash3(cofactor) + output);
        }
      }
    }
    return cofactors.size() > MOST_NODES;
  }

  private Optional<Aig> collapse(BooleanSupplier stop) {
    // The library has no complemented edges, so each literal has a diagram.
    int[] diagrams = new int[2 * aig.size()];
    diagrams[Lit.TRUE] = BDDKernel.BDD_TRUE;
    for (int variable = 0; variable < inputs.length; variable++) {
      diagrams[Lit.of(inputs[variable])] = operations.ithVar(variable);
      diagrams[Lit.of(inputs[variable], true)] = operations.nithVar(variable);
    }
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      long made = kernel.made();
      int both = held(operations.and(diagrams[aig.literal0(node)], diagrams[aig.literal1(node)]));
      if (stop.getAsBoolean()) {
        return Optional.empty();
      }
      diagrams[Lit.of(node)] = both;
      diagrams[Lit.of(node, true)] = held(operations.not(both));
      Step.DIAGRAM_NODE.spend(1 + kernel.made() - made);
    }
    int[] roots = Arrays.stream(aig.outputs()).map(output -> held(diagrams[output])).toArray();
    if (!isWorthSifting(roots)) {
      return Optional.empty();
    }
    Arrays.stream(diagrams, Lit.of(aig.firstGate()), diagrams.length).forEach(kernel::delRef);
    kernel.addAllVariablesAsBlock();
    kernel.reorder(BDDReorderingMethod.BDD_REORDER_SIFT);
    Aig collapsed = builder.build(Arrays.stream(roots).map(this::build).toArray());
    Step.SIFTING.spend((long) built.size() * inputs.length * inputs.length);
    return Optional.of(collapsed);
  }

  /** The outputs' diagrams are small, or share so much that they are far smaller than the logic. */
  private boolean isWorthSifting(int[] roots) {
    if (Arrays.stream(roots).mapToLong(new BDDOperations(kernel)::nodeCount).sum() <= MOST_NODES) {
      return true;
    }
    int most = Math.min(MOST_NODES, aig.gateCount() / 2);
    IntOpenHashSet seen = new IntOpenHashSet();
    for (IntArrayList open = new IntArrayList(roots); !open.isEmpty() && seen.size() <= most; ) {
      int node = open.popInt();
      if (node != BDDKernel.BDD_FALSE && node != BDDKernel.BDD_TRUE && seen.add(node)) {
        open.push(operations.bddLow(node));
        open.push(operations.bddHigh(node));
      }
    }
    return seen.size() <= most;
  }

  private int held(int diagram) {
    return kernel.addRef(diagram, null);
  }

  private int build(int diagram) {
    if (!built.containsKey(diagram)) {
      int select = Lit.of(inputs[operations.bddVar(diagram)]);
      int low = build(operations.bddLow(diagram));
      int high = build(operations.bddHigh(diagram));
      // In this form a diagram and its complement become one gate.
      int phase = low & 1;
      built.put(diagram, builder.mux(select, high ^ phase, low ^ phase) ^ phase);
    }
    return built.get(diagram);
  }
}
