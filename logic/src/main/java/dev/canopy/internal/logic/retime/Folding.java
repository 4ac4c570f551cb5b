package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.netlist.state.ShellEdit;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the registers on the edges of moved {@link Copies} into shared flip-flops. */
final class Folding {
  /** A flip-flop: a register behind a vertex, or behind another flip-flop. */
  private static final class Shared {
    final Register register;
    final int driver;
    final @Nullable Shared parent;

    /** The flip-flop of the design that it is, if any. */
    int same = Register.NEW;

    boolean inverted;
    int node;

    Shared(Register register, int driver, @Nullable Shared parent) {
      this.register = register;
      this.driver = driver;
      this.parent = parent;
    }
  }

  private record Key(int driver, @Nullable Shared parent, Register behaviour) {}

  private final Shell shell;
  private final List<FlipFlop> old;
  private final Copies copies;
  private final Map<Key, Shared> shared = new LinkedHashMap<>();
  private final BitSet named = new BitSet();

  private Folding(Shell shell, Copies copies) {
    this.shell = shell;
    this.copies = copies;
    old = FlipFlop.allOf(shell);
  }

  static RetimingStep step(Shell shell, BitSet movable, Copies copies) {
    return new Folding(shell, copies).fold(movable);
  }

  private RetimingStep fold(BitSet movable) {
    Chains chains = copies.chains;
    // Sinks come first, so that a flip-flop that has a port's name still drives that port.
    Stream.concat(chains.sinks.stream(), chains.all()).forEach(this::end);
    choosePolarities();
    // A shell lists its latches before its cells.
    List<Shared> order =
        shared.values().stream()
            .sorted(
                Comparator.comparing(
                    own -> own.register.control().family() != Control.Family.LATCH))
            .toList();
    int fixed = copies.graph.fixedSources();
    IntStream.range(0, order.size()).forEach(i -> order.get(i).node = fixed + 1 + i);

    int size = chains.fanins.size() + order.size();
    int[][] fanins = new int[size][0];
    long[][] tables = new long[size][0];
    for (int vertex = fixed + 1; vertex < chains.fanins.size(); vertex++) {
      int[] reads =
          chains.fanins.get(vertex).stream()
              .mapToInt(chain -> literal(chain.from, end(chain)))
              .toArray();
      long[] table = copies.table(vertex);
      for (int pin = 0; pin < reads.length; pin++) {
        table = Lit.isComplemented(reads[pin]) ? Truth.flip(table, pin) : table;
      }
      fanins[node(vertex)] = Arrays.stream(reads).map(Lit::node).toArray();
      tables[node(vertex)] = table;
    }
    int[] outputs =
        IntStream.concat(
                IntStream.range(0, chains.sinks.size())
                    .map(
                        i ->
                            Lit.notIf(
                                literal(chains.sinks.get(i).from, end(chains.sinks.get(i))),
                                copies.graph.sinks.get(i).inverted())),
                order.stream()
                    .mapToInt(own -> Lit.notIf(literal(own.driver, own.parent), own.inverted)))
            .toArray();
    dropMisleadingNames(movable, outputs, order);
    ToIntFunction<Control> likes = Names.places(old.stream().map(FlipFlop::control).toList());
    return new RetimingStep(
        movable,
        copies.graph.logic,
        order.stream().map(own -> made(own, likes)).toList(),
        new LutNetwork(fixed + order.size(), fanins, tables, outputs),
        copies.origins.subList(fixed + 1, copies.origins.size()),
        copies.lags.subList(fixed + 1, copies.lags.size()));
  }

  /**
   * The flip-flop at the end of a chain, or null. A register that never moved gives it its name.
   */
  private @Nullable Shared end(Chains.Chain chain) {
    Shared last = null;
    for (Register register : chain.registers) {
      last =
          shared.computeIfAbsent(
              new Key(chain.from, last, register.behaviour()),
              key -> new Shared(register, key.driver(), key.parent()));
      if (last.same == Register.NEW
          && register.flipFlop() != Register.NEW
          && !named.get(register.flipFlop())) {
        named.set(register.flipFlop());
        last.same = register.flipFlop();
        last.inverted = register.inverted();
      }
    }
    return last;
  }

  /**
   * A new flip-flop stores what spares an inverter. But where the design is bound for a device, it
   * starts at 0, as those of some devices must.
   */
  private void choosePolarities() {
    Map<Integer, Boolean> ofDriver = new HashMap<>();
    shared.values().stream()
        .filter(own -> own.same != Register.NEW)
        .forEach(own -> ofDriver.putIfAbsent(own.driver, own.inverted));
    for (int i = 0; i < copies.chains.sinks.size(); i++) {
      ofDriver.putIfAbsent(copies.chains.sinks.get(i).from, copies.graph.sinks.get(i).inverted());
    }
    for (Shared own : shared.values()) {
      boolean device =
          shell.template().isPresent() || own.register.control().family() != Control.Family.LATCH;
      if (own.same == Register.NEW) {
        own.inverted =
            device ? own.register.initial() == Lit.TRUE : ofDriver.getOrDefault(own.driver, false);
      }
    }
  }

  /** A net that is both a flip-flop's output and a sink cannot be two signals. */
  private void dropMisleadingNames(BitSet movable, int[] outputs, List<Shared> order) {
    ToIntFunction<String> sinks =
        Names.places(new ShellEdit(shell, movable.stream().mapToObj(old::get).toList()).sinks());
    for (Shared own : order) {
      int sink = own.same == Register.NEW ? -1 : sinks.applyAsInt(old.get(own.same).output());
      if (sink >= 0 && outputs[sink] != Lit.of(own.node)) {
        own.same = Register.NEW;
      }
    }
  }

  private int node(int vertex) {
    return vertex <= copies.graph.fixedSources() ? vertex : vertex + shared.size();
  }

  /** The driver's value, as it is behind a flip-flop or else at once. */
  private int literal(int driver, @Nullable Shared last) {
    return last == null ? Lit.of(node(driver)) : Lit.of(last.node, last.inverted);
  }

  private static RetimingStep.Made made(Shared own, ToIntFunction<Control> likes) {
    Register register = own.register;
    return new RetimingStep.Made(
        own.same != Register.NEW ? own.same : likes.applyAsInt(register.control()),
        own.same != Register.NEW,
        (register.initial() == Lit.TRUE) ^ own.inverted,
        register.hasReset() && ((register.reset() == Lit.TRUE) ^ own.inverted));
  }
}
