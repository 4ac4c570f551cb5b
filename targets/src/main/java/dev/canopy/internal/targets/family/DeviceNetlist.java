package dev.canopy.internal.targets.family;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.CellFamily;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.json.JsonReader;
import dev.canopy.internal.netlist.format.json.ModuleTree;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.rules.HeldFlipFlops;
import dev.canopy.internal.targets.Families;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.timing.Constraints;
import dev.canopy.internal.targets.timing.Timing;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What {@code synth_ice40} or {@code synth_ecp5} wrote, as a circuit in its frame. Logic that must
 * not glitch is part of the frame. Immutable.
 *
 * @param literals the circuit's for each signal of the file that it computes
 * @param sensitive the signals that must not glitch
 */
public record DeviceNetlist(
    RawModule module,
    Family family,
    Frame frame,
    NetNames names,
    Periphery periphery,
    Circuit circuit,
    Int2IntMap literals,
    IntSet sensitive) {
  /** The attribute of a module that holds its {@link Definition}s. */
  public static final String RECORD = "canopy_states";

  /**
   * The attribute that holds the record of its rebuilt arithmetic, as a {@code MoveRecord} of the
   * logic {@link Circuit#upToPins}.
   */
  static final String SUMS = "canopy_sums";

  /**
   * What the user says beside the file.
   *
   * @param megahertz for the clocks that the constraints leave open, or 0
   * @param synchronousPorts whether all ports are in time with their clocks
   * @param wires their delays, over those that nextpnr's placer gives
   */
  public record Options(
      Optional<String> device,
      Constraints constraints,
      double megahertz,
      boolean synchronousPorts,
      double wires) {
    public static final Options NONE = new Options(Optional.empty(), Constraints.NONE, 0, true);

    public Options(
        Optional<String> device,
        Constraints constraints,
        double megahertz,
        boolean synchronousPorts) {
      this(device, constraints, megahertz, synchronousPorts, 1);
    }

    public Options withWires(double factor) {
      return new Options(device, constraints, megahertz, synchronousPorts, factor);
    }

    /** In picoseconds, or 0. */
    public double usualPeriod() {
      return megahertz > 0 ? 1e6 / megahertz : 0;
    }
  }

  public static DeviceNetlist read(
      String file, byte[] bytes, Options options, Consumer<String> warn) {
    RawModule module = ModuleTree.read(file, bytes, Map.of(RECORD, Definition.text(List.of())));
    Family family = Families.of(module, options.device());
    Grade usual = family.usualGrade(module);
    Design design = DesignReader.read(module.file(), module.source().bytes(), ReadOptions.STRICT);
    HardwareRules rules = HardwareRules.of(design);
    Function<Stream<String>, IntSet> signals =
        nets ->
            IntOpenHashSet.toSet(
                nets.mapToInt(net -> RawModule.signal(design.shell(), net))
                    .filter(signal -> signal >= 0));
    IntSet sensitive = signals.apply(design.shell().sources().stream().filter(rules::isSensitive));
    Function<HeldFlipFlops.AtPorts, IntSet> holding =
        atPorts ->
            signals.apply(
                rules
                    .held(options.synchronousPorts() ? HeldFlipFlops.AtPorts.NONE : atPorts)
                    .keySet()
                    .stream());
    IntSet pinned = holding.apply(HeldFlipFlops.AtPorts.SYNCHRONISERS);
    IntSet held = holding.apply(HeldFlipFlops.AtPorts.ALL);
    Frame frame =
        Frame.of(
            module,
            family,
            (cell, flipFlop) ->
                !flipFlop
                    && (cell.isTied()
                        || cell.outputs().stream()
                            .mapToInt(cell::signal)
                            .anyMatch(sensitive::contains)));
    NetNames names = new NetNames(module);
    ClockTree tree = new ClockTree(module, family, names, options.constraints(), warn);
    Lifting.Lifted lifted =
        Lifting.of(
            frame,
            family,
            signals(frame.sources()),
            signals(frame.sinks()),
            (name, flop) -> {
              boolean stays =
                  pinned.contains(flop.output())
                      || sensitive.contains(flop.output())
                      || flop.clock().signal() < 0
                      || requireNonNull(module.cells().get(name)).isTied();
              return state(
                  name,
                  flop,
                  stays
                      ? State.Freedom.PINNED
                      : held.contains(flop.output()) ? State.Freedom.HELD : State.Freedom.FREE,
                  tree.paths(flop));
            });
    Periphery periphery =
        Periphery.of(
            frame,
            family,
            options.device().map(usual::named).orElse(usual).withWires(options.wires()),
            tree,
            options.usualPeriod());
    Timing timing = family.pack(lifted.circuit(), periphery).timing();

    return new DeviceNetlist(
        module,
        family,
        frame,
        names,
        periphery.withSoftness(timing.safeSoftness()),
        lifted.circuit(),
        lifted.literals(),
        sensitive);
  }

  /** Whether a file holds the {@link #RECORD}, and so has been through {@code optimize}. */
  public static boolean hasRecord(byte[] bytes) {
    return JsonReader.fits(bytes) && new String(bytes, UTF_8).contains('"' + RECORD + '"');
  }

  private static IntList signals(List<Frame.Terminal> terminals) {
    return IntArrayList.toList(terminals.stream().mapToInt(Frame.Terminal::signal));
  }

  private static State state(
      String name, Primitive.Flop flop, State.Freedom freedom, State.Paths paths) {
    return new State(
        name,
        name,
        flop.clock().low(),
        flop.timing(),
        flop.initial(),
        flop.variant(),
        freedom,
        paths);
  }

  /**
   * Whether nothing shows it to be a whole design: it has no constraint, and no pad or source of a
   * clock.
   */
  public boolean mayBeCore() {
    return periphery.clocking().clocks().stream().allMatch(clock -> clock.period() == 0)
        && frame.fixed().values().stream()
            .noneMatch(
                cell ->
                    !family.clocks(cell).isEmpty()
                        || CellFamily.of(cell.type())
                            .filter(known -> known.kind() == CellFamily.Kind.PAD)
                            .isPresent());
  }

  /** The record of the arithmetic that was rebuilt on the way to a module, if any was. */
  public static Optional<String> sums(RawModule module) {
    return Optional.ofNullable(module.attributes().get(SUMS));
  }

  /**
   * The same netlist with another circuit, given the literal there of each node here. Signals that
   * it lacks are left out.
   */
  public DeviceNetlist with(Circuit other, IntList nodes) {
    int[] moved = nodes.toIntArray();
    Int2IntMap kept = new Int2IntOpenHashMap();
    literals.forEach(
        (signal, literal) -> {
          if (Lit.map(moved, literal) >= 0) {
            kept.put(signal, Lit.map(moved, literal));
          }
        });
    return new DeviceNetlist(module, family, frame, names, periphery, other, kept, sensitive);
  }

  /** The area that nextpnr will report for it. */
  public int area() {
    return family.area(module.cells().values());
  }

  public Packed pack(Circuit other) {
    return family.pack(other, periphery);
  }

  /** Two netlists do not have the same frame. */
  public static final class Mismatch extends Exception {
    Mismatch(String message) {
      super(message);
    }
  }

  /**
   * Another netlist as a circuit in this one's frame, with the definitions that its file records.
   * Its names are for reports alone.
   */
  public DeviceNetlist sibling(RawModule other) throws Mismatch {
    Frame own = Frame.of(other, family, (cell, flipFlop) -> frame.fixed().containsKey(cell.name()));
    for (String name :
        Stream.concat(frame.fixed().keySet().stream(), own.fixed().keySet().stream()).toList()) {
      RawCell first = frame.fixed().get(name);
      RawCell second = own.fixed().get(name);
      if ((first == null || second == null)
          ? !requireNonNull(first != null ? first : second).connections().isEmpty()
          : !first.type().equals(second.type())
              || !first.parameters().equals(second.parameters())) {
        throw new Mismatch(
            "the cell "
                + BadInput.quote(name)
                + (first == null
                    ? " is only in the second design"
                    : second == null
                        ? " must stay, and is only in the first design"
                        : " has another type or other parameters"));
      }
    }
    State.Paths none = new State.Paths(0, 0, 0);
    Lifting.Lifted lifted =
        Lifting.of(
            own,
            family,
            aligned(frame.sources(), own.sources()),
            aligned(frame.sinks(), own.sinks()),
            (name, flop) -> state(name, flop, State.Freedom.HELD, none));
    Circuit found = lifted.circuit();
    List<Definition> definitions =
        Definition.parse(other.attributes().getOrDefault(RECORD, "")).orElse(List.of());
    Set<String> defined = definitions.stream().map(Definition::name).collect(Collectors.toSet());
    Map<String, Register> given = new HashMap<>();
    Map<List<?>, Register> byClock = new HashMap<>();
    for (Register register : circuit.registers()) {
      given.put(register.state().name(), register);
      byClock.putIfAbsent(clockKey(circuit, register), register);
    }
    Map<Integer, State> states = new HashMap<>();
    for (int node : found.states().toArray()) {
      State state = found.register(node).state();
      Register twin =
          given.getOrDefault(state.name(), byClock.get(clockKey(found, found.register(node))));
      if (twin == null) {
        throw new Mismatch(
            "the flip-flop "
                + BadInput.quote(state.name())
                + " is only in the second design, and so is its kind of clock");
      }
      State.Freedom freedom =
          given.containsKey(state.name())
              ? twin.state().freedom()
              : defined.contains(state.name()) ? State.Freedom.FREE : State.Freedom.NEEDED;
      states.put(
          node,
          new State(
              state.name(),
              twin.state().origin(),
              state.falling(),
              state.timing(),
              state.initial(),
              state.variant(),
              freedom,
              twin.state().paths()));
    }
    return new DeviceNetlist(
        other,
        family,
        own,
        new NetNames(other),
        periphery,
        found.with(node -> requireNonNull(states.get(node)), definitions),
        lifted.literals(),
        IntSet.of());
  }

  private static List<?> clockKey(Circuit circuit, Register register) {
    int clock = Lit.node(register.clock());
    return List.of(
        circuit.isState(clock) ? circuit.register(clock).state().name() : clock,
        register.state().falling(),
        register.resetsAtOnce());
  }

  private static IntList aligned(List<Frame.Terminal> first, List<Frame.Terminal> second)
      throws Mismatch {
    Map<String, Integer> signals = new LinkedHashMap<>();
    second.forEach(terminal -> signals.put(terminal.key(), terminal.signal()));
    IntList aligned = new IntArrayList();
    for (Frame.Terminal terminal : first) {
      Integer signal = signals.remove(terminal.key());
      if (signal == null) {
        throw new Mismatch(terminal.key() + " is only in the first design");
      }
      aligned.add(signal.intValue());
    }
    if (!signals.isEmpty()) {
      throw new Mismatch(signals.keySet().iterator().next() + " is only in the second design");
    }
    return aligned;
  }
}
