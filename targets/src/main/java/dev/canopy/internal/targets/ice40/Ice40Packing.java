package dev.canopy.internal.targets.ice40;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.family.Periphery;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * A circuit in logic cells. A flip-flop's cell holds the LUT before it, or a copy of that. A
 * stage's cell holds its sum, or else the one LUT that reads it. The rules are those of nextpnr's
 * packer, and {@link Ice40Cells} writes what they settle.
 */
abstract class Ice40Packing extends Packed {
  /** A LUT before more flip-flops would load its own fanins too much if each had a copy. */
  private static final int MOST_COPIES = 4;

  // nextpnr puts the enables and resets with the most readers on the global nets, which are slow to
  // reach.
  private static final int GLOBAL_NETS = 8;
  private static final int GLOBAL_NETS_OF_KIND = 4;
  private static final int LEAST_GLOBAL_READERS = 16;

  /** For each stage, the LUT in its cell; and for that LUT, the stage. */
  final int[] guests;

  final int[] hosts;

  /** For each LUT, the flip-flops that hold it. */
  final int[] copies;

  /** For each LUT or stage that a cell of a chain computes, the flip-flop in that cell. */
  private final int[] joined;

  private final BitSet global = new BitSet();

  Ice40Packing(Circuit circuit, Periphery periphery) {
    super(circuit, periphery);
    guests = new int[circuit.size()];
    hosts = new int[circuit.size()];
    copies = new int[circuit.size()];
    joined = new int[circuit.size()];
    circuit.luts().forEach(this::findHost);
    placeFlipFlops();
    promote();
    List<IntList> chains = circuit.chains();
    chains.forEach(
        chain ->
            chain.intStream().forEach(stage -> circuit.stage(stage).reads().forEach(this::need)));
    count();
    BitSet merged = new BitSet();
    chains.forEach(chain -> time(chain, merged));
    timeLutsAndFlipFlops();
    finish();
  }

  @Override
  public final int room(int stage) {
    Stage own = circuit.stage(stage);
    return circuit.next(stage) != 0
        ? 1
        : Family.K - 1 - (own.a() > Lit.TRUE ? 1 : 0) - (own.b() > Lit.TRUE ? 1 : 0);
  }

  /** The fanins of a LUT that a stage's cell does not have anyway. */
  final IntStream strangers(int lut, int stage) {
    Stage own = circuit.stage(stage);
    return Arrays.stream(circuit.fanins(lut))
        .filter(
            fanin -> fanin != stage && fanin != Lit.node(own.a()) && fanin != Lit.node(own.b()));
  }

  private void findHost(int lut) {
    for (int fanin : circuit.fanins(lut)) {
      if (hosts[lut] == 0
          && circuit.isStage(fanin)
          && circuit.uses(fanin) == 1
          && strangers(lut, fanin).count() <= room(fanin)) {
        hosts[lut] = fanin;
        guests[fanin] = lut;
      }
    }
  }

  final boolean isInChain(int node) {
    return circuit.isStage(node) || hosts[node] != 0;
  }

  /** Whether a flip-flop is in the cell of a chain. */
  final boolean isJoined(int state) {
    return joined[Lit.node(circuit.register(state).data())] == state;
  }

  /** Whether a LUT has a cell of its own. */
  final boolean standsAlone(int lut) {
    return hosts[lut] == 0 && copies[lut] < circuit.uses(lut);
  }

  private void placeFlipFlops() {
    int[] flipFlops = new int[circuit.size()];
    circuit.registers().forEach(register -> flipFlops[Lit.node(register.data())]++);
    for (int state = circuit.sources() + 1; state < circuit.firstGate(); state++) {
      Register register = circuit.register(state);
      int node = Lit.node(register.data());
      need(register.enable());
      need(register.reset());
      if (circuit.isGate(node) && isInChain(node) && circuit.uses(node) == 1) {
        joined[node] = state;
        need(register.data());
        continue;
      }
      cells++;
      if (circuit.isLut(node)
          && !isInChain(node)
          && (circuit.isCopy(node) ? circuit.uses(node) == 1 : flipFlops[node] <= MOST_COPIES)) {
        copies[node]++;
      } else {
        readers[node]++;
      }
    }
  }

  private void promote() {
    int free =
        GLOBAL_NETS
            - (int) circuit.registers().stream().mapToInt(Register::clock).distinct().count();
    for (ToIntFunction<Register> pin :
        List.<ToIntFunction<Register>>of(Register::reset, Register::enable)) {
      Int2IntOpenHashMap counts = new Int2IntOpenHashMap();
      circuit.registers().stream()
          .mapToInt(pin)
          .filter(literal -> literal > Lit.TRUE)
          .forEach(literal -> counts.addTo(literal, 1));
      int[] largest =
          counts
              .values()
              .intStream()
              .filter(count -> count >= LEAST_GLOBAL_READERS)
              .sorted()
              .toArray();
      int taken = Math.max(0, Math.min(largest.length, Math.min(free, GLOBAL_NETS_OF_KIND)));
      free -= taken;
      // Among equals nextpnr goes by their names, so any of them may be taken.
      counts.forEach(
          (literal, count) ->
              global.set(
                  literal,
                  global.get(literal) || (taken > 0 && count >= largest[largest.length - taken])));
    }
  }

  /** The LUT of a chain's cell can have either polarity, but only one. */
  @Override
  protected final boolean isInverted(int literal) {
    int node = Lit.node(literal);
    return circuit.isGate(node)
        ? isInChain(node) && Lit.isComplemented(literal) && needsBoth(node)
        : super.isInverted(literal);
  }

