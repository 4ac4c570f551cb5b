package dev.canopy.internal.optimize.heaps;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.heaps.Heap;
import dev.canopy.internal.logic.heaps.Heaps;
import dev.canopy.internal.logic.heaps.build.Rebuilder;
import dev.canopy.internal.logic.heaps.build.Style;
import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.optimize.Appraisal;
import dev.canopy.internal.optimize.Candidate;
import dev.canopy.internal.optimize.proof.MoveProof;
import dev.canopy.internal.restructure.arithmetic.HeapGuess;
import dev.canopy.internal.restructure.shape.Arithmetic;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Family;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;

/**
 * Builds the sums and products of a netlist anew, each in the {@link Style} that the appraisal
 * likes best. For one thread.
 */
public final class ChainedHeaps {
  /**
   * The usual search gains a little on any heap, so a new one must be worth more than so many cells
   * for each bit of its word.
   */
  private static final double LEAST_GAIN = 0.5;

  /** Yosys draws all but the last adder of a heap in LUTs. */
  private static final int FEWEST_SUMS = 8;

  /**
   * A better circuit.
   *
   * @param literals its literal for each node of the given one, or a negative number
   * @param step from the given one's logic {@link Circuit#upToPins}
   */
  public record Made(Candidate candidate, IntList literals, Rebuilding step) {}

  private final Appraisal appraisal;
  private final Candidate start;
  private final Toolkit tools;
  private final Limit choosing;
  private final Limit limit;

  /** The pins, by their numbers, in the order in which the heaps are looked for. */
  private final int[] pins;

  /** For each node of the circuit, its literal among the gates. */
  private final int[] gates;

  private final HeapGuess guess;

  private ChainedHeaps(
      Appraisal appraisal, Candidate start, Toolkit tools, Limit choosing, Limit limit) {
    this.appraisal = appraisal;
    this.start = start;
    this.tools = tools;
    this.choosing = choosing;
    this.limit = limit;
    pins = inWords(appraisal.given());
    Circuit.Flat flat = start.circuit().upToPins();
    LutNetwork logic =
        flat.logic().withOutputs(Arrays.stream(pins).map(flat.logic()::output).toArray());
    SplittableRandom random = new SplittableRandom(tools.search().seed());
    AigBuilder builder = new AigBuilder(logic.inputs(), 4 * logic.gateCount());
    int[] literals = tools.structures().decompose(logic, builder, random);
    Subject swept =
        tools
            .sweep(
                builder.buildAll(Lit.map(literals, logic.outputs())), 0, MergeGuard.none(), limit)
            .merged();
    gates = Lit.map(swept.literals().toIntArray(), Lit.map(literals, flat.literals().toIntArray()));
    guess = new HeapGuess(logic, swept.aig(), tools.judge(), random);
  }

  /**
   * One that is proved. {@code start} is the appraisal's given netlist. Once {@code choosing} is
   * over, the heaps that pay so far are built and proved.
   */
  public static Optional<Made> of(
      Appraisal appraisal, Candidate start, Toolkit tools, Limit choosing, Limit limit) {
    return start
                .circuit()
                .luts()
                .filter(lut -> Arithmetic.flippingPins(start.circuit(), lut) > 1)
                .count()
            < FEWEST_SUMS
        ? Optional.empty()
        : new ChainedHeaps(appraisal, start, tools, choosing, limit).run();
  }

  /**
   * The sinks, then the flip-flops' data by the names of their outputs, and then the other pins. So
   * the bits of a word are neighbours.
   */
  private static int[] inWords(DeviceNetlist given) {
    Circuit circuit = given.circuit();
    Map<Integer, String> names = new HashMap<>();
    given
        .literals()
        .forEach(
            (signal, literal) ->
                names.merge(
                    Lit.node(literal),
                    given.names().of(signal).text(),
                    BinaryOperator.minBy(Comparator.<String>naturalOrder())));
    int sinks = circuit.sinks().size();
    IntStream data =
        circuit
            .states()
            .boxed()
            .sorted(
                Comparator.comparing(
                    state -> names.getOrDefault(state, ""),
                    Comparator.<String, String>comparing(
                            name -> name.substring(0, name.lastIndexOf('[') + 1))
                        .thenComparingInt(String::length)
                        .thenComparing(Comparator.naturalOrder())))
            .mapToInt(circuit::dataPin);
    return IntStream.concat(
            IntStream.concat(IntStream.range(0, sinks), data),
            IntStream.range(sinks, (int) circuit.pins().count()))
        .distinct()
        .toArray();
  }

  private Optional<Made> run() {
    Optional<Made> made =
        guess.heaps(limit).flatMap(heaps -> built(heaps, styles(heaps))).filter(this::isProved);
    return made.isEmpty() && guess.isRefuted() && !limit.isOver()
        ? run()
        : made.map(own -> new Made(own.candidate(), own.literals(), inOrderOfPins(own.step())));
  }

  /** Each heap is tried by itself, and the widest first. */
  private Map<Heap, Style> styles(Heaps heaps) {
    Map<Heap, Style> chosen = new HashMap<>();
    List<Style> styles = Style.onChains(Family.K);
    for (Heap heap :
        heaps.all().stream().sorted(Comparator.comparingInt(own -> -own.word().size())).toList()) {
      if ((chosen.isEmpty() ? limit : choosing).isOver()) {
        break;
      }
      List<Double> scores =
          Lanes.map(
              styles,
              tools.search().threads(),
              style ->
                  built(heaps, Map.of(heap, style))
                      .map(made -> made.candidate().score())
                      .orElse(start.score()));
      double least = Collections.min(scores);
      if ((start.score() - least) * appraisal.cellsPerScore(start)
          > LEAST_GAIN * heap.word().size()) {
        chosen.put(heap, styles.get(scores.indexOf(least)));
      }
    }
    return chosen;
  }

  private Optional<Made> built(Heaps heaps, Map<Heap, Style> styles) {
    return Optional.of(heaps.only(styles::containsKey))
        .filter(some -> !some.all().isEmpty())
        .flatMap(
            some -> Rebuilder.of(some, heap -> requireNonNull(styles.get(heap)), limit::isOver))
        .flatMap(
            result ->
                Transplant.of(start.circuit(), gates, heaps.drawn(), result)
                    .map(
                        built ->
                            new Made(
                                appraisal.of(built.circuit()), built.literals(), result.step())))
        .filter(
            made ->
                appraisal.isBetter(made.candidate(), start)
                    && MoveProof.keepsRules(start.packed(), made.candidate().packed()));
  }

  private boolean isProved(Made made) {
    return guess
        .after(made.step(), limit)
        .map(after -> start.circuit().around(inOrderOfPins(after)))
        .filter(form -> MoveProof.agree(form, made.candidate().circuit(), tools.judge(), limit))
        .isPresent();
  }

  private Rebuilding inOrderOfPins(Rebuilding step) {
    return new Rebuilding(inOrderOfPins(step.before()), step.identities(), step.lemmas());
  }

  private LutNetwork inOrderOfPins(LutNetwork logic) {
    int[] outputs = new int[pins.length];
    IntStream.range(0, pins.length).forEach(output -> outputs[pins[output]] = logic.output(output));
    return logic.withOutputs(outputs);
  }
}
