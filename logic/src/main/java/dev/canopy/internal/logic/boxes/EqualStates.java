package dev.canopy.internal.logic.boxes;

import dev.canopy.internal.logic.sat.Probe;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist.State;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.ToIntFunction;

/**
 * Finds the flip-flops that stay 0, and those of one clock that stay equal, by van Eijk's
 * induction. All claims are assumed at once and each is proved for the next edge, so they hold
 * whichever of the clocks tick.
 */
final class EqualStates {
  private static final int MOST_ROUNDS = 500;

  private EqualStates() {}

  /** For the node of each flip-flop that can go, the literal of its successor. */
  static Int2IntMap of(BoxNetlist netlist, Map<Integer, Aig> functions, BooleanSupplier stop) {
    List<State> zeros = netlist.states().stream().filter(state -> state.initial() == 0).toList();
    SplittableRandom random = new SplittableRandom(1);
    Int2IntMap claims = new Int2IntOpenHashMap();
    zeros.forEach(state -> claims.put(state.source() + 1, Lit.FALSE));
    Int2IntMap present = claims;
    for (int round = 0;
        round < MOST_ROUNDS && !present.isEmpty() && !stop.getAsBoolean();
        round++) {
      Flattening flat = new Flattening(netlist, functions, present, random, stop);
      netlist
          .instances()
          .forEach(instance -> flat.add(instance, flat.inputs(instance, netlist.gates())));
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
