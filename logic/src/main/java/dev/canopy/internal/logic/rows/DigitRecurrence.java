package dev.canopy.internal.logic.rows;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntList;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * A function that gives one digit for each row: the row shifts new bits into a remainder, and takes
 * a word away if it can. All words are literals, the lowest first, except that digits stand in the
 * order of their rows.
 */
sealed interface DigitRecurrence {
  /** The inputs that it reads. */
  IntList operands();

  int rows();

  /** The same on the high bits alone. */
  DigitRecurrence withoutLastRow();

  /** The bits that a row shifts in. */
  IntList incoming(int row);

  /** What the row after some digits tries to take away. */
  IntList subtrahend(IntList digits);

  /** What that row must add instead, if it goes on from a difference that was negative. */
  IntList restorer(IntList digits);

  /** The bits of the remainder after a row that can be 1. */
  int width(int row);

  /** A word that the remainder never exceeds, if the {@link #width} rests on that. */
  Optional<IntList> bound(IntList digits);

  /** Random values for the {@link #operands}, in which each row has its share of both digits. */
  BigInteger sample(SplittableRandom random);

  boolean lastDigit(BigInteger operands);

  /** Gives the words of its operands 64 samples, and returns those. */
  default List<BigInteger> fill(long[] values, SplittableRandom random) {
    List<BigInteger> samples = Stream.generate(() -> sample(random)).limit(Long.SIZE).toList();
    IntList operands = operands();
    Step.NODE.spend(8L * operands.size() + 2000);
    for (int bit = 0; bit < operands.size(); bit++) {
      long word = 0;
      for (int lane = 0; lane < Long.SIZE; lane++) {
        word |= samples.get(lane).testBit(bit) ? 1L << lane : 0;
      }
      values[Lit.node(operands.getInt(bit))] = word;
    }
    return samples;
  }

  private static BigInteger number(int bits, SplittableRandom random) {
    byte[] bytes = new byte[bits / Byte.SIZE + 1];
    random.nextBytes(bytes);
    return low(new BigInteger(1, bytes), bits);
  }

  private static BigInteger low(BigInteger number, int bits) {
    return number.subtract(number.shiftRight(bits).shiftLeft(bits));
  }

  /** Unsigned division. A divisor of 0 gives a quotient of ones, as an array does. */
  record Quotient(IntList dividend, IntList divisor) implements DigitRecurrence {
    @Override
    public IntList operands() {
      return Words.joined(dividend, divisor);
    }

    @Override
    public int rows() {
      return dividend.size();
    }

    @Override
    public DigitRecurrence withoutLastRow() {
      return new Quotient(dividend.subList(1, rows()), divisor);
    }

    @Override
    public IntList incoming(int row) {
      return IntList.of(dividend.getInt(rows() - 1 - row));
    }

    @Override
    public IntList subtrahend(IntList digits) {
      return divisor;
    }

    @Override
    public IntList restorer(IntList digits) {
      return divisor;
    }

    @Override
    public int width(int row) {
      return row + 1;
    }

    @Override
    public Optional<IntList> bound(IntList digits) {
      return Optional.empty();
    }

    @Override
    public BigInteger sample(SplittableRandom random) {
      int length = random.nextInt(4) == 0 ? divisor.size() : 1 + random.nextInt(divisor.size());
      return number(length, random).shiftLeft(rows()).or(number(rows(), random));
    }

    @Override
    public boolean lastDigit(BigInteger operands) {
      BigInteger below = operands.shiftRight(rows());
      return below.signum() == 0 || low(operands, rows()).divide(below).testBit(0);
    }
  }

  /** The square root, rounded down. */
  record Root(IntList operands) implements DigitRecurrence {
    @Override
    public int rows() {
      return (operands.size() + 1) / 2;
    }

    @Override
    public DigitRecurrence withoutLastRow() {
      return new Root(operands.subList(2, operands.size()));
    }

    @Override
    public IntList incoming(int row) {
      int low = 2 * (rows() - 1 - row);
      return Words.resized(operands, 2 * rows()).subList(low, low + 2);
    }

    @Override
    public IntList subtrahend(IntList digits) {
      return Words.joined(IntList.of(Lit.TRUE, Lit.FALSE), Words.reversed(digits));
    }

    @Override
    public IntList restorer(IntList digits) {
      return Words.joined(IntList.of(Lit.TRUE, Lit.TRUE), Words.reversed(digits));
    }

    @Override
    public int width(int row) {
      return row + 2;
    }

    @Override
    public Optional<IntList> bound(IntList digits) {
      return Optional.of(Words.shifted(Words.reversed(digits), 1));
    }

    @Override
    public BigInteger sample(SplittableRandom random) {
      return number(
          random.nextBoolean() ? operands.size() : 1 + random.nextInt(operands.size()), random);
    }

    @Override
    public boolean lastDigit(BigInteger radicand) {
      return radicand.sqrt().testBit(0);
    }
  }
}
