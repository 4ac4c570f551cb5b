package dev.canopy.internal.logic.rows;

import dev.canopy.internal.logic.algebra.Identity;
import dev.canopy.internal.logic.algebra.Lemma;
import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.sat.Stimuli;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The dividers and square roots of a design whose operands are inputs of its logic. They are
 * guesses until they are proved. For one thread.
 */
public final class RowArrays {
  /** A row takes at least so many levels of gates. */
  private static final int LEVELS_PER_ROW = 3;

  private static final int ROUNDS = 24;

  /** The part of the remainders' bits that a design must have for a sweep to get through. */
  private static final double SHARED_BITS = 0.75;

  /**
   * {@code tight} is as in {@link RestoringRows}, and {@code results} has for each gate that is one
   * of those its place, as a literal.
   */
  private record Found(DigitRecurrence function, boolean tight, Int2IntMap results) {}

  private final Aig aig;
  private final LutNetwork gates;
  private final List<Found> found = new ArrayList<>();

  /** Looks below the deepest outputs, until one has no array. */
  public RowArrays(Aig aig, SplittableRandom random) {
    this.aig = aig;
    gates = aig.asLuts();
    for (boolean more = true; more; ) {
      more =
          deepestCone()
              .flatMap(cone -> new RowFinder(cone, random).find())
              .flatMap(function -> bestMatch(function, random))
              .filter(this::isNew)
              .map(found::add)
              .orElse(false);
    }
  }

  /** The first rows of a known array are an array too. */
  private boolean isNew(Found array) {
    return found.stream()
        .noneMatch(
            other ->
                other.function().incoming(0).equals(array.function().incoming(0))
                    && other
                        .function()
                        .subtrahend(IntList.of())
                        .equals(array.function().subtrahend(IntList.of())));
  }

  private boolean isResult(int node) {
    return found.stream().anyMatch(array -> array.results().containsKey(node));
  }

