package dev.canopy.internal.blocks;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.Mode;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MatcherTest {
  private static Mode mode(int lut, int... feeders) {
    return new Mode(1, lut, IntList.of(feeders), 0, 99);
  }

  private static long[] table(int function) {
    return Truth.of(5, minterm -> ((function >>> minterm) & 1) != 0);
  }

  /** Every function of five variables that has at most so many inputs. */
  private static int[] functionsOf(int size) {
    IntSet all = new IntOpenHashSet();
    for (int set = (1 << size) - 1; set < 32; set = Bits.nextOfSize(set)) {
      int[] pins =
          Bits.select(
              IntStream.range(0, 5).map(i -> (int) Truth.variableWord(i, 0)).toArray(), set);
      addEveryLut(pins, all);
    }
    return all.toIntArray();
  }

  private static void addEveryLut(int[] pins, IntSet into) {
    int[] sums = new int[1 << (1 << pins.length)];
    for (int rows = 1; rows < sums.length; rows++) {
      int product = -1;
      for (int pin = 0; pin < pins.length; pin++) {
        product &= ((Integer.numberOfTrailingZeros(rows) >> pin) & 1) == 0 ? ~pins[pin] : pins[pin];
      }
      sums[rows] = sums[rows & (rows - 1)] | product;
    }
    into.addAll(IntArrayList.wrap(sums));
  }

  /** Tries every table and every wiring. */
  private static void bruteForce(Mode mode, int[] pins, int pin, IntSet into) {
    if (pin == pins.length) {
      addEveryLut(pins, into);
      return;
    }
    for (int function : functionsOf(pin < mode.feeders().size() ? mode.feeders().getInt(pin) : 1)) {
      pins[pin] = function;
      if (function > 0) {
        bruteForce(mode, pins, pin + 1, into);
      }
    }
  }

  @Test
  void itAgreesWithBruteForceOnSmallBlocks() {
    SplittableRandom random = new SplittableRandom(1);
    for (Mode mode :
        List.of(mode(2, 2, 2), mode(2, 3, 2), mode(2, 3, 3), mode(3, 3), mode(3, 2, 2))) {
      IntSet possible = new IntOpenHashSet();
      bruteForce(mode, new int[mode.lut()], 0, possible);
      int[] known = possible.toIntArray();
      int refused = 0;
      for (int i = 0; i < 6000; i++) {
        int function = known[random.nextInt(known.length)];
        // Near misses are the hard cases: a few minterms, or a cube, are flipped.
        for (int flips = i % 3, cube = -1; flips > 0; flips--, cube = -1) {
          for (int literal = 0; literal < 5; literal++) {
            cube &=
                random.nextInt(3) == 0
                    ? -1
                    : (int) Truth.variableWord(literal, 0) ^ -random.nextInt(2);
          }
          function ^= cube;
        }
        LutFunction reduced = LutFunction.reduced(new int[] {1, 2, 3, 4, 5}, table(function));
        Optional<Match> match = Matcher.first(reduced.table, reduced.fanins.length, mode);
        assertEquals(possible.contains(function), match.isPresent(), mode + " " + function);
        match.ifPresent(found -> assertBuilds(found, reduced.table, reduced.fanins.length, mode));
        refused += match.isPresent() ? 0 : 1;
      }
      assertTrue(refused > 500 && refused < 4500, mode + " " + refused);
    }
  }

  private static void assertBuilds(Match match, long[] table, int variables, Mode mode) {
    assertArrayEquals(table, match.function(variables));
    for (int i = 0; i < match.feeders(); i++) {
      assertTrue(Integer.bitCount(match.sets[i]) <= mode.feeders().getInt(i));
    }
    assertTrue(match.feeders() + Integer.bitCount(match.sets[match.feeders()]) <= mode.lut());
  }

  @Test
  void itFindsWhateverTheRealBlocksCompute() {
    SplittableRandom random = new SplittableRandom(2);
    for (Mode mode : List.of(mode(3, 4, 4), mode(4, 4))) {
      for (int i = 0; i < 1500; i++) {
        int variables = 5 + random.nextInt(mode.pins() - 4);
        int[] sets = new int[mode.feeders().size() + 1];
        long[][] tables = new long[sets.length][];
        for (int lut = 0; lut < sets.length; lut++) {
          boolean outer = lut == sets.length - 1;
          while (Integer.bitCount(sets[lut]) < (outer ? mode.lut() - lut : 4)) {
            sets[lut] |= 1 << random.nextInt(variables);
          }
          long bits = random.nextLong();
          tables[lut] = Truth.of(outer ? mode.lut() : 4, row -> ((bits >>> row) & 1) != 0);
        }
        LutFunction built =
            LutFunction.reduced(
                IntStream.rangeClosed(1, variables).toArray(),
                new Match(sets, tables).function(variables));
        int size = built.fanins.length;
        assertBuilds(Matcher.first(built.table, size, mode).orElseThrow(), built.table, size, mode);
      }
    }
  }

  @Test
  void theXc4000HoldsEveryFunctionOfFiveInputsButFewOfSix() {
    Mode mode = mode(3, 4, 4);
    SplittableRandom random = new SplittableRandom(3);
    assertEquals(5, mode.plainSize());
    for (int i = 0; i < 300; i++) {
      assertTrue(Matcher.fits(table(random.nextInt()), 5, mode));
      assertFalse(Matcher.fits(new long[] {random.nextLong()}, 6, mode));
    }
  }
}
