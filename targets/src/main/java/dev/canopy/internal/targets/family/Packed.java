package dev.canopy.internal.targets.family;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.timing.Timing;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A circuit as nextpnr will pack it: its area, its timing graph and its cells. Each family has a
 * subclass, whose constructor settles all that. The graph's signals are the nodes, then the carry
 * of each node, and then the frame's passages. Immutable from then on.
 */
public abstract class Packed {
  /**
   * A reader that has room for the LUT before it.
   *
   * @param width the most inputs of such a LUT
   * @param saves whether the LUT then takes no area of its own
   * @param detour the delay that a LUT outside adds
   * @param taken whether it holds the LUT now
   */
  public record Slot(int width, boolean saves, int detour, boolean taken) {}

  protected final Circuit circuit;
  protected final Grade grade;

  /** For each node, the pins that its net leads to. */
  protected final int[] readers;

  /** The literals that some pin needs in just that polarity. */
  protected final BitSet needed = new BitSet();

  protected int cells;

  private final Periphery periphery;
  private final int lutWire;
  private final int lutDelay;
  private final IntArrayList from = new IntArrayList();
  private final IntArrayList to = new IntArrayList();
  private final IntArrayList delays = new IntArrayList();
  private final IntArrayList owners = new IntArrayList();
  private final Int2ObjectOpenHashMap<Slot> slots = new Int2ObjectOpenHashMap<>();
  private final Int2ObjectOpenHashMap<Register.Pin> pins = new Int2ObjectOpenHashMap<>();
  private @Nullable Timing timing;

  protected Packed(Circuit circuit, Periphery periphery) {
    this.circuit = circuit;
    this.periphery = periphery;
    grade = periphery.grade();
    lutWire = grade.wire("lut");
    lutDelay = grade.cell("lut");
    readers = new int[circuit.size()];
    cells = periphery.area();
    circuit.sinks().intStream().forEach(this::need);
  }

  /** One more pin reads just this literal. */
  protected final void need(int literal) {
    needed.set(literal);
    readers[Lit.node(literal)]++;
  }

  protected final boolean needsBoth(int node) {
    return needed.get(Lit.of(node)) && needed.get(Lit.of(node, true));
  }

  /** Whether a literal is made by an inverter, from the net of a node that has one polarity. */
  protected boolean isInverted(int literal) {
    return literal > Lit.TRUE && Lit.isComplemented(literal) && !circuit.isLut(Lit.node(literal));
  }

  /** That from a node to a LUT. */
  public final int wire(int node) {
    return lutWire + grade.spread(readers[node]);
  }

  /** What a wire from a literal takes beyond its base: for its readers, and for any inverter. */
  protected final int toward(int literal) {
    return grade.spread(readers[Lit.node(literal)])
        + (isInverted(literal) ? lutWire + lutDelay : 0);
  }

  /** The signal of a stage's carry. */
  public final int carry(int stage) {
    return circuit.size() + stage;
  }

  protected final void edge(int signal, int next, int delay) {
    edge(signal, next, delay, 0);
  }

  private void edge(int signal, int next, int delay, int owner) {
    if (signal != 0) {
      from.add(signal);
      to.add(next);
      delays.add(delay);
      owners.add(owner);
    }
  }

  /** An edge into a pin of a flip-flop. */
  protected final void end(int state, Register.Pin pin, int delay) {
    Register register = circuit.register(state);
    State.Paths paths = register.state().paths();
    pins.put(from.size(), pin);
    edge(
        Lit.node(register.literal(pin)),
        TimingGraph.end(pin == Register.Pin.RESET ? paths.reset() : paths.capture()),
        delay,
        state);
  }

  /** Makes the next edge one into a slot. It must be from a LUT. */
  protected final void slot(Slot slot) {
    slots.put(from.size(), slot);
  }

