package dev.canopy.internal.logic.retime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.proof.Cosimulation;
import dev.canopy.internal.logic.proof.PortMatching;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Small circuits of AND and OR gates that start at 0, so that every move has initial values. */
class RetimerTest {
  private static final int INPUTS = 2;

  /** A gate or an input, seen through some registers. Inputs are negative. */
  private record Tap(int driver, int registers) {
    String net() {
      return (driver < 0 ? "x" + -driver : "g" + driver) + "_".repeat(registers);
    }
  }

  /** The last gate is read by the output. */
  private record Circuit(List<List<Tap>> gates, Tap output) {
    static Circuit random(SplittableRandom random, int size) {
      List<List<Tap>> gates = new ArrayList<>();
      for (int gate = 0; gate < size; gate++) {
        Tap chain = new Tap(gate - 1, random.nextInt(5) == 0 ? 1 : 0);
        Tap other = chain;
        while (other.equals(chain)) {
          int driver = random.nextInt(-INPUTS, size);
          other = new Tap(driver, (driver >= gate ? 1 : 0) + (random.nextInt(3) == 0 ? 1 : 0));
        }
        gates.add(List.of(chain, other));
      }
      return new Circuit(gates, new Tap(size - 1, 1 + random.nextInt(2)));
    }

    Stream<Tap> taps() {
      return Stream.concat(gates.stream().flatMap(List::stream), Stream.of(output));
    }

    Shell shell() {
      Set<Tap> held = new LinkedHashSet<>();
      taps()
          .forEach(
              tap ->
                  IntStream.rangeClosed(1, tap.registers())
                      .forEach(n -> held.add(new Tap(tap.driver(), n))));
      List<Latch> latches =
          held.stream()
              .map(
                  tap ->
                      new Latch(
                          new Tap(tap.driver(), tap.registers() - 1).net(),
                          tap.net(),
                          null,
                          0,
                          List.of()))
              .toList();
      List<String> inputs = List.of("x1", "x2");
      return new Shell(
          "top",
          inputs,
          List.of(output.net()),
          Set.of(),
          latches,
          List.of(),
          Map.of(),
          List.of(),
          Stream.concat(inputs.stream(), latches.stream().map(Latch::output)).toList(),
          Stream.concat(Stream.of(output.net()), latches.stream().map(Latch::input))
              .distinct()
              .toList(),
          UTF_8,
          Optional.empty());
    }

    LutNetwork logic() {
      Shell shell = shell();
      List<String> nets = new ArrayList<>(List.of(""));
      nets.addAll(shell.sources());
      int[][] fanins = new int[nets.size() + gates.size()][0];
      long[][] tables = new long[fanins.length][0];
      for (int gate = 0; gate < gates.size(); gate++) {
        int least = gate % 2 == 0 ? 3 : 1;
        fanins[nets.size()] =
            gates.get(gate).stream().map(Tap::net).mapToInt(nets::indexOf).toArray();
        tables[nets.size()] = Truth.of(2, minterm -> minterm >= least);
        nets.add("g" + gate);
      }
      return new LutNetwork(
          shell.sources().size(),
          fanins,
          tables,
          shell.sinks().stream().mapToInt(nets::indexOf).map(Lit::of).toArray());
    }

    /** The leaves of every cone of up to six gates. */
    List<Set<Tap>> cuts(int gate, int k) {
      Set<Set<Tap>> all = new LinkedHashSet<>(List.of(Set.copyOf(gates.get(gate))));
      for (int grown = 1; grown < 6; grown++) {
        for (Set<Tap> cut : List.copyOf(all)) {
          for (Tap leaf : cut.stream().filter(own -> own.driver() >= 0).toList()) {
            Set<Tap> wider = new HashSet<>(cut);
            wider.remove(leaf);
            gates
                .get(leaf.driver())
                .forEach(
                    tap -> wider.add(new Tap(tap.driver(), tap.registers() + leaf.registers())));
            all.add(wider);
          }
        }
      }
      return all.stream().filter(cut -> cut.size() <= k).toList();
    }

    /** Tries each choice of a cut for the gates that have none yet. */
    boolean canMeet(int period, List<List<Set<Tap>>> cuts, Map<Integer, Set<Tap>> chosen) {
      Optional<Integer> open =
          Stream.concat(Stream.of(output), chosen.values().stream().flatMap(Set::stream))
              .map(Tap::driver)
              .filter(gate -> gate >= 0 && !chosen.containsKey(gate))
              .findFirst();
      if (open.isEmpty()) {
        return hasRetiming(period, chosen);
      }
      return cuts.get(open.get()).stream()
          .anyMatch(
              cut -> {
                Map<Integer, Set<Tap>> more = new HashMap<>(chosen);
                more.put(open.get(), cut);
                return canMeet(period, cuts, more);
              });
    }

    /**
     * By Leiserson and Saxe: no loop has more LUTs than its registers allow, nor has a path between
     * the ports.
     */
    private boolean hasRetiming(int period, Map<Integer, Set<Tap>> luts) {
      Map<Integer, Integer> times = new HashMap<>();
      ToIntFunction<Tap> time =
          tap ->
              (tap.driver() < 0 ? 0 : times.getOrDefault(tap.driver(), -1000))
                  - period * tap.registers();
      Map<Integer, Integer> before = Map.of();
      for (int pass = 0; pass <= luts.size() + 1; pass++) {
        before = new HashMap<>(times);
        luts.forEach(
            (gate, cut) ->
                times.merge(gate, 1 + cut.stream().mapToInt(time).max().orElseThrow(), Math::max));
      }
      return times.equals(before) && time.applyAsInt(output) <= period;
    }

