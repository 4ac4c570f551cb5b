package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Asks whether one network can glitch where another of the same function cannot, whatever the
 * delays of their wires and LUTs. A static hazard counts for any inputs that change together, as in
 * Eichelberger's ternary simulation; a dynamic one for a single input.
 */
final class Hazards {
  /** What a node can do while the changing inputs rise. Each is a literal of the question. */
  private record Wave(int mayBeZero, int mayBeOne, int mayRise, int mayFall) {}

  private final AigBuilder builder;
  private final int inputs;

  /** The question's first inputs say which ones change, and the rest what the others hold. */
  private Hazards(int inputs) {
    this.inputs = inputs;
    builder = new AigBuilder(2 * inputs, 0);
  }

  /** A difference is a new hazard of {@code after}, and its inputs are those that change. */
  static Equivalence.Finding find(
      LutNetwork before, LutNetwork after, BitSet outputs, BooleanSupplier stop) {
    Hazards hazards = new Hazards(before.inputs());
    Aig question = hazards.question(before, after, outputs);
    Equivalence.Finding finding =
        Equivalence.check(
            question,
            new AigBuilder(question.inputs(), 0).build(new int[question.outputCount()]),
            stop);
    return new Equivalence.Finding(
        finding.verdict(), finding.output(), finding.inputs().get(0, before.inputs()));
  }

  private Aig question(LutNetwork before, LutNetwork after, BitSet outputs) {
    Wave[] old = waves(before, outputs);
    Wave[] now = waves(after, outputs);
    int any = Lit.FALSE;
    int several = Lit.FALSE;
    for (int input : before.coneOf(outputs).get(1, before.firstGate()).stream().toArray()) {
      several = builder.or(several, builder.and(any, Lit.of(input + 1)));
      any = builder.or(any, Lit.of(input + 1));
    }
    int[] faults = new int[before.outputCount()];
    for (int output : outputs.stream().toArray()) {
      Wave had = old[Lit.node(before.output(output))];
      Wave has = now[Lit.node(after.output(output))];
      faults[output] =
          builder.or(
              builder.and(moves(has), Lit.not(moves(had))),
              builder.and(Lit.not(several), builder.and(pulses(has), Lit.not(pulses(had)))));
    }
    return builder.build(faults);
  }

  private int moves(Wave wave) {
    return builder.and(wave.mayBeZero(), wave.mayBeOne());
  }

  private int pulses(Wave wave) {
    return builder.and(wave.mayRise(), wave.mayFall());
  }

  private Wave[] waves(LutNetwork luts, BitSet outputs) {
    Wave[] waves = new Wave[luts.size()];
    waves[0] = new Wave(Lit.TRUE, Lit.FALSE, Lit.FALSE, Lit.FALSE);
    for (int node : luts.coneOf(outputs).stream().filter(own -> own > 0).toArray()) {
      int changes = Lit.of(node);
      int holds = Lit.of(node + inputs);
      waves[node] =
          luts.isGate(node)
              ? wave(
                  luts.table(node),
                  Arrays.stream(luts.fanins(node)).mapToObj(fanin -> waves[fanin]).toList())
              : new Wave(
                  builder.or(changes, Lit.not(holds)),
                  builder.or(changes, holds),
                  changes,
                  Lit.FALSE);
    }
    return waves;
  }

  private Wave wave(long[] table, List<Wave> pins) {
    int rises = Lit.FALSE;
    int falls = Lit.FALSE;
    for (int pin = 0; pin < pins.size(); pin++) {
      long[] low = Truth.cofactor(table, pin, false);
      long[] high = Truth.cofactor(table, pin, true);
      int follows = possible(Truth.and(high, Truth.not(low)), pins);
      int inverts = possible(Truth.and(low, Truth.not(high)), pins);
      Wave own = pins.get(pin);
      rises =
          builder.or(
              rises,
              builder.or(builder.and(follows, own.mayRise()), builder.and(inverts, own.mayFall())));
      falls =
          builder.or(
              falls,
              builder.or(builder.and(follows, own.mayFall()), builder.and(inverts, own.mayRise())));
    }
    return new Wave(possible(Truth.not(table), pins), possible(table, pins), rises, falls);
  }

  /** Whether the pins can have values at which a function is 1. */
  private int possible(long[] table, List<Wave> pins) {
    int sum = Lit.FALSE;
    for (int cube : Isop.cubes(table, pins.size())) {
      int product = Lit.TRUE;
      for (int literal :
          Isop.literals(cube, IntStream.range(0, pins.size()).map(Lit::of).toArray())) {
        Wave pin = pins.get(Lit.node(literal));
        product =
            builder.and(product, Lit.isComplemented(literal) ? pin.mayBeZero() : pin.mayBeOne());
      }
      sum = builder.or(sum, product);
    }
    return sum;
  }
}
