package dev.canopy.internal.optimize.proof;

import dev.canopy.internal.logic.proof.RuleCheck;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Whether a netlist for a device may stand for the one that it was made from: the same frame and
 * behaviour, and no broken rule of the hardware.
 */
public final class Comparison {
  private static final int CYCLES = 256;
  private static final int ROUNDS = 32;

  private final DeviceNetlist given;
  private final Circuit first;
  private final Circuit second;
  private final List<Definition> definitions;

  private Comparison(DeviceNetlist given, DeviceNetlist result) {
    this.given = given;
    first = given.circuit();
    second = result.circuit();
    definitions =
        result.module().attributes().containsKey(DeviceNetlist.RECORD)
            ? second.definitions()
            : Definition.parse(given.module().attributes().getOrDefault(DeviceNetlist.RECORD, ""))
                .orElse(List.of());
  }

  /** A proof, unless {@code stop} says so first. */
  public static Verification of(DeviceNetlist given, RawModule result, BooleanSupplier stop) {
    return compare(given, result, (own, miter) -> own.proved(miter, stop));
  }

  /**
   * The same with a simulation in the place of the proof, which finds gross faults and rests on no
   * other.
   */
  public static Optional<Verification> fault(DeviceNetlist given, RawModule result) {
    return Optional.of(compare(given, result, Comparison::simulated))
        .filter(answer -> answer.verdict() != Verdict.EQUIVALENT);
  }

  private static Verification compare(
      DeviceNetlist given,
      RawModule result,
      BiFunction<Comparison, StateMiter, Verification> function) {
    try {
      if (Definition.parse(
              result.attributes().getOrDefault(DeviceNetlist.RECORD, Definition.text(List.of())))
          .isEmpty()) {
        return new Verification(
            Verdict.UNDECIDED,
            "undecided: the record of its flip-flops is damaged, or needs a newer Canopy");
      }
      Comparison comparison = new Comparison(given, given.sibling(result));
      Verification answer =
          function.apply(
              comparison,
              new StateMiter(comparison.first, comparison.second, comparison.definitions));
      return answer.verdict() == Verdict.DIFFERENT
          ? answer
          : comparison.brokenRule().flatMap(RuleCheck::broken).orElse(answer);
    } catch (DeviceNetlist.Mismatch | StateMiter.Unfounded e) {
      return new Verification(Verdict.DIFFERENT, "different: " + e.getMessage());
    }
  }

  private String sink(int sink) {
    return given.frame().sinks().get(sink).key();
  }

  private String output(int output, StateMiter miter) {
    return output < first.sinks().size()
        ? sink(output)
        : "the flip-flop " + BadInput.quote(miter.compared().get(output - first.sinks().size()));
  }

  private Verification simulated(StateMiter miter) {
    int differs = Simulation.firstDifference(miter.first(), miter.second(), ROUNDS, 1);
    return inCycles()
        .orElse(
            differs < 0
                ? new Verification(Verdict.EQUIVALENT, "equivalent")
                : new Verification(Verdict.DIFFERENT, "different at " + output(differs, miter)));
  }

  private Verification proved(StateMiter miter, BooleanSupplier stop) {
    Structures structures = new Structures();
    Function<LutNetwork, Aig> gates =
        luts -> {
          AigBuilder builder = new AigBuilder(luts.inputs(), 4 * luts.gateCount());
          return builder.build(
              Lit.map(
                  structures.decompose(luts, builder, new SplittableRandom(1)), luts.outputs()));
        };
    Equivalence.Finding finding =
        Equivalence.check(gates.apply(miter.first()), gates.apply(miter.second()), stop);
    return switch (finding.verdict()) {
      case EQUIVALENT -> new Verification(Verdict.EQUIVALENT, "equivalent");
      case UNDECIDED ->
          new Verification(
              Verdict.UNDECIDED,
              "undecided: no proof and no counterexample for "
                  + output(finding.output(), miter)
                  + " in time");
      case DIFFERENT ->
          inCycles()
              .orElseGet(
                  () ->
                      isRecordWhole()
                          ? new Verification(
                              Verdict.DIFFERENT,
                              "different at "
                                  + output(finding.output(), miter)
                                  + "\ncounterexample: all is 0 but "
                                  + ones(finding.inputs(), miter))
                          : new Verification(
                              Verdict.UNDECIDED,
                              "undecided: the designs have other flip-flops, and the record of those does not fit them"));
    };
  }

  /** Otherwise a counterexample may only show that the record is of other designs. */
  private boolean isRecordWhole() {
    Set<String> known = names(first);
    definitions.stream()
        .filter(own -> own.arguments().size() == 1)
        .map(Definition::name)
        .forEach(known::add);
    return known.containsAll(names(second))
        && definitions.stream().allMatch(own -> own.arguments().size() <= 1);
  }

