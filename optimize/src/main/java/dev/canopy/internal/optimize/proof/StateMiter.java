package dev.canopy.internal.optimize.proof;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.Limit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Two circuits of one frame over the same inputs. Flip-flops of one name are one input, and a
 * {@link Definition} makes another a function of such inputs. If these claims hold at the start,
 * and all pairs of outputs are equal, then they hold for ever and the sinks agree. That is so
 * whichever clocks tick, since a definition stays within one clock. Immutable.
 */
public final class StateMiter {
  /** The claims fail at the start, or join flip-flops that do not change together. */
  public static final class Unfounded extends Exception {
    Unfounded(String name, String how) {
      super("the flip-flop " + BadInput.quote(name) + " " + how);
    }
  }

  /** What is claimed of one name. {@code timebase} is absent for a constant. */
  private record Claim(
      int next, boolean initial, boolean resetValue, Optional<Register.Timebase> timebase) {}

  private final LutNetworkBuilder builder;
  private final List<String> names;
  private final Map<String, Integer> values = new HashMap<>();
  private final Map<String, Claim> claims = new HashMap<>();
  private final IntList left = new IntArrayList();
  private final IntList right = new IntArrayList();
  private final List<String> compared = new ArrayList<>();
  private final int[] firstLiterals;
  private final int[] secondLiterals;

  /** Of the definitions, those count that lead back to flip-flops of the two circuits. */
  public StateMiter(Circuit first, Circuit second, List<Definition> definitions) throws Unfounded {
    names =
        Stream.of(first, second)
            .flatMap(circuit -> circuit.registers().stream())
            .map(register -> register.state().name())
            .distinct()
            .toList();
    builder = new LutNetworkBuilder(first.sources() + names.size());
    IntStream.range(0, names.size())
        .forEach(i -> values.put(names.get(i), Lit.of(first.sources() + i + 1)));
    List<Definition> usable = define(definitions);
    firstLiterals = add(first);
    secondLiterals = add(second);
    for (int sink = 0; sink < first.sinks().size(); sink++) {
      left.add(Lit.map(firstLiterals, first.sinks().getInt(sink)));
      right.add(Lit.map(secondLiterals, second.sinks().getInt(sink)));
    }
    claim(first, firstLiterals);
    claim(second, secondLiterals);
    for (Definition definition : usable) {
      claim(definition);
    }
  }

  /** Returns those that count, each after its arguments. */
  private List<Definition> define(List<Definition> definitions) {
    ToIntFunction<String> places =
        Names.places(definitions.stream().map(Definition::name).toList());
    int[][] fanins =
        definitions.stream()
            .map(
                own ->
                    own.arguments().stream().mapToInt(places).filter(place -> place >= 0).toArray())
            .toArray(int[][]::new);
    BitSet looped = Topological.behindLoops(fanins);
    List<Definition> usable = new ArrayList<>();
    for (int place : Topological.order(fanins, IntStream.range(0, fanins.length).toArray())) {
      Definition definition = definitions.get(place);
      if (!looped.get(place)
          && places.applyAsInt(definition.name()) == place
          && values.keySet().containsAll(definition.arguments())) {
        values.put(
            definition.name(),
            builder.add(
                definition.arguments().stream().mapToInt(values::get).toArray(),
                new long[] {definition.table()}));
        usable.add(definition);
      }
    }
    return usable;
  }

  private int[] add(Circuit circuit) {
    return circuit.addTo(
        builder,
        node ->
            circuit.isState(node)
                ? requireNonNull(values.get(circuit.register(node).state().name()))
                : Lit.of(node));
  }

  private void claim(Circuit circuit, int[] literals) throws Unfounded {
    for (int node : circuit.states().toArray()) {
      Register register = circuit.register(node);
      claim(
          register.state().name(),
          new Claim(
              circuit.addNext(builder, literals, node),
              register.state().initial(),
              register.resetValue(),
              Optional.of(register.mapped(literal -> Lit.map(literals, literal)).timebase())));
    }
  }

  private void claim(Definition definition) throws Unfounded {
    List<Claim> arguments =
        definition.arguments().stream().map(name -> requireNonNull(claims.get(name))).toList();
    List<Register.Timebase> timebases =
        arguments.stream().flatMap(own -> own.timebase().stream()).distinct().toList();
    if (timebases.size() > 1) {
      throw new Unfounded(definition.name(), "is made of others with different clocks or resets");
    }
    Predicate<Predicate<Claim>> value =
        of ->
            (definition.table()
                        >>> IntStream.range(0, arguments.size())
                            .map(i -> of.test(arguments.get(i)) ? 1 << i : 0)
                            .sum()
                    & 1)
                != 0;
    claim(
        definition.name(),
        new Claim(
            builder.add(
                arguments.stream().mapToInt(Claim::next).toArray(),
                new long[] {definition.table()}),
            value.test(Claim::initial),
            value.test(Claim::resetValue),
            timebases.stream().findFirst()));
  }

  /** Any further claim on a name must agree with the first. */
  private void claim(String name, Claim claim) throws Unfounded {
    Claim known = claims.putIfAbsent(name, claim);
    if (known == null) {
      return;
    }
    if (claim.timebase().isPresent() && !claim.timebase().equals(known.timebase())) {
      throw new Unfounded(name, "has another clock, edge or asynchronous reset");
    }
    boolean resetsAtOnce =
        known.timebase().filter(own -> own.resetAtOnce() != Lit.FALSE).isPresent();
    if (claim.initial() != known.initial()
        || (resetsAtOnce && claim.resetValue() != known.resetValue())) {
      throw new Unfounded(name, "starts at another value, or is reset to one");
    }
    left.add(known.next());
    right.add(claim.next());
    compared.add(name);
  }

  /** Its outputs are the sinks, and then the next values of the {@link #compared} flip-flops. */
  public LutNetwork first() {
    return builder.build(left.toIntArray());
  }

  public LutNetwork second() {
    return builder.build(right.toIntArray());
  }

  List<String> compared() {
    return compared;
  }

  /** The flip-flops that are its inputs, after the sources. */
  List<String> inputs() {
    return names;
  }

  /**
   * For each node of the first circuit, the literal of the second that is proved equal to it before
   * the limit is over, or a negative number.
   */
  public int[] counterparts(Toolkit tools, Limit limit) {
    LutNetwork both = builder.buildAll(new int[0]);
    AigBuilder gates = new AigBuilder(both.inputs(), 4 * both.gateCount());
    int[] literals = tools.structures().decompose(both, gates, new SplittableRandom(1));
    int[] representatives =
        tools.sweep(gates.buildAll(new int[0]), 0, MergeGuard.none(), limit).representatives();
    int[] found = new int[representatives.length];
    Arrays.fill(found, -2);
    for (int node = secondLiterals.length - 1; node >= 0; node--) {
      int literal = Lit.map(representatives, Lit.map(literals, secondLiterals[node]));
      found[Lit.node(literal)] = Lit.of(node, Lit.isComplemented(literal));
    }
    return Lit.map(found, Lit.map(representatives, Lit.map(literals, firstLiterals)));
  }
}