  /** That of the deepest output, where the arrays that are known count for nothing. */
  private Optional<Aig> deepestCone() {
    int[] levels = new int[aig.size()];
    Step.NODE.spend(aig.size());
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      levels[node] =
          isResult(node) ? 0 : 1 + Math.max(levels[aig.fanin0(node)], levels[aig.fanin1(node)]);
    }
    return Arrays.stream(aig.outputs())
        .boxed()
        .max(Comparator.comparingInt(output -> levels[Lit.node(output)]))
        .filter(output -> levels[Lit.node(output)] >= LEVELS_PER_ROW * RowFinder.FEWEST_ROWS)
        .map(
            output -> {
              AigBuilder builder = new AigBuilder(aig.inputs(), aig.gateCount());
              return builder.build(new int[] {Lit.map(builder.append(aig), output)});
            });
  }

  /**
   * A tool may have merged the last row with the logic that reads it, which would keep the old
   * array alive.
   */
  private Optional<Found> bestMatch(DigitRecurrence function, SplittableRandom random) {
    Optional<Found> whole = matched(function, random);
    return whole.flatMap(
        own ->
            2 * beside(own.results()).length < aig.gateCount()
                ? whole
                : Stream.concat(whole.stream(), matched(function.withoutLastRow(), random).stream())
                    .min(Comparator.comparingInt(array -> beside(array.results()).length)));
  }

  /** The nodes that the design needs, down to some results. */
  private int[] beside(Int2IntMap results) {
    return gates.cone(Arrays.stream(aig.outputs()), results::containsKey);
  }

  /** Nothing if the design does not work out the remainders. */
  private Optional<Found> matched(DigitRecurrence function, SplittableRandom random) {
    Words words = new Words(new LutNetworkBuilder(aig.inputs()));
    RestoringRows plain = new RestoringRows(function, true, words, 2);
    long seed = random.nextLong();
    long[] ours = keys(words.luts().buildAll(new int[0]), function, seed);
    long[] theirs = keys(aig, function, seed);
    LongSet drawn = LongOpenHashSet.toSet(Arrays.stream(theirs).map(key -> key >> 1));
    double shared =
        IntStream.range(0, function.rows() - 1)
            .flatMap(
                row ->
                    plain
                        .remainder(row)
                        .intStream()
                        .limit(function.subtrahend(plain.row(row).digits()).size()))
            .map(bit -> drawn.contains(ours[Lit.node(bit)] >> 1) ? 1 : 0)
            .average()
            .orElseThrow();
    Long2IntMap places = new Long2IntOpenHashMap();
    IntList wanted = plain.results();
    IntStream.range(0, wanted.size())
        .forEach(
            place ->
                places.put(
                    ours[Lit.node(wanted.getInt(place))] >> 1,
                    Lit.of(place)
                        ^ (int)
                            ((ours[Lit.node(wanted.getInt(place))] ^ wanted.getInt(place)) & 1)));
    places.remove(theirs[0] >> 1);
    Int2IntMap results = new Int2IntOpenHashMap();
    IntStream.range(aig.firstGate(), aig.size())
        .filter(node -> places.containsKey(theirs[node] >> 1))
        .forEach(
            node -> results.put(node, places.get(theirs[node] >> 1) ^ (int) (theirs[node] & 1)));
    // A design that carries the unused bits along has many gates that are always 0.
    boolean tight =
        Arrays.stream(theirs).filter(key -> key >> 1 == theirs[0] >> 1).count() < function.rows();
    return Optional.of(new Found(function, tight, results)).filter(any -> shared >= SHARED_BITS);
  }

  /** A hash of each node's values, which is the same for its complement but for the lowest bit. */
  private static long[] keys(Network network, DigitRecurrence function, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    long[] values = new long[network.size()];
    long[] keys = new long[network.size()];
    for (int round = 0; round < ROUNDS; round++) {
      Stimuli.fill(values, network.inputs(), round, random);
      if (round % 3 != 0) {
        function.fill(values, random);
      }
      network.simulate(values);
      for (int node = 0; node < keys.length; node++) {
        long phase = (round == 0 ? values[node] : keys[node]) & 1;
        keys[node] = (HashCommon.mix((keys[node] >> 1) + (values[node] ^ -phase)) << 1) | phase;
      }
    }
    return keys;
  }

  /** The bits of all their rows; 0 if there are none. */
  public int cells() {
    return found.stream()
        .map(Found::function)
        .flatMapToInt(function -> IntStream.range(0, function.rows()).map(function::width))
        .sum();
  }

  /**
   * The step to new arrays, unproved; nothing if they close a loop.
   *
   * @param rowsPerStage those of each {@link FastStage}, or 0 for the fewest LUTs
   */
  public Optional<Rebuilding> rebuilt(int k, int rowsPerStage) {
    Words words = new Words(new LutNetworkBuilder(aig.inputs()));
    List<Lemma> lemmas = new ArrayList<>();
    List<Subtractions> chains = new ArrayList<>();
    Int2IntMap results = new Int2IntOpenHashMap();
    for (Found array : found) {
      RestoringRows plain = new RestoringRows(array.function(), array.tight(), words, k);
      lemmas.addAll(plain.lemmas);
      if (rowsPerStage > 0) {
        int rows = array.function().rows();
        // The first rows are short, so the stage with fewer of them comes there.
        for (int end = (rows - 1) % rowsPerStage + 1; end <= rows; end += rowsPerStage) {
          FastStage stage = new FastStage(plain, k, Math.max(0, end - rowsPerStage), end);
          lemmas.addAll(stage.lemmas());
          chains.addAll(stage.chains);
        }
      } else if (k >= NonRestoringRows.LEAST_K) {
        lemmas.addAll(new NonRestoringRows(plain, k).build());
      }
      int[] made = plain.results().toIntArray();
      array.results().forEach((node, place) -> results.put(node, Lit.map(made, place)));
    }
    LooseNetwork logic = new LooseNetwork(words.luts().buildAll(outputs(words.luts(), results)));
    List<Identity> identities =
        chains.stream().map(chain -> chain.replace(logic, k, lemmas)).toList();
    return Rebuilding.of(logic, identities, lemmas);
  }

  /** Adds the gates that the design needs beside the arrays' results. */
  private int[] outputs(LutNetworkBuilder luts, Int2IntMap results) {

    int[] literals = Lit.tableWithInputs(aig.size(), aig.inputs());
    for (int node : beside(results)) {
      if (aig.isGate(node)) {
        literals[node] =
            results.containsKey(node)
                ? results.get(node)
                : luts.add(
                    Arrays.stream(gates.fanins(node)).map(fanin -> literals[fanin]).toArray(),
                    gates.table(node));
      }
    }
    return Lit.map(literals, aig.outputs());
  }
}
