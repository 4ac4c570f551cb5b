package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.rules.ClockDomains;
import dev.canopy.internal.netlist.rules.DrawnLogic;
import dev.canopy.internal.netlist.rules.DrawnMatch;
import dev.canopy.internal.netlist.rules.HardwareRules;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Checks the logic of a result against the {@link HardwareRules} of its design. Each answer is the
 * first rule that is broken or undecided, if there is one.
 */
public record RuleCheck(HardwareRules rules, BooleanSupplier stop) {
  static final String BROKEN = "different in hardware: ";

  /** For a result with the design's sources and sinks. */
  public Optional<Verification> of(LutNetwork result) {
    Loops.Original ports = Loops.Original.withSamePorts(rules.design().logic());
    return glitches(result, rules.sensitiveSinks(), ports)
        .filter(RuleCheck::isBroken)
        .or(() -> crossings(result, ports));
  }

  private static boolean isBroken(Verification answer) {
    return answer.verdict() == Verdict.DIFFERENT;
  }

  /** For a result whose ports are lined up with the design's. */
  Optional<Verification> glitches(Design result, Loops.Original ports) {
    BitSet sinks = new BitSet();
    IntStream.range(0, result.logic().outputCount())
        .filter(
            sink -> ports.outputsOf().apply(sink).intStream().anyMatch(rules.sensitiveSinks()::get))
        .forEach(sinks::set);
    return glitches(DrawnLogic.of(result, sinks, Limits.WIDEST_LUT), sinks, ports);
  }

  private Optional<Verification> glitches(LutNetwork result, BitSet sinks, Loops.Original ports) {
    // One output for each sink of the result and each of the design's that it stands for.
    IntArrayList own = new IntArrayList();
    IntArrayList theirs = new IntArrayList();
    sinks.stream()
        .forEach(
            sink ->
                ports
                    .outputsOf()
                    .apply(sink)
                    .intStream()
                    .distinct()
                    .filter(rules.sensitiveSinks()::get)
                    .forEach(
                        other -> {
                          own.add(sink);
                          theirs.add(other);
                        }));
    if (own.isEmpty()) {
      return Optional.empty();
    }
    LutNetworkBuilder builder = new LutNetworkBuilder(rules.design().logic().inputs());
    LutNetwork needed =
        result
            .withOutputs(own.intStream().map(result::output).toArray())
            .pruned(new int[result.size()]);
    int[] literals =
        builder.append(
            needed,
            IntStream.range(0, result.inputs())
                .map(input -> Lit.of(ports.inputOf().applyAsInt(input) + 1))
                .toArray());
    LutNetwork after = builder.build(Lit.map(literals, needed.outputs()));
    LutNetwork drawn = rules.drawn(after.widest());
    return glitches(
        drawn.withOutputs(theirs.intStream().map(drawn::output).toArray()),
        after,
        output -> sink(theirs.getInt(output)));
  }

  private Optional<Verification> glitches(
      LutNetwork before, LutNetwork after, IntFunction<String> names) {
    BitSet open = new BitSet();
    open.set(0, after.outputCount());
    DrawnMatch match = new DrawnMatch(before, after, open, Limits.WIDEST_LUT);
    IntStream.range(0, after.outputCount())
        .filter(output -> match.holds(output) || match.isTree(output))
        .forEach(open::clear);
    if (open.isEmpty()) {
      return Optional.empty();
    }
    IntFunction<String> subject =
        output -> "the net " + names.apply(output) + " must not glitch, and ";
    for (int output : open.stream().toArray()) {
      BitSet gained = after.supportOf(output);
      gained.andNot(before.supportOf(output));
      if (!gained.isEmpty()) {
        return broken(subject.apply(output) + "has come to read " + sources(gained));
      }
    }
    Equivalence.Finding finding = Hazards.find(before, after, open, stop);
    return switch (finding.verdict()) {
      case EQUIVALENT -> Optional.empty();
      case UNDECIDED ->
          Optional.of(
              new Verification(
                  Verdict.UNDECIDED,
                  "undecided: "
                      + subject.apply(finding.output())
                      + "there is no proof of that in time"));
      case DIFFERENT -> {
        BitSet changing = before.supportOf(finding.output());
        changing.and(finding.inputs());
        yield broken(
            subject.apply(finding.output())
                + "has a new hazard on a change of "
                + sources(changing));
      }
    };
  }

  /** Sensitive sinks have a stricter rule, against the logic as it was first drawn. */
  Optional<Verification> crossings(Network result, Loops.Original ports) {
    ClockDomains domains = rules.domains();
    if (domains.isClockless()) {
      return Optional.empty();
    }
    BitSet[] read = domains.of(result, ports.inputOf());
    for (int sink = 0; sink < result.outputCount(); sink++) {
      for (int other : ports.outputsOf().apply(sink).toIntArray()) {
        int gained =
            ClockDomains.firstBeyond(
                read[Lit.node(result.output(sink))],
                domains.of(Lit.node(ports.logic().output(other))));
        if (gained >= 0 && !rules.sensitiveSinks().get(other)) {
          return broken(
              "the net "
                  + sink(other)
                  + " has come to read signals of "
                  + domains.name(gained)
                  + ", which is a new crossing");
        }
      }
    }
    return Optional.empty();
  }

  private String sink(int sink) {
    return BadInput.quote(rules.design().shell().sinks().get(sink));
  }

  private String sources(BitSet inputs) {
    return Verification.nets(
        inputs.stream().mapToObj(rules.design().shell().sources()::get).toList());
  }

  /** The answer for a rule that is broken in this way. */
  public static Optional<Verification> broken(String how) {
    return Optional.of(new Verification(Verdict.DIFFERENT, BROKEN + how));
  }
}
