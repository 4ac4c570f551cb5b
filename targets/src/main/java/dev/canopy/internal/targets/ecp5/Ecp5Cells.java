package dev.canopy.internal.targets.ecp5;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.targets.family.CellSink;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Periphery;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes a packing in the cells that {@code synth_ecp5} uses. */
final class Ecp5Cells extends Ecp5Packing {
  /** The table of half a slice that only passes the carry on. */
  private static final long PASSING = -1L;

  Ecp5Cells(Circuit circuit, Periphery periphery) {
    super(circuit, periphery);
  }

  @Override
  public void write(CellSink sink) {
    for (int node = 1; node < circuit.size(); node++) {
      int inverse = Lit.of(node, true);
      if (circuit.isLut(node) && standsAlone(node)) {
        lut(net(node, sink), sink);
      }
      if (needed.get(inverse) && isInverted(inverse)) {
        tree(
            node,
            new int[] {node},
            Truth.not(Truth.variable(0, 1)),
            0,
            -1,
            sink.signal(inverse),
            sink);
      } else if (circuit.isLut(node) && needsBoth(node)) {
        lut(inverse, sink);
      }
    }
    circuit.chains().forEach(chain -> chain(chain, sink));
    circuit.states().forEach(state -> flipFlop(state, sink));
  }

  /** The literal whose net is read for a node. */
  private int net(int node, CellSink sink) {
    return circuit.isLut(node) ? written(node, sink) : Lit.of(node);
  }

  private void lut(int literal, CellSink sink) {
    int node = Lit.node(literal);
    tree(
        node,
        circuit.fanins(node),
        Truth.notIf(circuit.table(node), Lit.isComplemented(literal)),
        rank(node),
        selects[node],
        sink.signal(literal),
        sink);
  }

  /**
   * A function of some nodes, under so many levels of multiplexers. If no select is given, the
   * latest that fits is taken.
   */
  private void tree(
      int node, int[] fanins, long[] table, int rank, int select, int output, CellSink sink) {
    if (rank == 0) {
      int[] pins =
          byLateness(
              IntStream.range(0, fanins.length)
                  .filter(pin -> Truth.dependsOn(table, pin))
                  .map(pin -> net(fanins[pin], sink)));
      Int2LongMap words = onPins(pins);
      long own =
          Truth.evaluate(
              table, Arrays.stream(fanins).mapToLong(words::get).toArray(), fanins.length);
      sink.add(
          node,
          Ecp5.LUT,
          Map.of("INIT", bits(own)),
          IntStream.range(0, Family.K)
              .boxed()
              .collect(Collectors.toMap(Ecp5.PINS::get, pin -> sink.signal(pins[pin]))),
          Map.of("Z", output));
      return;
    }
    int pin =
        select >= 0
            ? select
            : WideLut.selects(table, fanins.length, rank)
                .boxed()
                .max(Comparator.comparingInt(own -> timing().arrival(fanins[own])))
                .orElse(-1);
    int literal = pin < 0 ? Lit.FALSE : net(fanins[pin], sink);
    int[] sides = {sink.spare(node), sink.spare(node)};
    for (int side = 0; side < 2; side++) {
      tree(
          node,
          fanins,
          pin < 0 ? table : Truth.cofactor(table, pin, side != (literal & 1)),
          rank - 1,
          -1,
          sides[side],
          sink);
    }
    sink.add(
        node,
        rank == 1 ? Ecp5.FIRST_MUX : Ecp5.LATER_MUX,
        Map.of(),
        rank == 1
            ? Map.of("C0", sink.signal(literal), "BLUT", sides[0], "ALUT", sides[1])
            : Map.of("SD", sink.signal(literal), "D0", sides[0], "D1", sides[1]),
        Map.of("Z", output));
  }

  private void chain(IntList chain, CellSink sink) {
    int carryIn = circuit.stage(chain.getInt(0)).carryIn();
    int carry = isBuffered(carryIn) ? sink.spare(chain.getInt(0)) : sink.signal(carryIn);
    if (isBuffered(carryIn)) {
      tree(
          chain.getInt(0), new int[] {Lit.node(carryIn)}, Truth.variable(0, 1), 0, -1, carry, sink);
    }
    for (int first = 0; first < 2 * slices(chain); first += 2) {
      Map<String, String> parameters = new HashMap<>();
      Map<String, Integer> inputs = new HashMap<>(Map.of("CIN", carry));
      Map<String, Integer> outputs = new HashMap<>();
      int near = chain.getInt(first);
      for (int half = 0; half < 2; half++) {
        int node = first + half < chain.size() ? chain.getInt(first + half) : 0;
        int[] pins = new int[Family.K];
        Arrays.fill(pins, Lit.TRUE);
        parameters.put("INIT" + half, bits(node == 0 ? PASSING : table(node, pins, sink)));
        parameters.put("INJECT1_" + half, "NO");
        for (int pin = 0; pin < Family.K; pin++) {
          inputs.put(Ecp5.PINS.get(pin) + half, sink.signal(pins[pin]));
        }
        outputs.put(
            "S" + half,
            node != 0 && circuit.uses(node) > 0 ? sink.signal(Lit.of(node)) : sink.spare(near));
      }
      carry =
          first + 3 == chain.size() && first + 2 == 2 * slices(chain)
              ? sink.signal(Lit.of(chain.getInt(first + 2)))
              : sink.spare(near);
      outputs.put("COUT", carry);
      sink.add(near, Ecp5.CARRY, parameters, inputs, outputs);
    }
  }

  /**
   * That of a stage, whose pins it fills in. Where the operands are equal either is the new carry,
   * so the narrower one makes it.
   */
  private long table(int node, int[] pins, CellSink sink) {
    int narrower = reads(node, 0).count() <= reads(node, 1).count() ? 0 : 1;
    int[] reads =
        IntStream.concat(reads(node, narrower), reads(node, 1 - narrower))
            .distinct()
            .map(fanin -> net(fanin, sink))
            .toArray();
    System.arraycopy(reads, 0, pins, 0, reads.length);
    Int2LongMap words = onPins(pins);
    Stage stage = circuit.stage(node);
    long high = Truth.variableWord(STAGE_PINS, 0);
    return (high & (value(stage.a(), words) ^ value(stage.b(), words)))
        | (~high & value(narrower == 0 ? stage.a() : stage.b(), words));
  }

  private void flipFlop(int state, CellSink sink) {
    Register register = circuit.register(state);
    int enable = net(Lit.node(register.enable()), sink);
    int reset = net(Lit.node(register.reset()), sink);
    Map<String, Integer> pins =
        new HashMap<>(
            Map.of(
                "CLK",
                sink.signal(register.clock()),
                "DI",
                sink.signal(register.data()),
                "LSR",
                sink.signal(reset)));
    if (register.enable() != Lit.TRUE) {
      pins.put("CE", sink.signal(enable));
    }
    // Text that looks like bits ends in a space.
    Map<String, String> parameters =
        Map.of(
            "CEMUX",
                register.enable() == Lit.TRUE ? "1 " : enable == register.enable() ? "CE" : "INV",
            "CLKMUX", register.state().falling() ? "INV" : "CLK",
            "GSR", register.state().variant(),
            "LSRMUX", reset == register.reset() ? "LSR" : "INV",
            "REGSET", register.state().initial() ? "SET" : "RESET",
            "SRMODE", register.resetsAtOnce() ? "ASYNC" : "LSR_OVER_CE");
    sink.add(state, Ecp5.FLIP_FLOP, parameters, pins, Map.of("Q", sink.signal(Lit.of(state))));
  }
}
