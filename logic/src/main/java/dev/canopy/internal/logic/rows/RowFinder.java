package dev.canopy.internal.logic.rows;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Guesses the {@link DigitRecurrence} below an output, whatever its gates are. With its high bits
 * at 0, a divider or a root is a smaller one. So its operands grow from their lowest bits, for as
 * long as some deep gate gives the last digit. For one thread.
 */
final class RowFinder {
  /** Fewer rows have little to gain. */
  static final int FEWEST_ROWS = 6;

  /**
   * The rounds of simulation that a search has, and those that it earns by each bit of a likely
   * array.
   */
  private static final int FIRST_ROUNDS = 600;

  private static final int ROUNDS_PER_BIT = 100;
  private static final int LIKELY_BITS = 8;

  /** Wrong bits do not last for so many rows. */
  private static final int SURE_ROWS = 12;

  /** The inputs that are tried for each of the first bits, of which a few patterns tell little. */
  private static final int FIRST_CHOICES = 5;

  /** With a shorter one, the last digit is a function that any logic may have. */
  private static final int SHORTEST_DIVISOR = 3;

  private final Aig cone;
  private final SplittableRandom random;
  private final long[] values;

  /**
   * The literals of the inputs, by the length of their longest path. A later row mostly has a
   * shorter one.
   */
  private final IntList inputs;

  /** The place there of each input's node. */
  private final int[] places;

  private int rounds;
  private int mostBits;

  /**
   * Whether a sure guess has ended, since the design has no gate for this row's digit. The search
   * then starts a row higher.
   */
  private boolean deadEnd;

  /** {@code cone} has one output, and no other gates than that needs. */
  RowFinder(Aig cone, SplittableRandom random) {
    this.cone = cone;
    this.random = random;
    values = new long[cone.size()];
    int[] distances = new int[cone.size()];
    for (int node = cone.size() - 1; cone.isGate(node); node--) {
      for (int fanin : new int[] {cone.fanin0(node), cone.fanin1(node)}) {
        distances[fanin] = Math.max(distances[fanin], distances[node] + 1);
      }
    }
    inputs =
        IntArrayList.toList(
            IntStream.range(1, cone.firstGate())
                .filter(node -> distances[node] > 0)
                .boxed()
                .sorted(Comparator.comparingInt(node -> distances[node]))
                .mapToInt(Lit::of));
    places = new int[cone.firstGate()];
    IntStream.range(0, inputs.size())
        .forEach(place -> places[Lit.node(inputs.getInt(place))] = place);
  }

  Optional<DigitRecurrence> find() {
    int[] levels = cone.levels();
    int depth = levels[Lit.node(cone.output(0))];
    int[] deep =
        IntStream.range(2 * cone.firstGate(), 2 * cone.size())
            .filter(literal -> 2 * levels[Lit.node(literal)] > depth)
            .toArray();
    for (int i = 0; i < inputs.size() && hasRounds(); i++) {
      Optional<DigitRecurrence> found = quotients(IntList.of(inputs.getInt(i)), IntList.of(), deep);
      found =
          found.isPresent()
              ? found
              : grown(new DigitRecurrence.Root(IntList.of(inputs.getInt(i))), deep);
      if (found.isPresent()) {
        return found;
      }
      deadEnd = false;
    }
    return Optional.empty();
  }

  private boolean hasRounds() {
    return !deadEnd
        && rounds < FIRST_ROUNDS + (mostBits < LIKELY_BITS ? 0 : ROUNDS_PER_BIT * mostBits);
  }

  /** {@code digits} are the literals that may still be the last digit. */
  private Optional<DigitRecurrence> grown(DigitRecurrence guess, int[] digits) {
    int[] left = hasRounds() ? agreeing(guess, digits, false) : new int[0];
    if (left.length == 0) {
      return Optional.empty();
    }
    mostBits = Math.max(mostBits, guess.operands().size());
    Optional<DigitRecurrence> whole =
        Optional.of(guess)
            .filter(own -> own.rows() >= FEWEST_ROWS)
            .map(own -> widened(own, left))
            .filter(own -> agreeing(own, left, true).length > 0);
    if (whole.isPresent()) {
      return whole;
    }
    IntList word =
        guess instanceof DigitRecurrence.Quotient own ? own.dividend() : guess.operands();
    IntStream next =
        near(word, inputs.intStream().filter(input -> !guess.operands().contains(input)))
            .limit(guess.operands().size() < LIKELY_BITS ? FIRST_CHOICES : Long.MAX_VALUE);
    Optional<DigitRecurrence> found =
        first(
            next,
            bit ->
                guess instanceof DigitRecurrence.Quotient own
                    ? quotients(Words.joined(word, IntList.of(bit)), own.divisor(), left)
                    : grown(new DigitRecurrence.Root(Words.joined(word, IntList.of(bit))), left));
    deadEnd |= found.isEmpty() && guess.rows() >= SURE_ROWS;
    return found;
  }