  /** Adds the frame's edges, and times the graph. */
  protected final void finish() {
    Step.NODE.spend(12L * from.size());
    List<TimingGraph.Start> starts = new ArrayList<>();
    int firstPassage = 2 * circuit.size();
    for (int source = 1; source <= circuit.sources(); source++) {
      Periphery.Way way = periphery.sources().get(source - 1);
      if (way.event() >= 0) {
        starts.add(new TimingGraph.Start(source, way.event(), way.delay()));
      } else if (way.passage() >= 0) {
        edge(firstPassage + way.passage(), source, way.delay());
      }
    }
    int clockToOut = grade.cell("clockToOut");
    circuit
        .states()
        .forEach(
            state ->
                starts.add(
                    new TimingGraph.Start(
                        state, circuit.register(state).state().paths().launch(), clockToOut)));
    for (int sink = 0; sink < circuit.sinks().size(); sink++) {
      Periphery.Way way = periphery.sinks().get(sink);
      int literal = circuit.sinks().getInt(sink);
      int next =
          way.event() >= 0
              ? TimingGraph.end(way.event())
              : way.passage() >= 0 ? firstPassage + way.passage() : TimingGraph.NOWHERE;
      edge(Lit.node(literal), next, way.delay() + toward(literal), -1 - sink);
    }
    timing =
        new Timing(
            new TimingGraph(
                periphery.clocking(),
                firstPassage + periphery.passages(),
                starts,
                from.toIntArray(),
                to.toIntArray()),
            delays.toIntArray(),
            periphery.softness());
  }

  public final Circuit circuit() {
    return circuit;
  }

  public final Timing timing() {
    return requireNonNull(timing);
  }

  /** What nextpnr will report, with the frame. */
  public final int cells() {
    return cells;
  }

  public final int readers(int node) {
    return readers[node];
  }

  /** What an edge leads into: the node of a flip-flop, the complement of a sink's number, or 0. */
  public final int owner(int edge) {
    return owners.getInt(edge);
  }

  /** That of an edge whose {@link #owner} is a flip-flop. */
  public final Register.Pin pin(int edge) {
    return pins.get(edge);
  }

  public final Optional<Slot> slotOf(int edge) {
    return Optional.ofNullable(slots.get(edge));
  }

  /**
   * How many signals a LUT in a stage's cell may read, besides the sum and the operands; negative
   * if the cell holds none.
   */
  public int room(int stage) {
    return -1;
  }

  /** Whether a LUT is part of a stage's operand, and so cannot be mapped like any other. */
  public boolean isOperand(int lut) {
    return false;
  }

  public abstract void write(CellSink sink);

  /**
   * The literal in which a LUT, or a stage that is as free, is written first. Other LUTs read that
   * one.
   */
  protected final int written(int node, CellSink sink) {
    int inverse = Lit.of(node, true);
    return Lit.of(
        node,
        !needed.get(Lit.of(node))
            && (needed.get(inverse) || (sink.isNamed(inverse) && !sink.isNamed(Lit.of(node)))));
  }

  /** A literal on 64 patterns, given those of some nodes that cut it off from the sources. */
  protected final long value(int literal, Int2LongMap words) {
    int node = Lit.node(literal);
    long word =
        node == 0 || words.containsKey(node)
            ? words.get(node)
            : Truth.evaluate(
                circuit.table(node),
                Arrays.stream(circuit.fanins(node))
                    .mapToLong(fanin -> value(Lit.of(fanin), words))
                    .toArray(),
                circuit.fanins(node).length);
    return word ^ Lit.mask(literal);
  }

  /** The nodes' words if each literal is on the pin of its place. */
  protected static Int2LongMap onPins(int[] literals) {
    Int2LongMap words = new Int2LongOpenHashMap();
    for (int pin = 0; pin < literals.length; pin++) {
      if (literals[pin] > Lit.TRUE) {
        words.put(Lit.node(literals[pin]), Truth.variableWord(pin, 0) ^ Lit.mask(literals[pin]));
      }
    }
    return words;
  }

  /**
   * The literals on the four pins of a LUT, with the latest on the last and constants on the first.
   */
  protected final int[] byLateness(IntStream literals) {
    int[] own = literals.toArray();
    IntArrays.stableSort(
        own,
        (a, b) -> Integer.compare(timing().arrival(Lit.node(a)), timing().arrival(Lit.node(b))));
    int[] pins = new int[Family.K];
    System.arraycopy(own, 0, pins, pins.length - own.length, own.length);
    return pins;
  }

  /** The sixteen bits of a table, as a parameter. */
  protected static String bits(long table) {
    return Long.toBinaryString((table & 0xFFFF) | 0x10000).substring(1);
  }
}
