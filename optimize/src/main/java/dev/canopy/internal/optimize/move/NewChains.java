package dev.canopy.internal.optimize.move;

import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Survey;
import dev.canopy.internal.targets.family.Family;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds a carry chain for a comparison or a wide gate that the circuit has in LUTs. */
final class NewChains implements Move {
  private static final int LEAST_LUTS = 5;
  private static final int MOST_LUTS = 200;
  private static final int LEAST_STAGES = 5;
  private static final int WORDS = 4;

  /** The signals of a wide gate that one stage takes in. */
  private static final int GATE_INPUTS = 3;

  /**
   * The operands of a chain from its last stage down, and the carry into its first, as literals of
   * the circuit.
   */
  private record Compared(List<IntList> operands, int carryIn) {}

  @Override
  public String name() {
    return "chains";
  }

  @Override
  public List<Trial> trials(Survey now) {
    Circuit circuit = now.circuit();
    List<Trial> trials = new ArrayList<>();
    long[] signatures = new long[circuit.size()];
    for (int node = 1; node < circuit.size(); node++) {
      signatures[node] =
          circuit.isState(node)
              ? circuit.register(node).state().name().hashCode()
              : circuit.isGate(node)
                  ? Arrays.stream(circuit.fanins(node)).mapToLong(fanin -> signatures[fanin]).sum()
                  : node;
    }
    for (int root : circuit.luts().toArray()) {
      IntList cone = cone(circuit, root);
      if (cone.size() < LEAST_LUTS || cone.size() > MOST_LUTS) {
        continue;
      }
      Step.TABLE.spend(4L * cone.size());
      double worth = cone.size() + now.criticality().through(root) / 2;
      comparator(circuit, cone)
          .ifPresent(
              found ->
                  trials.add(
                      new Trial(
                          List.of("compare", signatures[root]),
                          worth - found.operands().size(),
                          true,
                          edit -> edit.replace(root, build(found, signatures[root], edit)))));
      for (int literal : new int[] {Lit.of(root), Lit.of(root, true)}) {
        int[] factors = factors(circuit, literal, true).toArray();
        int stages = (factors.length + GATE_INPUTS - 1) / GATE_INPUTS;
        trials.add(
            new Trial(
                List.of("gate", signatures[root]),
                stages < LEAST_STAGES ? 0 : now.criticality().through(root) / 2 - 2,
                true,
                edit -> {
                  List<IntList> operands =
                      IntStream.range(0, stages)
                          .mapToObj(
                              stage ->
                                  IntList.of(
                                      Arrays.stream(factors)
                                          .skip((long) GATE_INPUTS * stage)
                                          .limit(GATE_INPUTS)
                                          .reduce(edit::and)
                                          .orElseThrow(),
                                      Lit.FALSE))
                          .toList();
                  edit.replace(
                      root,
                      build(new Compared(operands, Lit.TRUE), signatures[root], edit)
                          ^ (literal & 1));
                }));
      }
    }
    return trials;
  }

  private static int build(Compared found, long tag, CircuitEdit edit) {
    int before = found.carryIn();
    for (int place = found.operands().size() - 1; place >= 0; place--) {
      IntList operands = found.operands().get(place);
      before =
          edit.add(
              new Stage(
                  operands.getInt(0),
                  operands.getInt(1),
                  before,
                  place < found.operands().size() - 1,
                  tag + place));
    }
    return edit.add(new Stage(Lit.FALSE, Lit.FALSE, before, true, tag - 1));
  }

  /** The LUTs that only a root needs, in rising order. */
  private static IntList cone(Circuit circuit, int root) {
    IntArrayList cone = IntArrayList.of(root);
    Int2IntOpenHashMap reads = new Int2IntOpenHashMap(0);
    for (int i = 0; i < cone.size() && i <= MOST_LUTS; i++) {
      for (int fanin : circuit.fanins(cone.getInt(i))) {
        if (circuit.isLut(fanin) && reads.addTo(fanin, 1) + 1 == circuit.uses(fanin)) {
          cone.add(fanin);
        }
      }
    }
    cone.sort(null);
    return cone;
  }

  /** The literals whose AND a literal is. */
  private static IntStream factors(Circuit circuit, int literal, boolean isRoot) {
    int node = Lit.node(literal);
    int width = circuit.fanins(node).length;
    if (!circuit.isLut(node) || (!isRoot && circuit.uses(node) > 1) || width > Family.K) {
      return IntStream.of(literal);
    }
    long ones = (circuit.table(node)[0] ^ Lit.mask(literal)) & ((1L << (1 << width)) - 1);
    return Long.bitCount(ones) != 1
        ? IntStream.of(literal)
        : IntStream.range(0, width)
            .flatMap(
                pin ->
                    factors(
                        circuit,
                        Lit.of(
                            circuit.fanins(node)[pin],
                            (Long.numberOfTrailingZeros(ones) >> pin & 1) == 0),
                        false));
  }

