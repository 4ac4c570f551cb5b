package dev.canopy.internal.netlist.format.xaiger;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.state.ShellEdit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Finds the outputs of a job of Yosys that are, or may be, clocks and resets.
 *
 * <p>Under {@code abc9} the boxes of flip-flops show asynchronous resets, and under {@code -dff}
 * clocks; the newest Yosys names every pin. Otherwise a clock is an output like any other. It is
 * then suspected of any small function on a narrow wire of the user's, if one of its inputs feeds
 * only such functions, as a clock and its select do, or if a name speaks of a clock or a reset; and
 * of a function of any size that such an input gates.
 */
public final class HiddenClocks {
  private static final Pattern SENSITIVE_PIN =
      Pattern.compile(
          "(?i)C|CK|WCK|(\\w*_|[RW])?CLK(N|[ABRW]|\\d|ARDCLK|BWRCLK)?|CLOCK\\d?|OUTPUT_ENABLE|T|OEN?|A?CLR|PRE|USER_SIGNAL_TO_GLOBAL_BUFFER");
  private static final Pattern DATA_PIN =
      Pattern.compile(
          "(?i)D|DI\\w*|DATAIN|EN?A?|CE\\w*|R|S|LSR|SCLR|SET|RESET|[RW]CLKE|[RW]E\\w*|WRE\\w*|AD[ABRW]\\d+|[AB]\\d+");

  /** Yosys names the wire of an expression after its operator; its other names are for data. */
  private static final Pattern USERS_WIRE =
      Pattern.compile(
          "[^$].*|.*\\$(and|or|xn?or|not|ternary|logic_\\w+|reduce_\\w+|eq|ne|iopadmap|shiftx)\\$.*|.*\\$auto\\$rtlil\\S*:NotGate\\$.*");

  /** A clock reaches the top module, by whose wire Yosys then calls it. */
  private static final Pattern TOP_WIRE = Pattern.compile("(\\$iopadmap\\$)?[^.$]*");

  private static final Pattern CLOCK_NAME =
      Pattern.compile("(?i)[^$]*(cl(oc)?k|(?<![a-z])t?ck)(?!_?(en|e$|cnt|count))[^.$]*");
  private static final Pattern RESET_NAME = Pattern.compile("(?i)[^$]*(rst|reset|clr|clear)[^.$]*");
  private static final Pattern ADDRESS_PIN = Pattern.compile("(?i)[RW]?AD.*|.*ADDR.*");
  private static final int MOST_INPUTS = 16;
  private static final int MOST_GATES = 96;

  /**
   * A module with one output clocks nothing itself. Beyond a choice of four, only a name then makes
   * it a suspect.
   */
  private static final int MOST_INPUTS_ALONE = 6;

  /** A clock passes no more gates than these where it is gated by large logic. */
  private static final int GATING_LEVELS = 2;

  private static final int WIDEST_WIRE = 8;
  private static final int DATA_WORD = 32;

  private final List<BoxNetlist.Instance> boxes;
  private final int firstPort;
  private final Symbols symbols;
  private boolean alone;
  private final GateGraph gates;
  private final BitSet found = new BitSet();

  /** The sinks that could be clocks by their names and sizes, with the sources that they read. */
  private final Map<Integer, IntList> candidates = new TreeMap<>();

  /** Those that could be by their names, and have more logic. */
  private final BitSet large = new BitSet();

  private HiddenClocks(
      GateGraph gates, List<BoxNetlist.Instance> boxes, int firstPort, Symbols symbols) {
    this.gates = gates;
    this.boxes = boxes;
    this.firstPort = firstPort;
    this.symbols = symbols;
  }

  /**
   * A {@link Cell#HIDDEN} cell that reads them. {@code sinks} are the nets of the file's outputs.
   */
  static Cell of(BoxNetlist netlist, Symbols symbols, List<String> sinks) {
    HiddenClocks finder =
        new HiddenClocks(netlist.gates(), netlist.instances(), netlist.firstPort(), symbols);
    finder.alone = sinks.size() == 1;
    return finder.find(netlist.ports(), sinks);
  }

