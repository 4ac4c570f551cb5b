package dev.canopy.internal.targets.ecp5;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.family.Periphery;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A circuit in LUT4 slots. A stage's slot holds small LUTs of its operands too, and enables and
 * resets can be inverted at no cost. The rules are those of nextpnr's packer, and {@link Ecp5Cells}
 * writes what they settle.
 */
abstract class Ecp5Packing extends Packed {
  /**
   * The fourth pin of a stage is high, so that its table has room for the carry that it makes. That
   * reads only the first two.
   */
  static final int STAGE_PINS = 3;

  /** For each stage, a bit for each operand whose LUT it holds. */
  private final byte[] folds;

  /** For each LUT, the stages that hold it. */
  private final int[] copies;

  /**
   * For each node, the chains that it starts and the pins of the frame that it drives. nextpnr lets
   * a carry lead to one CIN at most.
   */
  private final int[] takers;

  /** For each wide LUT, the pin that is its last select. */
  final int[] selects;

  Ecp5Packing(Circuit circuit, Periphery periphery) {
    super(circuit, periphery);
    folds = new byte[circuit.size()];
    copies = new int[circuit.size()];
    selects = new int[circuit.size()];
    for (Register register : circuit.registers()) {
      need(register.data());
      readers[Lit.node(register.enable())]++;
      readers[Lit.node(register.reset())]++;
    }
    takers = new int[circuit.size()];
    circuit.sinks().intStream().forEach(literal -> takers[Lit.node(literal)]++);
    circuit.chains().forEach(chain -> takers[Lit.node(circuit.stage(chain.getInt(0)).carryIn())]++);
    for (IntList chain : circuit.chains()) {
      need(circuit.stage(chain.getInt(0)).carryIn());
      chain.intStream().forEach(this::fold);
      cells +=
          Ecp5.CHAIN_ENDS
              + 2 * slices(chain)
              + (isBuffered(circuit.stage(chain.getInt(0)).carryIn()) ? 1 : 0);
    }
    count();
    int[] levels = new int[circuit.size()];
    for (int node = circuit.firstGate(); node < circuit.size(); node++) {
      for (int fanin : circuit.fanins(node)) {
        levels[node] = Math.max(levels[node], levels[fanin] + 1);
      }
      if (circuit.isStage(node)) {
        timeStage(node);
      } else {
        timeLut(node, levels);
      }
    }
    timeFlipFlops();
    finish();
  }

  /** The slice that nextpnr adds at the end of a chain gives the last carry. */
  final int slices(IntList chain) {
    int last = chain.getInt(chain.size() - 1);
    boolean leaves = chain.size() > 1 && circuit.stage(last).equalsCarry() && takers[last] <= 1;
    return (chain.size() + (leaves ? 0 : 1)) / 2;
  }

  /**
   * Whether a chain takes its carry through a LUT, since that may be the carry of a cell that
   * stays.
   */
  final boolean isBuffered(int carryIn) {
    int node = Lit.node(carryIn);
    return node > 0
        && node <= circuit.sources()
        && !Lit.isComplemented(carryIn)
        && takers[node] > 1;
  }

  /** The nodes on a stage's pins for one of its operands. */
  final IntStream reads(int stage, int operand) {
    return reads(stage, operand, folds[stage]);
  }

  private IntStream reads(int stage, int operand, int folded) {
    int node = circuit.fanins(stage)[operand];
    return (folded >> operand & 1) != 0
        ? Arrays.stream(circuit.fanins(node))
        : IntStream.of(node).filter(own -> own != 0);
  }

  private boolean isFoldable(int node) {
    return circuit.isLut(node) && !circuit.isCopy(node);
  }

  private void fold(int stage) {
    int[] operands = circuit.fanins(stage);
    int open = (isFoldable(operands[0]) ? 1 : 0) | (isFoldable(operands[1]) ? 2 : 0);
    int dearer = circuit.uses(operands[0]) <= circuit.uses(operands[1]) ? 1 : 2;
    folds[stage] =
        (byte)
            IntStream.of(3, dearer, 3 - dearer)
                .filter(
                    folded ->
                        (folded & ~open) == 0
                            && Math.min(
                                    reads(stage, 0, folded).count(),
                                    reads(stage, 1, folded).count())
                                <= 2
                            && IntStream.concat(reads(stage, 0, folded), reads(stage, 1, folded))
                                    .distinct()
                                    .count()
                                <= STAGE_PINS)
                .findFirst()
                .orElse(0);
    for (int operand = 0; operand < 2; operand++) {
      copies[operands[operand]] += folds[stage] >> operand & 1;
      reads(stage, operand).forEach(node -> readers[node]++);
    }
  }

  /** Whether a LUT has slots of its own. */
  final boolean standsAlone(int lut) {
    return copies[lut] < circuit.uses(lut);
  }

  @Override
  public final boolean isOperand(int lut) {
    return !standsAlone(lut);
  }

