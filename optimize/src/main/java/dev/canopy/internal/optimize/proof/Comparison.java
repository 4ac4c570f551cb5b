package dev.canopy.internal.optimize.proof;

import dev.canopy.internal.logic.proof.RuleCheck;
import dev.canopy.internal.logic.proof.StandIn;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Whether a netlist for a device may stand for the one that it was made from: the same frame and
 * behaviour, and no broken rule of the hardware.
 */
public final class Comparison {
  private interface Method {
    Verification apply(Comparison comparison) throws StateMiter.Unfounded;
  }

  private static final int ROUNDS = 32;

  private final DeviceNetlist given;
  private final Circuit first;
  private final Circuit second;
  private final List<Definition> definitions;
  private final Optional<String> firstSums;
  private final Optional<String> secondSums;

  private Comparison(DeviceNetlist given, DeviceNetlist result) {
    this.given = given;
    first = given.circuit();
    second = result.circuit();
    firstSums = DeviceNetlist.sums(given.module());
    secondSums = DeviceNetlist.sums(result.module());
    definitions =
        result.module().attributes().containsKey(DeviceNetlist.RECORD)
            ? second.definitions()
            : Definition.parse(given.module().attributes().getOrDefault(DeviceNetlist.RECORD, ""))
                .orElse(List.of());
  }

  /** A proof, unless {@code stop} says so first. */
  public static Verification of(DeviceNetlist given, RawModule result, BooleanSupplier stop) {
    return compare(given, result, own -> own.proved(stop));
  }

  /**
   * The same with a simulation in the place of the proof, which finds gross faults and rests on no
   * other.
   */
  public static Optional<Verification> fault(DeviceNetlist given, RawModule result) {
    return Optional.of(compare(given, result, Comparison::simulated))
        .filter(answer -> answer.verdict() != Verdict.EQUIVALENT);
  }

  private static Verification compare(DeviceNetlist given, RawModule result, Method method) {
    try {
      if (Definition.parse(
              result.attributes().getOrDefault(DeviceNetlist.RECORD, Definition.text(List.of())))
          .isEmpty()) {
        return new Verification(
            Verdict.UNDECIDED,
            "undecided: the record of its flip-flops is damaged, or needs a newer Canopy");
      }
      Comparison comparison = new Comparison(given, given.sibling(result));
      Verification answer = method.apply(comparison);
      return answer.verdict() == Verdict.DIFFERENT
          ? answer
          : BrokenRules.find(given, comparison.second, comparison.definitions)
              .flatMap(RuleCheck::broken)
              .orElse(answer);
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

  private Verification simulated() throws StateMiter.Unfounded {
    StateMiter miter = new StateMiter(first, second, definitions);
    int differs = Simulation.firstDifference(miter.first(), miter.second(), ROUNDS, 1);
    return SideBySide.difference(first, second, this::sink)
        .orElse(
            differs < 0
                ? new Verification(Verdict.EQUIVALENT, "equivalent")
                : new Verification(Verdict.DIFFERENT, "different at " + output(differs, miter)));
  }

  /** The circuit after the step of a record, if that starts from it and is proved. */
  private static Circuit rebuilt(Circuit circuit, Optional<String> record, BooleanSupplier stop) {
    return record
        .map(MoveRecord::parse)
        .flatMap(MoveRecord::rebuilding)
        .flatMap(step -> StandIn.of(GateGraph.of(circuit.upToPins().logic()), step, stop))
        .map(circuit::around)
        .orElse(circuit);
  }

  private Verification proved(BooleanSupplier stop) throws StateMiter.Unfounded {
    StateMiter miter;
    try {
      // A netlist keeps the record of the one that it was made from.
      miter =
          new StateMiter(
              rebuilt(first, secondSums.filter(any -> !secondSums.equals(firstSums)), stop),
              rebuilt(second, firstSums.filter(any -> secondSums.isEmpty()), stop),
              definitions);
    } catch (IllegalArgumentException e) {
      return new Verification(
          Verdict.UNDECIDED,
          "undecided: the record of its arithmetic cannot be read, since " + e.getMessage());
    }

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
          SideBySide.difference(first, second, this::sink)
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
                              "undecided: the designs have other flip-flops, and the record of those does not fit them; if optimize ran more than once, verify each step"));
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

  static Set<String> names(Circuit circuit) {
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
}