  /** A job of the pass {@code abc} with such a cell. {@code blif} is its file. */
  public static Design addedTo(Design job, Text blif) {
    ShellEdit edit = new ShellEdit(job.shell(), List.of());
    List<String> sinks = job.shell().sinks();
    edit.add(
        new HiddenClocks(job.logic(), List.of(), 0, Symbols.ofComments(blif, job.shell()))
            .find(IntStream.range(0, sinks.size()), sinks));
    return new Design(edit.build(), job.logic(), job.nets(), job.warnings());
  }

  private Cell find(IntStream ports, List<String> sinks) {
    boxes.forEach(this::visit);
    int[] own = ports.toArray();
    // A flip-flop's own pin is another output than that of its box.
    IntSet shown =
        IntOpenHashSet.toSet(
            found.stream().map(sink -> Lit.node(gates.output(sink))).filter(gates::isGate));
    Arrays.stream(own)
        .forEach(
            sink -> {
              if (shown.contains(Lit.node(gates.output(sink)))) {
                found.set(sink);
              } else {
                visit(sink);
              }
            });
    suspect();
    suspectLarge();
    return new Cell(
        Cell.HIDDEN,
        Cell.HIDDEN,
        found.stream()
            .mapToObj(sink -> new Cell.Pin("CLK[" + sink + "]", sinks.get(sink), Cell.Direction.IN))
            .toList(),
        List.of());
  }

  private void visit(BoxNetlist.Instance instance) {
    Box box = instance.box();
    boolean resets =
        box.name().endsWith("$abc9_byp")
            && box.outputs().equals(List.of("Q"))
            && box.inputs().size() <= 4;
    for (int pin = 0; pin < box.inputs().size(); pin++) {
      String port = box.inputs().get(pin);
      if (resets
          ? !port.startsWith("$")
          : box.name().endsWith("$abc9_flop") && SENSITIVE_PIN.matcher(port).matches()) {
        found.set(instance.firstSink() + pin);
      }
    }
  }

  private void visit(int sink) {
    Symbols.Symbol symbol = symbols.outputs.get(sink - firstPort);
    if (symbol == null) {
      return;
    }
    boolean pin = !symbol.pin().isEmpty();
    boolean floats =
        symbol.pin().equals("E") && Set.of("A", "E").containsAll(symbols.pinsBeside(symbol));
    boolean resetsMemory =
        RESET_NAME.matcher(symbol.pin()).matches()
            && symbols.pinsBeside(symbol).stream().anyMatch(ADDRESS_PIN.asMatchPredicate());
    if (floats
        || resetsMemory
        || (symbol.name().contains("$auto$clkbufmap") && !pin)
        || (symbols.width(symbol) == 1 && SENSITIVE_PIN.matcher(symbol.pin()).matches())) {
      found.set(sink);
    } else if (symbol.name().contains("break_scc")) {
      // A loop that is small is a latch.
      found.set(sink, fewSources(sink).isPresent());
    } else if (pin
        ? !DATA_PIN.matcher(symbol.pin()).matches()
        : USERS_WIRE.matcher(symbol.name()).matches()) {
      fewSources(sink)
          .ifPresentOrElse(
              sources -> candidates.put(sink, sources), () -> large.set(sink, isNarrow(sink)));
    }
  }

  private Optional<IntList> fewSources(int sink) {
    IntSet seen = new IntOpenHashSet();
    IntList sources = new IntArrayList();
    for (IntArrayList open = IntArrayList.of(Lit.node(gates.output(sink))); !open.isEmpty(); ) {
      int node = open.popInt();
      if (node > 0 && seen.add(node)) {
        if (gates.isGate(node)) {
          Arrays.stream(gates.fanins(node)).map(Lit::node).forEach(open::push);
        } else {
          sources.add(node - 1);
        }
      }
      if (sources.size() > MOST_INPUTS || seen.size() - sources.size() > MOST_GATES) {
        return Optional.empty();
      }
    }
    return Optional.of(sources);
  }

