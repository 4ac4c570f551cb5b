package dev.canopy.internal.netlist.format.xaiger;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Topological;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The gates, boxes and flip-flops of a job of {@code abc9}. Immutable.
 *
 * <p>The file's inputs are the module's own, then the flip-flops, and then the boxes' outputs. Its
 * outputs are the boxes' inputs, then the module's own, and then the flip-flops' next values.
 */
public final class BoxNetlist {
  private static final int HEADER_NUMBERS = 6;
  private static final int NUMBERS_PER_BOX = 4;
  private static final float LATEST_ARRIVAL = 1e6f;

  /** Inputs that nothing reads take no room in a file without arrival times. */
  private static final int UNREAD_INPUTS = 100_000;

  /**
   * One use of a box, whose pins are consecutive outputs and inputs of the file.
   *
   * @param type the box's number in its library
   * @param number that by which Yosys knows this use
   * @param functions the literals of its outputs in {@link #boxLogic}; none if they are unknown
   */
  public record Instance(
      Box box, int type, int number, int firstSink, int firstSource, IntList functions) {}

  /**
   * A flip-flop under {@code -dff}.
   *
   * @param clock equal for those of one clock and edge
   * @param initial 0, 1, or 2 for unknown
   */
  public record State(int source, int sink, int clock, int initial) {}

  final XaigerFile file;
  private final GateGraph gates;
  private final GateGraph boxLogic;
  private final List<Instance> instances = new ArrayList<>();
  private final List<State> states = new ArrayList<>();
  private final int ownInputs;
  private final int firstPort;

  /** {@code library} has the boxes by their numbers. */
  public static BoxNetlist read(String name, byte[] bytes, Map<Integer, Box> library) {
    XaigerFile file = XaigerFile.read(name, bytes);
    if (file.inputs() > UNREAD_INPUTS + 8L * bytes.length) {
      throw file.fault(
          "the header promises more than the file's " + bytes.length + " bytes can hold");
    }
    return new BoxNetlist(file, library);
  }

  private BoxNetlist(XaigerFile file, Map<Integer, Box> library) {
    this.file = file;
    IntList header = file.numbers('h');
    if (header.size() < HEADER_NUMBERS
        || header.getInt(0) != 1
        || header.size() != HEADER_NUMBERS + (long) NUMBERS_PER_BOX * header.getInt(5)) {
      throw file.fault("section 'h' is damaged, or is not of version 1");
    }
    ownInputs = header.getInt(3);
    ByteBuffer times = file.sections().get('i');
    if (times != null && times.limit() != (long) Float.BYTES * ownInputs) {
      throw file.fault(
          "section 'i' must give one arrival time for each of the " + ownInputs + " inputs");
    }
    boxLogic = file.nested('a').orElseGet(() -> new GateGraph.Builder(0).build());
    firstPort = readInstances(header, library);
    readStates(header.getInt(4));
    gates = file.logic();
  }

  /** Returns how many sinks the boxes have. */
  private int readInstances(IntList header, Map<Integer, Box> library) {
    long sinks = 0;
    long sources = ownInputs;
    boolean described = boxLogic.outputCount() == (long) file.inputs() - ownInputs;
    for (int at = HEADER_NUMBERS; at < header.size(); at += NUMBERS_PER_BOX) {
      Box box = library.get(header.getInt(at + 2));
      if (box == null
          || box.inputs().size() != header.getInt(at)
          || box.outputs().size() != header.getInt(at + 1)) {
        throw file.fault(
            "the box library has no box "
                + header.getInt(at + 2)
                + " with "
                + header.getInt(at)
                + " inputs and "
                + header.getInt(at + 1)
                + " outputs");
      }
      int first = (int) (sources - ownInputs);
      boolean known =
          described && box.known() && first + box.outputs().size() <= boxLogic.outputCount();
      IntList functions =
          IntArrayList.toList(
              IntStream.range(first, known ? first + box.outputs().size() : first)
                  .map(boxLogic::output));
      instances.add(
          new Instance(
              box,
              header.getInt(at + 2),
              header.getInt(at + 3),
              (int) sinks,
              (int) sources,
              functions));
      sinks += box.inputs().size();
      sources += box.outputs().size();
    }
    if (ownInputs < 0
        || sources != file.inputs()
        || sources != header.getInt(1)
        || header.getInt(4) < 0
        || sinks + header.getInt(4) != file.outputs().size()
        || header.getInt(2) != file.outputs().size()) {
      throw file.fault("the ports that section 'h' counts are not those of the header");
    }
    return (int) sinks;
  }

