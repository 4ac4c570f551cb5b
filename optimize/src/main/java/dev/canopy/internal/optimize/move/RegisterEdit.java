package dev.canopy.internal.optimize.move;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.optimize.Survey;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Moves flip-flops across gates, and defines each that comes or goes by the others. One instance
 * serves one edit, whose moves must not touch each other.
 */
final class RegisterEdit {
  /**
   * A flip-flop's name, or that of a function of some, and whether that holds the complement of the
   * signal.
   */
  private record Named(String name, boolean inverted) {}

  /** A signal's value at the start, and under reset. */
  record Values(boolean initial, boolean reset) {
    Values notIf(boolean inverted) {
      return new Values(initial != inverted, reset != inverted);
    }
  }

  /**
   * One side of a signal that is being moved: as flip-flops hold it, and as it is on the other side
   * of those.
   */
  private record Twin(Optional<Named> name, Values values, int literal) {
    static Twin constant(int literal) {
      return new Twin(
          Optional.empty(), new Values(false, false).notIf(literal == Lit.TRUE), literal);
    }

    Twin notIf(boolean inverted) {
      return new Twin(
          name.map(own -> new Named(own.name(), own.inverted() != inverted)),
          values.notIf(inverted),
          Lit.notIf(literal, inverted));
    }
  }

  private final Survey now;
  private final Circuit circuit;
  private final CircuitEdit edit;

  /** The flip-flops that a backward move can use, by their controls and the node of their data. */
  private final Map<List<?>, Twin> holders = new HashMap<>();

  /** {@code staying} accepts the flip-flops that none of the moves takes away. */
  RegisterEdit(Survey now, CircuitEdit edit, IntPredicate staying) {
    this.now = now;
    circuit = now.circuit();
    this.edit = edit;
    circuit
        .states()
        .filter(staying)
        .forEach(
            state -> {
              Register register = circuit.register(state);
              holders.putIfAbsent(
                  key(register, Lit.node(register.data())),
                  twin(state, Lit.of(state)).notIf(Lit.isComplemented(register.data())));
            });
  }

  static List<?> key(Register like, int node) {
    return List.of(like.controls(), like.state().paths(), like.state().variant(), node);
  }

  /** Without a reset, a flip-flop counts as being reset to its first value. */
  static Values values(Register register) {
    return new Values(
        register.state().initial(),
        register.reset() == Lit.FALSE ? register.state().initial() : register.resetValue());
  }

  private Twin twin(int state, int literal) {
    Register register = circuit.register(state);
    return new Twin(
        Optional.of(new Named(register.state().name(), false)), values(register), literal);
  }

  /** Whether the family has a flip-flop for a signal only if that holds its complement. */
  private boolean inverts(Values values) {
    return !now.family().hasFlipFlop(values.initial(), values.reset());
  }

  private static long[] words(List<Twin> reads, Predicate<Values> which) {
    return reads.stream().mapToLong(read -> which.test(read.values()) ? -1L : 0).toArray();
  }

  private static Values valuesOf(long[] table, List<Twin> reads) {
    return new Values(
        Truth.evaluate(table, words(reads, Values::initial), reads.size()) != 0,
        Truth.evaluate(table, words(reads, Values::reset), reads.size()) != 0);
  }

  private void define(String name, boolean inverted, long[] table, List<Twin> reads) {
    List<String> arguments =
        reads.stream().flatMap(read -> read.name().stream()).map(Named::name).distinct().toList();
    int[] pins =
        reads.stream()
            .mapToInt(
                read ->
                    read.name()
                        .map(own -> Lit.of(arguments.indexOf(own.name()) + 1, own.inverted()))
                        .orElse(Lit.of(0, read.values().initial())))
            .toArray();
    edit.define(
        new Definition(
            name,
            arguments,
            Truth.notIf(Truth.substitute(table, pins, arguments.size()), inverted)[0]));
  }

  /** A function of some signals, under a new name. */
  private Twin derived(long[] table, List<Twin> reads, int literal, State like) {
    Values values = valuesOf(table, reads);
    String name = now.freshName(like, edit);
    edit.reserve();
    define(name, inverts(values), table, reads);
    return new Twin(Optional.of(new Named(name, inverts(values))), values, literal);
  }

  /** Adds the flip-flop that a name stands for, and returns the signal as that gives it. */
  private int register(Named named, Values values, int data, Register like, State.Freedom freedom) {
    Values own = values.notIf(named.inverted());
    Register register =
        new Register(
            like.state().like(named.name(), own.initial(), freedom),
            like.clock(),
            Lit.notIf(data, named.inverted()),
            like.enable(),
            like.reset(),
            own.reset());
    return Lit.notIf(edit.add(register), named.inverted());
  }

