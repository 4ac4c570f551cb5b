package dev.canopy.internal.logic.boxes;

import dev.canopy.internal.logic.sat.Probe;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist.State;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * Finds the flip-flops that stay 0, and those of one clock that stay equal, by van Eijk's
 * induction. All claims are assumed at once and each is proved for the next edge, so they hold
 * whichever of the clocks tick.
 */
final class EqualStates {
  /**
   * The gates that all rounds of the induction may copy, and those that the simulation may
   * evaluate.
   */
  private static final int PROOF_WORK = 30_000_000;

  private static final int SIMULATION_WORK = 100_000_000;
  private static final int LEAST_ROUNDS = 100;

  private EqualStates() {}

  /** For the node of each flip-flop that can go, the literal of its successor. */
  static Int2IntMap of(BoxNetlist netlist, Map<Integer, Aig> functions, BooleanSupplier stop) {
    List<State> zeros = netlist.states().stream().filter(state -> state.initial() == 0).toList();
    SplittableRandom random = new SplittableRandom(1);
    Int2IntMap present =
        zeros.isEmpty()
            ? new Int2IntOpenHashMap()
            : simulated(
                netlist,
                zeros,
                flattened(netlist, functions, new Int2IntOpenHashMap(), random, stop),
                random);
    int rounds = Math.max(LEAST_ROUNDS, PROOF_WORK / netlist.gates().size());
    for (int round = 0; round < rounds && !present.isEmpty() && !stop.getAsBoolean(); round++) {
      Flattening flat = flattened(netlist, functions, present, random, stop);
      Int2IntMap next =
          refined(
              zeros,
              present,
              flat.probe,
              state -> flat.copy.of(netlist.gates().output(state.sink())));
      if (next.equals(present)) {
        return present;
      }
      present = next;
    }
    return new Int2IntOpenHashMap();
  }

  private static Flattening flattened(
      BoxNetlist netlist,
      Map<Integer, Aig> functions,
      Int2IntMap claims,
      SplittableRandom random,
      BooleanSupplier stop) {
    Flattening flat = new Flattening(netlist, functions, claims, random, stop);
    netlist
        .instances()
        .forEach(instance -> flat.add(instance, flat.inputs(instance, netlist.gates())));
    return flat;
  }

  /**
   * The claims that survive random cycles from the start. That spares a round for each stage of a
   * shift register.
   */
  private static Int2IntMap simulated(
      BoxNetlist netlist, List<State> zeros, Flattening flat, SplittableRandom random) {
    Aig step =
        flat.logic(
            zeros.stream()
                .mapToInt(state -> flat.copy.of(netlist.gates().output(state.sink())))
                .toArray());
    long[] values = new long[step.size()];
    long[] held = new long[zeros.size()];
    long[] histories = new long[zeros.size()];
    for (int cycle = Math.min(2 * zeros.size(), SIMULATION_WORK / step.size());
        cycle > 0;
        cycle--) {
      IntStream.rangeClosed(1, step.inputs()).forEach(input -> values[input] = random.nextLong());
      IntStream.range(0, held.length).forEach(i -> values[zeros.get(i).source() + 1] = held[i]);
      step.simulate(values);
      Arrays.setAll(held, i -> Simulation.value(values, step.output(i)));
      Arrays.setAll(histories, i -> HashCommon.mix(histories[i] ^ held[i]));
    }
    Map<List<Long>, Integer> leaders = new HashMap<>();
    Int2IntMap claims = new Int2IntOpenHashMap();
    for (int i = 0; i < held.length; i++) {
      int node = zeros.get(i).source() + 1;
      int leader =
          histories[i] == 0
              ? Lit.FALSE
              : leaders.computeIfAbsent(
                  List.of(histories[i], (long) zeros.get(i).clock()), any -> Lit.of(node));
      if (leader != Lit.of(node)) {
        claims.put(node, leader);
      }
    }
    return claims;
  }

  /**
   * Those that leave a class stay together while they look alike, and are proved in the next round.
   */
  private static Int2IntMap refined(
      List<State> states, Int2IntMap claims, Probe probe, ToIntFunction<State> next) {
    Int2IntOpenHashMap nextOfLeader = new Int2IntOpenHashMap();
    states.forEach(state -> nextOfLeader.put(Lit.of(state.source() + 1), next.applyAsInt(state)));
    List<State> led =
        states.stream().filter(state -> claims.containsKey(state.source() + 1)).toList();
    ToIntFunction<State> leader = state -> claims.get(state.source() + 1);
    ToIntFunction<State> expected = state -> nextOfLeader.get(leader.applyAsInt(state));
    List<State> leaving =
        led.stream()
            .filter(
                state ->
                    !probe
                        .signature(next.applyAsInt(state))
                        .equals(probe.signature(expected.applyAsInt(state))))
            .toList();
    if (leaving.isEmpty()) {
      leaving =
          led.stream()
              .filter(state -> !probe.proves(next.applyAsInt(state), expected.applyAsInt(state)))
              .toList();
    }
    record Kind(int leader, int clock, LongList signature) {}
    Map<Kind, Integer> leaders = new HashMap<>();
    Int2IntMap refined = new Int2IntOpenHashMap(claims);
    for (State state : leaving) {
      int node = state.source() + 1;
      Integer first =
          leaders.putIfAbsent(
              new Kind(
                  leader.applyAsInt(state), state.clock(), probe.signature(next.applyAsInt(state))),
              Lit.of(node));
      if (first == null) {
        refined.remove(node);
      } else {
        refined.put(node, first.intValue());
      }
    }
    return refined;
  }
}