  /**
   * Simulation finds the two signals that decide a cone whenever they agree. They are then made to
   * disagree, which shows the next two.
   */
  private static Optional<Compared> comparator(Circuit circuit, IntList cone) {
    int[] leaves =
        cone.intStream()
            .flatMap(lut -> Arrays.stream(circuit.fanins(lut)))
            .filter(fanin -> !cone.contains(fanin))
            .distinct()
            .toArray();
    LutNetworkBuilder builder = new LutNetworkBuilder(leaves.length);
    Int2IntOpenHashMap literals = new Int2IntOpenHashMap();
    IntStream.range(0, leaves.length).forEach(leaf -> literals.put(leaves[leaf], Lit.of(leaf + 1)));
    cone.intStream()
        .forEach(
            lut ->
                literals.put(
                    lut,
                    builder.add(
                        Arrays.stream(circuit.fanins(lut)).map(literals::get).toArray(),
                        circuit.table(lut))));
    LutNetwork logic = builder.build(new int[] {literals.get(cone.getInt(cone.size() - 1))});
    SplittableRandom random = new SplittableRandom(1);
    long[][] values =
        Stream.generate(() -> random.longs(logic.size()).toArray())
            .limit(WORDS)
            .toArray(long[][]::new);
    Arrays.stream(values).forEach(word -> word[0] = 0);
    IntList open = IntArrayList.toList(IntStream.rangeClosed(1, leaves.length));
    List<IntList> operands = new ArrayList<>();
    while (true) {
      Arrays.stream(values).forEach(logic::simulate);
      ToIntFunction<Integer> agreement =
          literal ->
              Arrays.stream(values)
                  .mapToInt(
                      word ->
                          Long.bitCount(
                              ~(Simulation.value(word, literal)
                                  ^ Simulation.value(word, logic.output(0)))))
                  .sum();
      int[] ranked =
          IntStream.concat(IntStream.of(0), open.intStream())
              .flatMap(node -> IntStream.of(Lit.of(node), Lit.of(node, true)))
              .boxed()
              .sorted(Comparator.comparingInt(agreement).reversed())
              .mapToInt(Integer::intValue)
              .toArray();
      if (agreement.applyAsInt(ranked[0]) == WORDS * Long.SIZE) {
        IntUnaryOperator outer =
            literal ->
                literal <= Lit.TRUE
                    ? literal
                    : Lit.of(leaves[Lit.node(literal) - 1], Lit.isComplemented(literal));
        return operands.size() >= LEAST_STAGES && computes(new Compared(operands, ranked[0]), logic)
            ? Optional.of(
                new Compared(
                    operands.stream()
                        .<IntList>map(pair -> IntArrayList.toList(pair.intStream().map(outer)))
                        .toList(),
                    outer.applyAsInt(ranked[0])))
            : Optional.empty();
      }
      int a = Math.max(ranked[0], ranked[1]);
      int b = Math.min(ranked[0], ranked[1]);
      if (Lit.node(a) == Lit.node(b)
          || Arrays.stream(values)
              .anyMatch(
                  word ->
                      (~(Simulation.value(word, a) ^ Simulation.value(word, b))
                              & (Simulation.value(word, a)
                                  ^ Simulation.value(word, logic.output(0))))
                          != 0)) {
        return Optional.empty();
      }
      operands.add(IntList.of(a, b));
      open.rem(Lit.node(a));
      open.rem(Lit.node(b));
      Arrays.stream(values)
          .forEach(word -> word[Lit.node(a)] = ~Simulation.value(word, b) ^ Lit.mask(a));
    }
  }

  private static boolean computes(Compared found, LutNetwork logic) {
    AigBuilder chain = new AigBuilder(logic.inputs(), 4 * found.operands().size());
    int carry = found.carryIn();
    for (int place = found.operands().size() - 1; place >= 0; place--) {
      IntList pair = found.operands().get(place);
      carry = chain.mux(chain.xor(pair.getInt(0), pair.getInt(1)), carry, pair.getInt(0));
    }
    AigBuilder gates = new AigBuilder(logic.inputs(), 4 * logic.gateCount());
    Aig cone =
        gates.build(
            Lit.map(
                new Structures().decompose(logic, gates, new SplittableRandom(1)),
                logic.outputs()));
    return Equivalence.check(cone, chain.build(new int[] {carry}), () -> false).verdict()
        == Verdict.EQUIVALENT;
  }
}