  private static Set<String> names(Circuit circuit) {
    return circuit.registers().stream()
        .map(register -> register.state().name())
        .collect(Collectors.toCollection(HashSet::new));
  }

  private String ones(BitSet inputs, StateMiter miter) {
    return inputs.isEmpty()
        ? "nothing"
        : Verification.nets(
            inputs.stream()
                .mapToObj(
                    input ->
                        input < first.sources()
                            ? given.names().of(given.frame().sources().get(input).signal()).text()
                            : miter.inputs().get(input - first.sources()))
                .toList());
  }

  /**
   * Runs both from their initial states. All clocks tick together, and every reset acts at the
   * tick.
   */
  private Optional<Verification> inCycles() {
    List<Circuit> circuits = List.of(first, second);
    List<LutNetwork> logics = circuits.stream().map(circuit -> circuit.flat().logic()).toList();
    long[][] values = logics.stream().map(logic -> new long[logic.size()]).toArray(long[][]::new);
    IntStream.range(0, 2)
        .forEach(
            side ->
                circuits
                    .get(side)
                    .states()
                    .forEach(
                        state ->
                            values[side][state] =
                                circuits.get(side).register(state).state().initial() ? -1L : 0));
    List<int[]> literals =
        circuits.stream().map(circuit -> circuit.flat().literals().toIntArray()).toList();
    SplittableRandom random = new SplittableRandom(1);
    // In some runs a source is mostly 0 or mostly 1, which lets a design leave its reset.
    long[] calm = random.longs(first.sources() + 1L).toArray();
    long[] usual = random.longs(calm.length).toArray();
    for (int cycle = 0; cycle < CYCLES; cycle++) {
      for (int source = 1; source <= first.sources(); source++) {
        long rare = random.longs(4).reduce(-1L, (a, b) -> a & b);
        values[0][source] =
            (calm[source] & (usual[source] ^ rare)) | (~calm[source] & random.nextLong());
        values[1][source] = values[0][source];
      }
      IntStream.range(0, 2).forEach(side -> logics.get(side).simulate(values[side]));
      for (int sink = 0; sink < first.sinks().size(); sink++) {
        if (Simulation.value(values[0], logics.get(0).output(sink))
            != Simulation.value(values[1], logics.get(1).output(sink))) {
          return Optional.of(
              new Verification(
                  Verdict.DIFFERENT,
                  "different at "
                      + sink(sink)
                      + ", in cycle "
                      + cycle
                      + " of a simulation in which all clocks tick together"));
        }
      }
      IntStream.range(0, 2)
          .forEach(
              side -> tick(circuits.get(side), logics.get(side), literals.get(side), values[side]));
    }
    return Optional.empty();
  }

  private static void tick(Circuit circuit, LutNetwork logic, int[] literals, long[] values) {
    long[] next =
        circuit
            .states()
            .mapToLong(
                state -> {
                  Register register = circuit.register(state);
                  long value =
                      Simulation.value(
                          values,
                          logic.output(circuit.sinks().size() + state - circuit.sources() - 1));
                  long reset =
                      register.resetsAtOnce()
                          ? Simulation.value(values, Lit.map(literals, register.reset()))
                          : 0;
                  return register.resetValue() ? value | reset : value & ~reset;
                })
            .toArray();
    System.arraycopy(next, 0, values, circuit.sources() + 1, next.length);
  }

  private Optional<String> brokenRule() {
    Set<String> present = names(second);
    Set<String> related =
        definitions.stream()
            .flatMap(own -> Stream.concat(Stream.of(own.name()), own.arguments().stream()))
            .collect(Collectors.toSet());
    return first.registers().stream()
        .map(Register::state)
        .filter(
            state ->
                state.freedom() == State.Freedom.PINNED
                    && (!present.contains(state.name()) || related.contains(state.name())))
        .map(
            state ->
                "the flip-flop "
                    + BadInput.quote(state.name())
                    + " must stay as it is, and has been moved, merged or copied")
        .findFirst()
        // Logic that must not glitch is in the frame, so what reads it can have none in between.
        .or(
            () ->
                IntStream.range(0, first.sinks().size())
                    .filter(
                        sink ->
                            given.sensitive().contains(given.frame().sinks().get(sink).signal())
                                && second.isGate(Lit.node(second.sinks().getInt(sink))))
                    .mapToObj(
                        sink -> sink(sink) + " must not glitch, and has come to read new logic")
                    .findFirst())
        .or(
            () ->
                second.registers().stream()
                    .filter(
                        own ->
                            second.isGate(Lit.node(own.clock()))
                                || second.isGate(Lit.node(own.timebase().resetAtOnce())))
                    .map(
                        own ->
                            "the clock or the reset of "
                                + BadInput.quote(own.state().name())
                                + " must not glitch, and has come to read new logic")
                    .findFirst())
        .or(() -> Crossings.find(given.pack(first), given.pack(second), this::sink));
  }
}