  private void suspect() {
    BitSet beyondCandidates = feedingData(candidates::containsKey);
    BitSet beyondNarrow = feedingData(sink -> candidates.containsKey(sink) && isNarrow(sink));
    boolean tree =
        alone
            && candidates.values().stream().anyMatch(sources -> sources.size() > MOST_INPUTS_ALONE);
    candidates.forEach(
        (sink, sources) -> {
          Symbols.Symbol symbol = requireNonNull(symbols.outputs.get(sink - firstPort));
          boolean narrow = isNarrow(sink);
          IntPredicate mayBeClock =
              source -> {
                Symbols.Symbol input = symbols.inputs.get(source);
                return input != null
                    && (speaksOfClock(input)
                        || (!tree
                            && (narrow
                                ? symbols.width(input) <= WIDEST_WIRE
                                    && !beyondNarrow.get(source + 1)
                                : symbols.width(input) == 1
                                    && !beyondCandidates.get(source + 1)
                                    && symbols.width(symbol) < DATA_WORD
                                    && holding(source).test(sink))));
              };
          found.set(
              sink,
              sources.intStream().anyMatch(mayBeClock)
                  || speaksOfClock(symbol)
                  || (boxes.isEmpty() && RESET_NAME.matcher(symbol.name()).matches()));
        });
  }

  /** The enable of a gated clock may be any logic, but the clock itself feeds no data. */
  private void suspectLarge() {
    BitSet data = feedingData(sink -> candidates.containsKey(sink) || large.get(sink));
    BitSet read = gates.coneOf(large);
    large.stream()
        .filter(sink -> speaksOfClock(requireNonNull(symbols.outputs.get(sink - firstPort))))
        .forEach(found::set);
    symbols.inputs.forEach(
        (source, input) -> {
          boolean named = speaksOfClock(input);
          if (read.get(source + 1)
              && symbols.width(input) == 1
              && (named
                  || (!alone
                      && !data.get(source + 1)
                      && TOP_WIRE.matcher(input.name()).matches()))) {
            large.stream()
                .filter(sink -> named || isRead(source, gates.output(sink), GATING_LEVELS))
                .filter(holding(source))
                .forEach(found::set);
          }
        });
  }

  private boolean isRead(int source, int literal, int levels) {
    int node = Lit.node(literal);
    return node == source + 1
        || (levels > 0
            && Arrays.stream(gates.fanins(node))
                .anyMatch(fanin -> isRead(source, fanin, levels - 1)));
  }

  /** The sinks that one value of a source holds still, as a clock does with those gated from it. */
  private IntPredicate holding(int source) {
    List<GateCopy> cofactors =
        IntStream.of(Lit.FALSE, Lit.TRUE)
            .mapToObj(
                value ->
                    new GateCopy(
                        gates,
                        new AigBuilder(gates.inputs(), MOST_GATES),
                        node -> node == source + 1 ? value : Lit.of(node)))
            .toList();
    return sink -> cofactors.stream().anyMatch(own -> own.of(gates.output(sink)) <= Lit.TRUE);
  }

  private boolean isNarrow(int sink) {
    return symbols.width(requireNonNull(symbols.outputs.get(sink - firstPort))) <= WIDEST_WIRE;
  }

  /** The nodes that reach a carry, or logic of an output that is not sensitive and not spared. */
  private BitSet feedingData(IntPredicate spared) {
    BitSet data = new BitSet();
    IntStream.range(0, gates.outputCount())
        .filter(
            sink ->
                gates.isGate(Lit.node(gates.output(sink)))
                    && !found.get(sink)
                    && !spared.test(sink))
        .forEach(data::set);
    BitSet feeding = gates.coneOf(data);
    boxes.stream()
        .filter(instance -> instance.box().outputs().size() > 1)
        .flatMapToInt(BoxNetlist::sinks)
        .forEach(sink -> feeding.set(Lit.node(gates.output(sink))));
    return feeding;
  }

  private static boolean speaksOfClock(Symbols.Symbol symbol) {
    return CLOCK_NAME.matcher(symbol.name().replace("$iopadmap$", "")).matches();
  }
}