  private void readStates(int ownOutputs) {
    if (!file.sections().containsKey('r')) {
      return;
    }
    IntList clocks = file.numbers('r');
    IntList initials = file.numbers('s');
    int count = clocks.size() - 1;
    if (count < 0
        || initials.size() != clocks.size()
        || clocks.getInt(0) != count
        || count > Math.min(ownInputs, ownOutputs)) {
      throw file.fault("sections 'r' and 's' must each list the flip-flops once");
    }
    for (int i = 0; i < count; i++) {
      states.add(
          new State(
              ownInputs - count + i,
              file.outputs().size() - count + i,
              clocks.getInt(i + 1),
              initials.getInt(i + 1)));
    }
  }

  public GateGraph gates() {
    return gates;
  }

  /** The functions of all known boxes, which share its inputs by the places of their pins. */
  public GateGraph boxLogic() {
    return boxLogic;
  }

  /** Each after those that it reads. */
  public List<Instance> instances() {
    return instances;
  }

  public List<State> states() {
    return states;
  }

  /** The module's own inputs and the flip-flops. */
  int ownInputs() {
    return ownInputs;
  }

  /** The first of the file's outputs that is no box's input. */
  public int firstPort() {
    return firstPort;
  }

  /** For each of the {@link #ownInputs}. The newest Yosys gives none. */
  Optional<int[]> arrivals() {
    return Optional.ofNullable(file.sections().get('i'))
        .map(section -> section.duplicate().order(ByteOrder.nativeOrder()))
        .map(
            times ->
                IntStream.range(0, ownInputs)
                    .map(input -> arrival(input, times.getFloat(Float.BYTES * input)))
                    .toArray());
  }

  private int arrival(int input, float time) {
    if (!(Math.abs(time) <= LATEST_ARRIVAL)) {
      throw file.fault("input " + input + " arrives at " + time + ", which is out of range");
    }
    return Math.max(0, Math.round(time));
  }

  /**
   * The netlist in which some gates, and outputs of boxes and flip-flops, have given way, without
   * the boxes and flip-flops that no port then needs.
   *
   * @param successors for the node of each, an equal literal that does not read it
   */
  public BoxNetlist with(Int2IntMap successors) {
    AigBuilder builder = new AigBuilder(gates.inputs(), gates.gateCount());
    GateCopy copy = new GateCopy(gates, builder, Lit::of);
    copy.reviewWith(
        (node, literal) -> successors.containsKey(node) ? copy.of(successors.get(node)) : literal);
    states.stream()
        .mapToInt(state -> state.source() + 1)
        .filter(successors::containsKey)
        .forEach(node -> copy.set(node, successors.get(node)));
    IntStream.rangeClosed(ownInputs + 1, gates.inputs())
        .filter(successors::containsKey)
        .forEach(node -> copy.set(node, copy.of(successors.get(node))));
    int[] outputs = Arrays.stream(gates.outputs()).map(copy::of).toArray();
    Aig all = builder.buildAll(outputs);
    BitSet needed = needed(all);
    List<State> keptStates =
        states.stream().filter(state -> needed.get(state.source() + 1)).toList();
    List<Instance> kept =
        instances.stream()
            .filter(own -> sources(own).anyMatch(source -> needed.get(source + 1)))
            .toList();
    if (successors.isEmpty()
        && kept.size() == instances.size()
        && keptStates.size() == states.size()) {
      return this;
    }
    int[] own =
        IntStream.concat(
                IntStream.range(0, ownInputs - states.size()),
                keptStates.stream().mapToInt(State::source))
            .toArray();
    int[] sources =
        IntStream.concat(Arrays.stream(own), kept.stream().flatMapToInt(BoxNetlist::sources))
            .toArray();
    int[] sinks =
        Stream.of(
                kept.stream().flatMapToInt(BoxNetlist::sinks),
                ports(),
                keptStates.stream().mapToInt(State::sink))
            .flatMapToInt(some -> some)
            .toArray();
    int[] inputs = new int[gates.inputs()];
    IntStream.range(0, sources.length).forEach(i -> inputs[sources[i]] = Lit.of(i + 1));
    AigBuilder fewer = new AigBuilder(sources.length, all.gateCount());
    int[] literals = fewer.append(all, inputs);
    Aig logic =
        fewer.build(
            Arrays.stream(sinks).map(sink -> Lit.map(literals, all.output(sink))).toArray());
    IntList pairs =
        IntArrayList.toList(
            IntStream.range(logic.firstGate(), logic.size())
                .flatMap(node -> IntStream.of(logic.literal1(node), logic.literal0(node))));
    Map<Integer, Box> library = new HashMap<>();
    kept.forEach(instance -> library.put(instance.type(), instance.box()));
    return new BoxNetlist(
        new XaigerFile(
            file.file(),
            sources.length,
            IntArrayList.wrap(logic.outputs()),
            pairs,
            sections(logic, own, kept, keptStates)),
        library);
  }