  /**
   * The twins of some gates, which are a LUT or the stages of a chain, from those of the literals
   * that they read.
   */
  private List<Twin> across(IntList gates, List<Twin> reads, State like) {
    if (circuit.isLut(gates.getInt(0))) {
      long[] table = circuit.table(gates.getInt(0));
      return List.of(
          derived(
              table,
              reads,
              edit.lut(reads.stream().mapToInt(Twin::literal).toArray(), table),
              like));
    }
    List<Twin> sums = new ArrayList<>();
    Twin carry = reads.get(0);
    for (int place = 0; place < gates.size(); place++) {
      List<Twin> three = List.of(reads.get(1 + 2 * place), reads.get(2 + 2 * place), carry);
      int stage =
          edit.add(
              new Stage(
                  three.get(0).literal(),
                  three.get(1).literal(),
                  carry.literal(),
                  place > 0,
                  circuit.stage(gates.getInt(place)).tag()));
      sums.add(derived(Circuit.SUM, three, stage, like));
      carry = derived(Circuit.CARRY, three, stage, like);
    }
    sums.add(
        new Twin(
            carry.name(),
            carry.values(),
            edit.add(new Stage(Lit.FALSE, Lit.FALSE, carry.literal(), true, edit.size()))));
    return sums;
  }

  /** The literals that a LUT reads; or for some stages their carry, and then their operands. */
  static IntStream reads(Circuit circuit, IntList gates, int carry) {
    return circuit.isLut(gates.getInt(0))
        ? Arrays.stream(circuit.fanins(gates.getInt(0))).map(Lit::of)
        : IntStream.concat(
            IntStream.of(carry),
            gates
                .intStream()
                .flatMap(
                    stage -> IntStream.of(circuit.stage(stage).a(), circuit.stage(stage).b())));
  }

  /**
   * Puts flip-flops behind a LUT or the first stages of a chain, which read only flip-flops. Where
   * those have different controls, the new ones have none.
   */
  void forward(IntList gates) {
    int first = gates.getInt(0);
    int[] reads =
        reads(circuit, gates, circuit.isStage(first) ? circuit.stage(first).carryIn() : 0)
            .toArray();
    List<Register> registers =
        Arrays.stream(reads)
            .filter(literal -> literal > Lit.TRUE)
            .mapToObj(literal -> circuit.register(Lit.node(literal)))
            .toList();
    boolean alike = registers.stream().map(Register::controls).distinct().count() == 1;
    Register any = registers.get(0);
    Register like =
        alike ? any : any.withEnable(Lit.TRUE).withReset(any.timebase().resetAtOnce(), false);
    List<Twin> twins =
        Arrays.stream(reads)
            .mapToObj(
                literal -> {
                  int state = Lit.node(literal);
                  if (state == 0) {
                    return Twin.constant(literal);
                  }
                  Register own = circuit.register(state);
                  Twin twin =
                      twin(
                          state,
                          alike
                              ? own.data()
                              : edit.lut(
                                  new int[] {own.data(), own.enable(), own.reset(), Lit.of(state)},
                                  own.next()));
                  return (like.reset() == Lit.FALSE
                          ? new Twin(
                              twin.name(),
                              new Values(own.state().initial(), own.state().initial()),
                              twin.literal())
                          : twin)
                      .notIf(Lit.isComplemented(literal));
                })
            .toList();
    List<Twin> made = across(gates, twins, like.state());
    IntUnaryOperator held =
        place ->
            register(
                made.get(place).name().orElseThrow(),
                made.get(place).values(),
                made.get(place).literal(),
                like,
                State.Freedom.FREE);
    IntStream.range(0, gates.size())
        .filter(place -> circuit.uses(gates.getInt(place)) > 0)
        .forEach(place -> edit.replace(gates.getInt(place), held.applyAsInt(place)));
    int last = gates.getInt(gates.size() - 1);
    if (circuit.isStage(last) && circuit.next(last) != 0) {
      new ChainEdit(circuit, IntList.of(circuit.next(last)), edit)
          .restart(0, held.applyAsInt(gates.size()));
    }
  }