  /**
   * Some inputs, by how likely they are to be the next bit of a word: its neighbours in the file,
   * and then those with paths of like length.
   */
  private IntStream near(IntList word, IntStream free) {
    int last = Words.bit(word, word.size() - 1);
    return last == Lit.FALSE
        ? free
        : free.boxed()
            .sorted(
                Comparator.comparingInt(
                    input ->
                        Math.abs(Lit.node(input) - Lit.node(last)) == 1
                            ? -1
                            : Math.abs(places[Lit.node(input)] - places[Lit.node(last)])))
            .mapToInt(Integer::intValue);
  }

  /** A divisor may be longer than the dividend. The order of the bits beyond does not matter. */
  private DigitRecurrence widened(DigitRecurrence guess, int[] digits) {
    return guess instanceof DigitRecurrence.Quotient own && own.divisor().size() == own.rows()
        ? new DigitRecurrence.Quotient(
            own.dividend(),
            Words.joined(own.divisor(), divisorBits(own.operands(), digits, Lit.FALSE)))
        : guess;
  }

  private static Optional<DigitRecurrence> first(
      IntStream literals, IntFunction<Optional<DigitRecurrence>> attempt) {
    return literals
        .mapToObj(attempt)
        .filter(Optional::isPresent)
        .findFirst()
        .orElse(Optional.empty());
  }

  /**
   * Goes on with a dividend that has one more bit. The divisor gets one too, unless it has ended.
   */
  private Optional<DigitRecurrence> quotients(IntList dividend, IntList divisor, int[] digits) {
    IntList partners =
        divisor.size() + 1 == dividend.size()
            ? divisorBits(
                Words.joined(dividend, divisor), digits, dividend.getInt(dividend.size() - 1))
            : IntList.of();
    return first(
            near(divisor, partners.intStream()).limit(FIRST_CHOICES),
            next ->
                grown(
                    new DigitRecurrence.Quotient(dividend, Words.joined(divisor, IntList.of(next))),
                    digits))
        .or(
            () ->
                divisor.size() < SHORTEST_DIVISOR
                    ? Optional.empty()
                    : grown(new DigitRecurrence.Quotient(dividend, divisor), digits));
  }

  /**
   * The inputs, besides some known ones, that make the last digit 0 by themselves. Unless {@code
   * partner} is 0, they also make it 1 with that bit of the dividend, and so may have its weight.
   */
  private IntList divisorBits(IntList known, int[] digits, int partner) {
    int[] free =
        Words.reversed(inputs).intStream().filter(input -> !known.contains(input)).toArray();
    IntList partners = new IntArrayList();
    // The last pattern of each round has no divisor, which makes the digit 1.
    int lanes = Long.SIZE - 1;
    for (int from = 0; from < free.length && hasRounds(); from += lanes) {
      Arrays.fill(values, 1, cone.firstGate(), 0);
      for (int lane = 0; lane < lanes && from + lane < free.length; lane++) {
        values[Lit.node(free[from + lane])] = 1L << lane;
      }
      simulate();
      long[] alone =
          Arrays.stream(digits).mapToLong(digit -> Simulation.value(values, digit)).toArray();
      if (partner != Lit.FALSE) {
        values[Lit.node(partner)] = -1L;
        simulate();
      }
      long fitting = 0;
      for (int i = 0; i < digits.length; i++) {
        long with = partner == Lit.FALSE ? -1L : Simulation.value(values, digits[i]);
        fitting |= (alone[i] & with) < 0 ? with & ~alone[i] : 0;
      }
      for (; fitting != 0; fitting &= fitting - 1) {
        partners.add(free[from + Long.numberOfTrailingZeros(fitting)]);
      }
    }
    return partners;
  }

  /**
   * Those that give the last digit on some patterns, in which the other inputs are 0 unless {@code
   * amidNoise}.
   */
  private int[] agreeing(DigitRecurrence guess, int[] digits, boolean amidNoise) {
    for (int input = 1; input < cone.firstGate(); input++) {
      values[input] = amidNoise ? random.nextLong() : 0;
    }
    List<BigInteger> samples = guess.fill(values, random);
    long expected =
        IntStream.range(0, Long.SIZE)
            .mapToLong(lane -> guess.lastDigit(samples.get(lane)) ? 1L << lane : 0)
            .sum();
    simulate();
    return Arrays.stream(digits)
        .filter(digit -> Simulation.value(values, digit) == expected)
        .toArray();
  }

  private void simulate() {
    rounds++;
    cone.simulate(values);
  }
}