  /** The outputs that are the module's own. */
  public IntStream ports() {
    return IntStream.range(firstPort, gates.outputCount() - states.size());
  }

  public static IntStream sinks(Instance instance) {
    return IntStream.range(
        instance.firstSink(), instance.firstSink() + instance.box().inputs().size());
  }

  public static IntStream sources(Instance instance) {
    return IntStream.range(
        instance.firstSource(), instance.firstSource() + instance.box().outputs().size());
  }

  private BitSet needed(Aig logic) {
    int[][] fanins = new int[logic.size()][];
    Arrays.setAll(
        fanins,
        node ->
            logic.isGate(node) ? new int[] {logic.fanin0(node), logic.fanin1(node)} : new int[0]);
    IntUnaryOperator driver = sink -> Lit.node(logic.output(sink));
    states.forEach(
        state -> fanins[state.source() + 1] = new int[] {driver.applyAsInt(state.sink())});
    instances.forEach(
        own ->
            sources(own).forEach(source -> fanins[source + 1] = sinks(own).map(driver).toArray()));
    BitSet needed = new BitSet();
    Arrays.stream(Topological.order(fanins, ports().map(driver).toArray())).forEach(needed::set);
    return needed;
  }

  private Map<Character, ByteBuffer> sections(
      Aig logic, int[] own, List<Instance> kept, List<State> keptStates) {
    Map<Character, ByteBuffer> sections = new LinkedHashMap<>();
    if (file.sections().containsKey('r')) {
      Function<ToIntFunction<State>, ByteBuffer> listed =
          field ->
              XaigerFile.section(
                  IntArrayList.toList(
                      IntStream.concat(
                          IntStream.of(keptStates.size()), keptStates.stream().mapToInt(field))));
      sections.put('r', listed.apply(State::clock));
      sections.put('s', listed.apply(State::initial));
    }
    IntArrayList header =
        IntArrayList.of(
            1,
            logic.inputs(),
            logic.outputCount(),
            own.length,
            (int) ports().count() + keptStates.size(),
            kept.size());
    kept.forEach(
        use ->
            header.addAll(
                IntList.of(
                    use.box().inputs().size(),
                    use.box().outputs().size(),
                    use.type(),
                    use.number())));
    sections.put('h', XaigerFile.section(header));
    // The bytes of each time move as they are, whatever their order.
    if (file.sections().containsKey('i')) {
      sections.put(
          'i',
          XaigerFile.section(
              IntArrayList.toList(Arrays.stream(own).map(file.numbers('i')::getInt))));
    }
    return sections;
  }
}