    /** The fewest registers, shared on each driver, of all lags from -3 to 3 within a period. */
    int fewestRegisters(int period, int[] lags, int gate) {
      if (gate < lags.length) {
        return IntStream.rangeClosed(-3, 3)
            .map(
                lag -> {
                  lags[gate] = lag;
                  return fewestRegisters(period, lags, gate + 1);
                })
            .min()
            .orElseThrow();
      }
      IntUnaryOperator lag = own -> own < 0 || own == lags.length ? 0 : lags[own];
      Map<Integer, Integer> longest = new HashMap<>();
      int[] levels = new int[lags.length + 1];
      for (int pass = 0; pass <= lags.length; pass++) {
        for (int reader = 0; reader <= lags.length; reader++) {
          for (Tap tap : reader == lags.length ? List.of(output) : gates.get(reader)) {
            int registers = tap.registers() + lag.applyAsInt(reader) - lag.applyAsInt(tap.driver());
            if (registers < 0) {
              return Integer.MAX_VALUE;
            }
            longest.merge(tap.driver(), registers, Math::max);
            levels[reader] =
                Math.max(
                    levels[reader],
                    1 + (registers == 0 && tap.driver() >= 0 ? levels[tap.driver()] : 0));
          }
        }
      }
      return Arrays.stream(levels, 0, lags.length).anyMatch(level -> level > period)
          ? Integer.MAX_VALUE
          : longest.values().stream().mapToInt(Integer::intValue).sum();
    }
  }

  /** Checks the proof, the function over cycles, the width and the period. */
  private static void check(Circuit circuit, Retimer.Found found, int k)
      throws PortMatching.Mismatch {
    Shell shell = circuit.shell();
    RetimingStep step = MoveRecord.parse(MoveRecord.NONE.then(found.step()).text()).steps().get(0);
    assertTrue(StepProof.holds(shell, step));
    RetimingStep.Result result = step.applyTo(shell, 1);
    LutNetwork luts = found.luts(result.gates(), k).orElseThrow();
    assertTrue(luts.widest() <= k && luts.depth() <= found.period());
    assertEquals(
        Optional.empty(),
        Cosimulation.difference(shell, circuit.logic(), result.design().shell(), luts, 40));
  }

  @Test
  void thePeriodIsTheLeastOfAllCoversAndRetimings() throws PortMatching.Mismatch {
    int belowRetimingAlone = 0;
    for (int seed = 0; seed < 200; seed++) {
      Circuit circuit = Circuit.random(new SplittableRandom(seed), 4 + seed % 5);
      int k = 2 + seed % 2;
      LutNetwork logic = circuit.logic();
      Retimer retimer = new Retimer(circuit.shell(), Set.of(), k, () -> false);
      Retimer.Found found = retimer.map(logic, logic::fanins, 1, 100).orElseThrow();
      check(circuit, found, k);
      List<List<Set<Tap>>> cuts =
          IntStream.range(0, circuit.gates().size())
              .mapToObj(gate -> circuit.cuts(gate, k))
              .toList();
      assertTrue(
          found.period() == 1 || !circuit.canMeet(found.period() - 1, cuts, Map.of()),
          "seed " + seed);
      belowRetimingAlone +=
          found.period() < retimer.move(logic, 1, 100).orElseThrow().period() ? 1 : 0;
    }
    assertTrue(belowRetimingAlone > 40, "only " + belowRetimingAlone);
  }

  @Test
  void theFlipFlopsAreTheFewestWithinThePeriod() throws PortMatching.Mismatch {
    for (int seed = 0; seed < 60; seed++) {
      Circuit circuit = Circuit.random(new SplittableRandom(seed), 5);
      Retimer.Found found =
          new Retimer(circuit.shell(), Set.of(), 2, () -> false)
              .move(circuit.logic(), 1 + seed % 3, 100)
              .orElseThrow();
      check(circuit, found, 2);
      assertEquals(
          circuit.fewestRegisters(found.period(), new int[5], 0),
          found.step().flipFlops().size(),
          "seed " + seed);
    }
  }

  @Test
  void aStepWithAnotherValueOrLagHasNoProof() {
    int tried = 0;
    for (int seed = 0; seed < 40; seed++) {
      Circuit circuit = Circuit.random(new SplittableRandom(seed), 6);
      Shell shell = circuit.shell();
      RetimingStep step =
          new Retimer(shell, Set.of(), 2, () -> false)
              .move(circuit.logic(), 1, 100)
              .orElseThrow()
              .step();
      for (int i = 0; i < step.flipFlops().size(); i++) {
        List<RetimingStep.Made> changed = new ArrayList<>(step.flipFlops());
        changed.set(i, new RetimingStep.Made(0, false, !changed.get(i).initial(), false));
        RetimingStep wrong =
            new RetimingStep(
                step.movable(), step.before(), changed, step.after(), step.origins(), step.lags());
        Design design = wrong.applyTo(shell, 1).design();
        if (differs(circuit, design)) {
          tried++;
          assertFalse(StepProof.holds(shell, wrong));
        }
      }
      IntArrayList lags = new IntArrayList(step.lags());
      lags.set(0, lags.getInt(0) + 1);
      assertFalse(
          StepProof.holds(
              shell,
              new RetimingStep(
                  step.movable(),
                  step.before(),
                  step.flipFlops(),
                  step.after(),
                  step.origins(),
                  lags)));
    }
    assertTrue(tried > 40);
  }

  private static boolean differs(Circuit circuit, Design design) {
    try {
      return Cosimulation.difference(
              circuit.shell(), circuit.logic(), design.shell(), design.logic(), 20)
          .isPresent();
    } catch (PortMatching.Mismatch e) {
      throw new AssertionError(e);
    }
  }
}