  /**
   * Takes some flip-flops with equal controls back across a LUT or the last stages of a chain, if
   * their values can be reached from there.
   */
  void backward(IntList gates, IntList states) {
    Register like = circuit.register(states.getInt(0));
    Map<Integer, Values> wanted = new HashMap<>();
    for (int state : states.toIntArray()) {
      Register own = circuit.register(state);
      Values values = values(own).notIf(Lit.isComplemented(own.data()));
      if (!wanted.computeIfAbsent(Lit.node(own.data()), any -> values).equals(values)) {
        return;
      }
    }
    int first = gates.getInt(0);
    int carry =
        !circuit.isStage(first)
            ? 0
            : !circuit.stage(first).chained()
                ? circuit.stage(first).carryIn()
                : edit.add(
                    new Stage(
                        Lit.FALSE, Lit.FALSE, circuit.stage(first).carryIn(), true, edit.size()));
    int[] reads = reads(circuit, gates, carry).toArray();
    Optional<List<Values>> values =
        circuit.isLut(first)
            ? justify(first, reads, requireNonNull(wanted.get(first)), like)
            : justify(gates, reads, wanted);
    if (values.isEmpty()) {
      return;
    }
    List<Twin> made =
        across(
            gates,
            IntStream.range(0, reads.length)
                .mapToObj(i -> holder(reads[i], values.get().get(i), like))
                .toList(),
            like.state());
    for (int state : states.toIntArray()) {
      Register own = circuit.register(state);
      Twin twin =
          made.get(gates.indexOf(Lit.node(own.data()))).notIf(Lit.isComplemented(own.data()));
      define(own.state().name(), false, Truth.variable(0, 1), List.of(twin));
      edit.replace(state, twin.literal());
    }
  }

  private Optional<Twin> known(int literal, Register like) {
    return literal <= Lit.TRUE
        ? Optional.of(Twin.constant(literal))
        : Optional.ofNullable(holders.get(key(like, Lit.node(literal))))
            .map(twin -> twin.notIf(Lit.isComplemented(literal)));
  }

  /** A flip-flop on a literal with these values: one that is there, or else a new one. */
  private Twin holder(int literal, Values values, Register like) {
    return known(literal, like)
        .filter(twin -> twin.values().equals(values))
        .orElseGet(
            () -> {
              Named named = new Named(now.freshName(like.state(), edit), inverts(values));
              Twin twin =
                  new Twin(
                      Optional.of(named),
                      values,
                      register(named, values, literal, like, State.Freedom.NEEDED));
              holders.putIfAbsent(
                  key(like, Lit.node(literal)), twin.notIf(Lit.isComplemented(literal)));
              return twin;
            });
  }

  /**
   * Values of a LUT's fanins that give it the wanted ones, with as many as can be from flip-flops
   * that are there.
   */
  private Optional<List<Values>> justify(int lut, int[] reads, Values wanted, Register like) {
    BiFunction<Boolean, Predicate<Values>, Integer> minterm =
        (value, which) ->
            IntStream.range(0, 1 << reads.length)
                .filter(own -> Truth.bit(circuit.table(lut), own) == value)
                .boxed()
                .max(
                    Comparator.comparingLong(
                        own ->
                            IntStream.range(0, reads.length)
                                .filter(
                                    pin ->
                                        known(reads[pin], like)
                                            .filter(
                                                twin ->
                                                    which.test(twin.values())
                                                        == ((own >> pin & 1) != 0))
                                            .isPresent())
                                .count()))
                .orElseThrow();
    int initial = minterm.apply(wanted.initial(), Values::initial);
    int reset =
        wanted.initial() == wanted.reset() ? initial : minterm.apply(wanted.reset(), Values::reset);
    return Optional.of(
        IntStream.range(0, reads.length)
            .mapToObj(pin -> new Values((initial >> pin & 1) != 0, (reset >> pin & 1) != 0))
            .toList());
  }

  /** The same for some stages, of which each takes the first operands that give its sum. */
  private static Optional<List<Values>> justify(
      IntList stages, int[] reads, Map<Integer, Values> wanted) {
    Function<Predicate<Values>, Optional<BitSet>> solve =
        which -> {
          BitSet bits = new BitSet();
          boolean carry = reads[0] == Lit.TRUE;
          bits.set(0, carry);
          for (int place = 0; place < stages.size(); place++) {
            int a = 1 + 2 * place;
            bits.set(a, reads[a] == Lit.TRUE);
            bits.set(a + 1, reads[a + 1] == Lit.TRUE);
            Values sum = wanted.get(stages.getInt(place));
            if (sum != null && which.test(sum) != (bits.get(a) ^ bits.get(a + 1) ^ carry)) {
              if (Math.max(reads[a], reads[a + 1]) <= Lit.TRUE) {
                return Optional.empty();
              }
              bits.set(reads[a] > Lit.TRUE ? a : a + 1);
            }
            carry = bits.get(a) == bits.get(a + 1) ? bits.get(a) : carry;
          }
          return Optional.of(bits);
        };
    return solve
        .apply(Values::initial)
        .flatMap(
            initial ->
                solve
                    .apply(Values::reset)
                    .map(
                        reset ->
                            IntStream.range(0, reads.length)
                                .mapToObj(i -> new Values(initial.get(i), reset.get(i)))
                                .toList()));
  }
}