  private void count() {
    for (int node = 1; node < circuit.size(); node++) {
      int inverse = Lit.of(node, true);
      cells +=
          (needed.get(inverse) && isInverted(inverse) ? 1 : 0) + (circuit.isStage(node) ? 1 : 0);
      if (circuit.isLut(node)) {
        int own = !standsAlone(node) ? 0 : needsBoth(node) ? 2 : 1;
        cells += own;
        for (int fanin : circuit.fanins(node)) {
          readers[fanin] += Math.max(1, own + copies[node]);
        }
      }
    }
  }

  /** Whether the first stage takes its carry from the logic, through one more cell. */
  final boolean isFed(int stage) {
    return !circuit.stage(stage).chained() && circuit.stage(stage).carryIn() > Lit.TRUE;
  }

  /**
   * nextpnr moves a LUT of up to two inputs into the cell of a carry that reads it, if that has no
   * LUT.
   */
  private void mergeOperand(IntStream operands, BitSet merged) {
    operands
        .filter(
            literal -> {
              int node = Lit.node(literal);
              return !merged.get(literal)
                  && (isInverted(literal)
                      || (circuit.isLut(node)
                          && hosts[node] == 0
                          && circuit.fanins(node).length <= 2));
            })
        .findFirst()
        .ifPresent(
            literal -> {
              merged.set(literal);
              cells--;
            });
  }

  private void time(IntList chain, BitSet merged) {
    int wire = grade.wire("lut");
    int lut = grade.cell("lut");
    int operand = (grade.cell("firstOperand") + grade.cell("secondOperand")) / 2;
    int toSum = grade.cell("carryToLut") + grade.cell("pin0");
    Tile tile = new Tile();
    for (int node : chain.toIntArray()) {
      Stage stage = circuit.stage(node);
      int before = stage.chained() ? carry(Lit.node(stage.carryIn())) : Lit.node(stage.carryIn());
      int delay = 0;
      if (isFed(node)) {
        cells++;
        tile.add(0, 1);
        mergeOperand(IntStream.of(stage.carryIn()), merged);
        delay = wire + toward(stage.carryIn()) + operand;
      }
      if (circuit.uses(node) == 0) {
        mergeOperand(IntStream.of(stage.a(), stage.b()), merged);
      }
      int pins =
          (stage.a() == Lit.FALSE ? 0 : 1)
              + (stage.b() == Lit.FALSE ? 0 : 1)
              + Math.min(1, circuit.uses(node))
              + (guests[node] == 0 ? 0 : (int) strangers(guests[node], node).count());
      int state = joined[guests[node] != 0 ? guests[node] : node];
      if (tile.size == Fabric.COLUMNS) {
        tile = new Tile();
        delay += grade.cell("carryToTile");
      }
      if (!tile.add(state, pins)) {
        // The chain leaves for the logic, and starts again in another tile.
        cells += 2;
        delay += toSum + wire + operand;
        tile = new Tile();
        tile.add(0, 1);
        tile.add(state, pins);
      }
      edge(before, node, delay + toSum);
      edge(before, carry(node), delay + grade.cell("carry"));
      for (int literal : new int[] {stage.a(), stage.b()}) {
        edge(Lit.node(literal), node, wire + toward(literal) + lut);
        edge(Lit.node(literal), carry(node), wire + toward(literal) + operand);
      }
    }
  }

  /**
   * The cells of a chain in one tile. Their flip-flops must have the same controls, and they can
   * take in only so many signals.
   */
  private final class Tile {
    private int size;
    private int signals;
    private Optional<Register.Controls> controls = Optional.empty();

    boolean add(int state, int pins) {
      size++;
      signals += pins;
      if (state != 0 && controls.isEmpty()) {
        Register register = circuit.register(state);
        controls = Optional.of(register.controls());
        signals +=
            (int)
                IntStream.of(register.enable(), register.reset())
                    .filter(literal -> literal > Lit.TRUE && !global.get(literal))
                    .count();
      }
      return signals <= Ice40Fabric.TILE_INPUTS
          && (state == 0 || controls.orElseThrow().equals(circuit.register(state).controls()));
    }
  }

  private void timeLutsAndFlipFlops() {
    int lut = grade.cell("lut");
    int setup = grade.cell("dataSetup");
    int controlSetup = grade.cell("controlSetup");
    int enableWire = grade.wire("enable");
    int resetWire = grade.wire("reset");
    int globalWire = grade.wire("toBuffer") + grade.cell("buffer") + grade.wire("fromBuffer");
    for (int node = circuit.firstGate(); node < circuit.size(); node++) {
      for (int fanin : circuit.isLut(node) ? circuit.fanins(node) : IntArrays.EMPTY_ARRAY) {
        edge(fanin, node, fanin == hosts[node] ? 0 : wire(fanin) + lut);
      }
    }
    for (int state = circuit.sources() + 1; state < circuit.firstGate(); state++) {
      Register register = circuit.register(state);
      int node = Lit.node(register.data());
      boolean within = copies[node] > 0 || isJoined(state);
      if (copies[node] > 0 || (circuit.isLut(node) && isInChain(node))) {
        slot(new Slot(Family.K, true, wire(node) + lut, within));
      }
      end(state, Register.Pin.DATA, setup + (within ? 0 : wire(node) + lut));
      end(
          state,
          Register.Pin.ENABLE,
          controlSetup
              + toward(register.enable())
              + (global.get(register.enable())
                  ? globalWire - grade.spread(readers[Lit.node(register.enable())])
                  : enableWire));
      end(
          state,
          Register.Pin.RESET,
          controlSetup
              + toward(register.reset())
              + (global.get(register.reset())
                  ? globalWire - grade.spread(readers[Lit.node(register.reset())])
                  : resetWire));
    }
  }
}
