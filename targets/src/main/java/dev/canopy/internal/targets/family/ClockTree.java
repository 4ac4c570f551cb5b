package dev.canopy.internal.targets.family;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Constraints;
import dev.canopy.internal.targets.timing.Constraints.Target;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds a netlist's clocks, gives them the periods that its constraints and PLLs ask for, and sorts
 * its pins into the classes of a {@link Clocking}.
 */
public final class ClockTree {
  private static final int LONGEST_WAY = 64;

  /** A signal that follows another, as the same clock or as one of so many times its period. */
  private record Link(int input, boolean inverted, double period) {}

  /** The signals and clocks at one end of a false path. */
  private record Ends(boolean all, IntSet signals, IntSet roots) {}

  private final NetNames names;
  private final Map<Integer, Link> links = new HashMap<>();
  private final Map<Integer, Integer> clocks = new LinkedHashMap<>();
  private final Map<Integer, Double> periods = new HashMap<>();
  private final Map<String, IntSet> declared = new LinkedHashMap<>();
  private final IntSet related = new IntOpenHashSet();
  private final List<List<IntSet>> separations = new ArrayList<>();
  private final List<Ends> starts = new ArrayList<>();
  private final List<Ends> ends = new ArrayList<>();
  private final Clocking.Builder classes = new Clocking.Builder();
  private final Consumer<String> warn;

  public ClockTree(
      RawModule module,
      Family family,
      NetNames names,
      Constraints constraints,
      Consumer<String> warn) {
    this.names = names;
    this.warn = warn;
    module.cells().values().forEach(cell -> link(cell, family));
    constraints.warnings().forEach(warn);
    constraints.clocks().forEach(this::declare);
    constraints
        .separations()
        .forEach(
            groups -> separations.add(groups.stream().map(group -> ends(group).roots()).toList()));
    for (Constraints.FalsePath path : constraints.falsePaths()) {
      starts.add(ends(path.from()));
      ends.add(ends(path.to()));
    }
  }

  private void link(RawCell cell, Family family) {
    for (ClockLink link : family.clocks(cell)) {
      int output = cell.signal(link.output());
      if (output >= 0 && link.input().isEmpty()) {
        periods.put(output, link.period());
      } else if (output >= 0 && cell.signal(link.input()) >= 0) {
        links.put(output, new Link(cell.signal(link.input()), false, link.period()));
      }
    }
    for (Primitive part : family.primitives(cell, () -> RawModule.FLOATING)) {
      if (part instanceof Primitive.Lut lut
          && lut.inputs().filter(signal -> signal >= 0).distinct().count() == 1) {
        long[] words =
            lut.inputs()
                .mapToLong(signal -> signal >= 0 ? 2 : signal == RawModule.ONE ? 3 : 0)
                .toArray();
        long values = Truth.evaluate(new long[] {lut.table()}, words, words.length) & 3;
        if (values == 1 || values == 2) {
          links.put(lut.output(), new Link(lut.inputs().max().orElseThrow(), values == 1, 0));
        }
      }
    }
  }

  /** The signal that one only follows, as a literal. */
  private int root(int signal) {
    int literal = Lit.of(signal);
    Link link = links.get(signal);
    for (int steps = 0; link != null && link.period() == 0 && steps < LONGEST_WAY; steps++) {
      literal = Lit.of(link.input(), Lit.isComplemented(literal) != link.inverted());
      link = links.get(link.input());
    }
    return literal;
  }

  private IntSet signals(Target target) {
    IntSet found = names.signals(target);
    if (found.isEmpty()) {
      warn.accept(
          target.place()
              + ": the design has nothing named "
              + BadInput.quote(target.name())
              + ", so this is ignored");
    }
    return found;
  }

  private IntSet roots(IntSet signals) {
    return IntOpenHashSet.toSet(signals.intStream().map(signal -> Lit.node(root(signal))));
  }

  private void declare(Constraints.Declared clock) {
    IntSet roots = new IntOpenHashSet();
    clock.nets().forEach(net -> roots.addAll(roots(signals(net))));
    clock
        .name()
        .or(() -> clock.nets().stream().findFirst().map(Target::name))
        .ifPresent(name -> declared.put(name, roots));
    OptionalInt source =
        clock
            .source()
            .map(own -> ends(List.of(own)).roots().intStream().min())
            .orElse(OptionalInt.empty());
    for (int root : roots.toIntArray()) {
      if (clock.source().isEmpty()) {
        periods.put(root, clock.period());
      } else if (source.isPresent() && source.getAsInt() != root) {
        links.put(root, new Link(source.getAsInt(), false, clock.period()));
      }
      if (clock.related()) {
        related.add(root);
      }
    }
  }

  /** A bare name is that of a clock, if the file declares one so. */
  private Ends ends(List<Target> targets) {
    Ends found = new Ends(targets.isEmpty(), new IntOpenHashSet(), new IntOpenHashSet());
    for (Target target : targets) {
      boolean mayBeClock =
          target.kind() == Constraints.Kind.CLOCK || target.kind() == Constraints.Kind.ANY;
      List<String> own =
          declared.keySet().stream().filter(target.matcher()).filter(any -> mayBeClock).toList();
      own.forEach(name -> found.roots().addAll(requireNonNull(declared.get(name))));
      if (own.isEmpty() || target.name().equals("*")) {
        IntSet signals = signals(target);
        found.signals().addAll(target.kind() == Constraints.Kind.CLOCK ? IntSet.of() : signals);
        // A pattern for nets or ports that happens to match a clock does not mean its paths.
        found
            .roots()
            .addAll(
                target.kind() == Constraints.Kind.CLOCK || !target.name().matches(".*[*?].*")
                    ? roots(signals)
                    : IntSet.of());
      }
    }
    return found;
  }