  final int rank(int lut) {
    int width = circuit.fanins(lut).length;
    return width <= Family.K ? 0 : WideLut.of(circuit.table(lut), width).orElseThrow().rank();
  }

  /** A wide LUT that is needed in both polarities is followed by an inverter. */
  @Override
  protected final boolean isInverted(int literal) {
    int node = Lit.node(literal);
    return circuit.isLut(node)
        ? Lit.isComplemented(literal) && needsBoth(node) && rank(node) > 0
        : super.isInverted(literal);
  }

  private void count() {
    for (int node = 1; node < circuit.size(); node++) {
      int inverse = Lit.of(node, true);
      cells +=
          needed.get(inverse) && (isInverted(inverse) || (circuit.isLut(node) && needsBoth(node)))
              ? 1
              : 0;
      if (circuit.isLut(node) && standsAlone(node)) {
        cells += 1 << rank(node);
        for (int fanin : circuit.fanins(node)) {
          // Most inputs of a wide LUT of few inputs go to several of its slots.
          readers[fanin] +=
              Math.max(
                  1,
                  (Family.K << rank(node))
                      / circuit.fanins(node).length
                      / (rank(node) == 0 ? Family.K : 1));
        }
      }
    }
  }

  /** From a pin of a slot, through so many levels of multiplexers. */
  static int throughLut(int rank, Grade grade) {
    return grade.cell("lut")
        + (rank == 0 ? 0 : grade.cell("firstMux") + (rank - 1) * grade.cell("laterMux"));
  }

  private void timeLut(int lut, int[] levels) {
    int[] fanins = circuit.fanins(lut);
    int rank = rank(lut);
    int open =
        rank == 0 ? 0 : WideLut.of(circuit.table(lut), fanins.length).orElseThrow().selects();
    selects[lut] = -1;
    for (int pin = 0; open >> pin != 0; pin++) {
      selects[lut] =
          (open >> pin & 1) != 0
                  && (selects[lut] < 0 || levels[fanins[pin]] > levels[fanins[selects[lut]]])
              ? pin
              : selects[lut];
    }
    int through = throughLut(rank, grade);
    for (int pin = 0; pin < fanins.length; pin++) {
      edge(
          fanins[pin],
          lut,
          pin == selects[lut]
              ? grade.wire("select") + toward(Lit.of(fanins[pin])) + grade.cell("select")
              : wire(fanins[pin]) + through);
    }
  }

  private void timeStage(int node) {
    Stage stage = circuit.stage(node);
    int lut = grade.cell("lut");
    int before = stage.chained() ? carry(Lit.node(stage.carryIn())) : Lit.node(stage.carryIn());
    int feeding =
        stage.chained()
            ? 0
            : grade.wire("lut")
                + toward(stage.carryIn())
                + (isBuffered(stage.carryIn()) ? grade.wire("lut") + lut : 0)
                + grade.cell("operand")
                + grade.cell("carry");
    edge(before, node, feeding + grade.cell("carryToSum"));
    edge(before, carry(node), feeding + grade.cell("carry"));
    for (int operand = 0; operand < 2; operand++) {
      int from = circuit.fanins(node)[operand];
      boolean folded = (folds[node] >> operand & 1) != 0;
      int room = STAGE_PINS - (int) reads(node, 1 - operand).count();
      for (int to : new int[] {node, carry(node)}) {
        if (isFoldable(from) && (folded || room > 1)) {
          slot(
              new Slot(
                  folded ? Math.max(room, circuit.fanins(from).length) : room,
                  true,
                  wire(from) + lut,
                  folded));
        }
        edge(
            from,
            to,
            (folded ? 0 : wire(from) + lut) + (to == node ? 0 : grade.cell("operand") - lut));
      }
    }
  }

  /**
   * One flip-flop stands beside the slot that drives it. Any other, and one behind a wide LUT, is
   * reached by a wire.
   */
  private void timeFlipFlops() {
    BitSet paired = new BitSet();
    int select = grade.wire("select");
    int enable = grade.wire("enable");
    int reset = grade.wire("reset") + grade.cell("resetSetup");
    for (int state = circuit.sources() + 1; state < circuit.firstGate(); state++) {
      Register register = circuit.register(state);
      int data = register.data();
      int node = Lit.node(data);
      boolean first = !paired.get(data);
      boolean beside =
          first
              && (isInverted(data)
                  || circuit.isStage(node)
                  || (circuit.isLut(node) && rank(node) == 0));
      paired.set(data);
      int wire = select + grade.spread(readers[node]);
      if (first && circuit.isLut(node)) {
        slot(new Slot(Family.K, false, wire, beside));
      }
      end(
          state,
          Register.Pin.DATA,
          (isInverted(data) ? wire(node) + grade.cell("lut") : 0) + (beside ? 0 : wire));
      end(state, Register.Pin.ENABLE, enable + grade.spread(readers[Lit.node(register.enable())]));
      end(state, Register.Pin.RESET, reset + grade.spread(readers[Lit.node(register.reset())]));
    }
  }
}
