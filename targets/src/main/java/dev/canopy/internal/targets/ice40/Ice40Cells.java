package dev.canopy.internal.targets.ice40;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.targets.family.CellSink;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Periphery;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes a packing in the cells and on the pins by which nextpnr finds that same packing. */
final class Ice40Cells extends Ice40Packing {
  Ice40Cells(Circuit circuit, Periphery periphery) {
    super(circuit, periphery);
  }

  @Override
  public void write(CellSink sink) {
    // nextpnr takes any LUT with a first carry's operands on these pins to be that carry's own.
    Set<IntList> taken =
        circuit.chains().stream()
            .map(chain -> operands(circuit.stage(chain.getInt(0))))
            .collect(Collectors.toSet());
    for (int node = 1; node < circuit.size(); node++) {
      int inverse = Lit.of(node, true);
      if (needed.get(inverse) && isInverted(inverse)) {
        lut(inverse, IntStream.of(node), sink.signal(inverse), taken, sink);
      }
      if (circuit.isLut(node) && standsAlone(node)) {
        for (int literal :
            needsBoth(node) ? new int[] {Lit.of(node), inverse} : new int[] {net(node, sink)}) {
          lut(literal, Arrays.stream(circuit.fanins(node)), sink.signal(literal), taken, sink);
        }
      }
    }
    circuit.chains().forEach(chain -> chain(chain, sink));
    BitSet written = new BitSet();
    circuit.states().forEach(state -> flipFlop(state, data(state, written, taken, sink), sink));
  }

  /** The literal whose net the LUTs read for a node. */
  private int net(int node, CellSink sink) {
    return circuit.isGate(node) ? written(node, sink) : Lit.of(node);
  }

  /** With a constant second. */
  private static IntList operands(Stage stage) {
    return stage.a() <= Lit.TRUE && stage.a() < stage.b()
        ? IntList.of(stage.b(), stage.a())
        : IntList.of(stage.a(), stage.b());
  }

  private void lut(int literal, IntStream fanins, int output, Set<IntList> taken, CellSink sink) {
    int[] pins = byLateness(fanins.map(fanin -> net(fanin, sink)));
    if (pins[1] != Lit.FALSE && taken.contains(IntList.of(pins[1], pins[2]))) {
      IntArrays.swap(pins, 1, 2);
    }
    add(
        Lit.node(literal),
        value(literal, onPins(pins)),
        Arrays.stream(pins).map(sink::signal).toArray(),
        output,
        sink);
  }

  private static void add(int node, long table, int[] signals, int output, CellSink sink) {
    sink.add(
        node,
        Ice40.LUT,
        Map.of("LUT_INIT", bits(table)),
        IntStream.range(0, Family.K)
            .boxed()
            .collect(Collectors.toMap(Ice40.PINS::get, pin -> signals[pin])),
        Map.of("O", output));
  }

  private static int carry(int node, IntList operands, int carryIn, CellSink sink) {
    int out = sink.spare(node);
    sink.add(
        node,
        Ice40.CARRY,
        Map.of(),
        Map.of(
            "I0",
            sink.signal(operands.getInt(0)),
            "I1",
            sink.signal(operands.getInt(1)),
            "CI",
            carryIn),
        Map.of("CO", out));
    return out;
  }

  private void chain(IntList chain, CellSink sink) {
    int first = chain.getInt(0);
    int carryIn = circuit.stage(first).carryIn();
    int carry =
        isFed(first)
            ? carry(first, IntList.of(carryIn, Lit.TRUE), RawModule.ZERO, sink)
            : sink.signal(carryIn);
    for (int node : chain.toIntArray()) {
      if (circuit.uses(node) > 0) {
        sum(node, carry, sink);
      }
      carry =
          circuit.next(node) == 0 ? carry : carry(node, operands(circuit.stage(node)), carry, sink);
    }
  }

  /**
   * The operands are on I1 and I2, and the carry on I3. A last stage has no carry cell, so other
   * signals may take the pins of constants.
   */
  private void sum(int node, int carry, CellSink sink) {
    Stage stage = circuit.stage(node);
    int[] pins = {Lit.FALSE, operands(stage).getInt(0), operands(stage).getInt(1)};
    if (guests[node] != 0) {
      for (int stranger : strangers(guests[node], node).toArray()) {
        pins[pins[0] == Lit.FALSE ? 0 : pins[2] <= Lit.TRUE ? 2 : 1] = net(stranger, sink);
      }
    }
    Int2LongMap words = onPins(pins);
    long carried = carry >= 0 ? Truth.variableWord(Family.K - 1, 0) : Lit.mask(stage.carryIn());
    words.put(node, value(stage.a(), words) ^ value(stage.b(), words) ^ carried);
    int literal = net(guests[node] != 0 ? guests[node] : node, sink);
    int[] signals =
        IntStream.concat(
                Arrays.stream(pins).map(sink::signal),
                IntStream.of(carry >= 0 ? carry : RawModule.ZERO))
            .toArray();
    add(Lit.node(literal), value(literal, words), signals, sink.signal(literal), sink);
  }

  /** The signal at a flip-flop's data pin, after writing any LUT of its own cell. */
  private int data(int state, BitSet written, Set<IntList> taken, CellSink sink) {
    int literal = circuit.register(state).data();
    int node = Lit.node(literal);
    if (copies[node] == 0 && (node == 0 || isJoined(state) || literal == net(node, sink))) {
      return sink.signal(literal);
    }
    boolean hasNet =
        needed.get(literal)
            || written.get(literal)
            || (circuit.isLut(node) && standsAlone(node) && literal == net(node, sink));
    written.set(literal);
    int output = hasNet ? sink.spare(node) : sink.signal(literal);
    lut(
        literal,
        copies[node] > 0 ? Arrays.stream(circuit.fanins(node)) : IntStream.of(node),
        output,
        taken,
        sink);
    return output;
  }

  private void flipFlop(int state, int data, CellSink sink) {
    Register register = circuit.register(state);
    Map<String, Integer> pins =
        new HashMap<>(Map.of("C", sink.signal(register.clock()), "D", data));
    String type = "SB_DFF" + (register.state().falling() ? "N" : "");
    if (register.enable() != Lit.TRUE) {
      type += "E";
      pins.put("E", sink.signal(register.enable()));
    }
    if (register.reset() != Lit.FALSE) {
      String port = register.resetValue() ? "S" : "R";
      type += (register.resetsAtOnce() ? "" : "S") + port;
      pins.put(port, sink.signal(register.reset()));
    }
    sink.add(state, type, Map.of(), pins, Map.of("Q", sink.signal(Lit.of(state))));
  }
}