  /** The clocks that one is made from, beginning with itself. */
  private IntStream lineage(int root) {
    return IntStream.iterate(
            root,
            own -> own >= 0,
            own -> links.containsKey(own) ? Lit.node(root(links.get(own).input())) : -1)
        .limit(LONGEST_WAY);
  }

  private double period(int root) {
    double factor = 1;
    for (int own : lineage(root).toArray()) {
      if (periods.containsKey(own)) {
        return factor * periods.get(own);
      }
      factor *= links.containsKey(own) ? links.get(own).period() : 0;
    }
    return 0;
  }

  /** {@code own} has the signals by which a constraint may name the place. */
  private Clocking.Event event(
      Clocking.Role role, Primitive.Level clock, IntList own, List<Ends> exceptions) {
    int root = clock.signal() < 0 ? -2 : root(clock.signal());
    Set<Integer> matched =
        IntStream.range(0, exceptions.size())
            .filter(
                i -> {
                  Ends end = exceptions.get(i);
                  return end.all()
                      || (root >= 0 && end.roots().contains(Lit.node(root)))
                      || own.intStream().anyMatch(end.signals()::contains);
                })
            .boxed()
            .collect(Collectors.toSet());
    if (root < 0) {
      return new Clocking.Event(
          Clocking.NO_CLOCK,
          false,
          role == Clocking.Role.PORT ? role : Clocking.Role.ASYNCHRONOUS,
          matched);
    }
    return new Clocking.Event(
        clocks.computeIfAbsent(Lit.node(root), any -> clocks.size()),
        clock.low() != Lit.isComplemented(root),
        role,
        matched);
  }

  /**
   * The class of the paths that start, or end, at a port of the design or of a cell that stays; -1
   * if none do.
   */
  public int event(boolean launches, PortTiming timing, Optional<RawCell> cell, int signal) {
    if (timing.role() == PortTiming.Role.IDLE || timing.role() == PortTiming.Role.THROUGH) {
      return -1;
    }
    Clocking.Role role =
        timing.role() == PortTiming.Role.CLOCKED
            ? Clocking.Role.CLOCKED
            : timing.role() == PortTiming.Role.PAD
                ? Clocking.Role.PORT
                : Clocking.Role.ASYNCHRONOUS;
    Primitive.Level clock =
        cell.map(own -> new Primitive.Level(own.signal(timing.clock()), timing.falling()))
            .orElse(Primitive.Level.NEVER);
    IntArrayList named = IntArrayList.of(signal);
    cell.ifPresent(
        own ->
            own.connections()
                .forEach(
                    (port, bits) ->
                        named.addAll(
                            own.direction(port) == Cell.Direction.IN ? IntList.of() : bits)));
    return launches ? launch(role, clock, named) : capture(role, clock, named);
  }

  /** The class of the paths that start at a place. Its clock is a constant if it has none. */
  private int launch(Clocking.Role role, Primitive.Level clock, IntList own) {
    return classes.launch(event(role, clock, own, starts));
  }

  private int capture(Clocking.Role role, Primitive.Level clock, IntList own) {
    return classes.capture(event(role, clock, own, ends));
  }

  public State.Paths paths(Primitive.Flop flop) {
    // Where flip-flops must start at 0, Yosys puts an inverter between one and its register's wire.
    IntList own =
        IntArrayList.toList(
            IntStream.concat(
                IntStream.of(flop.output()),
                starts.isEmpty()
                    ? IntStream.empty()
                    : links.keySet().stream()
                        .mapToInt(Integer::intValue)
                        .filter(signal -> Lit.node(root(signal)) == flop.output())));
    int capture = capture(Clocking.Role.CLOCKED, flop.clock(), own);
    return new State.Paths(
        launch(Clocking.Role.CLOCKED, flop.clock(), own),
        capture,
        flop.timing() == Control.Reset.AT_ONCE
            ? capture(Clocking.Role.ASYNCHRONOUS, flop.clock(), own)
            : capture);
  }

  /**
   * Once all pins have their classes. {@code usualPeriod} is for the clocks that have no other, or
   * 0.
   */
  public Clocking clocking(double usualPeriod) {
    List<Integer> roots = List.copyOf(clocks.keySet());
    return classes.build(
        roots.stream()
            .map(
                root ->
                    new Clocking.Clock(
                        name(root),
                        period(root) > 0 ? period(root) : usualPeriod,
                        period(root) == 0 && links.containsKey(root)))
            .toList(),
        (a, b) -> areRelated(roots.get(a), roots.get(b)));
  }

  private String name(int root) {
    return declared.entrySet().stream()
        .filter(own -> own.getValue().equals(IntSet.of(root)) && !own.getKey().contains("*"))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(names.of(root).text());
  }

  /** A clock that a PLL makes is in the group of its input, unless it is named itself. */
  private boolean areRelated(int a, int b) {
    return lineage(a).anyMatch(related::contains)
        && lineage(b).anyMatch(related::contains)
        && separations.stream()
            .noneMatch(
                groups -> {
                  IntUnaryOperator groupOf =
                      root ->
                          lineage(root)
                              .flatMap(
                                  own ->
                                      IntStream.range(0, groups.size())
                                          .filter(i -> groups.get(i).contains(own)))
                              .findFirst()
                              .orElse(-1);
                  int first = groupOf.applyAsInt(a);
                  int second = groupOf.applyAsInt(b);
                  return first != second && (groups.size() == 1 || Math.min(first, second) >= 0);
                });
  }
}
