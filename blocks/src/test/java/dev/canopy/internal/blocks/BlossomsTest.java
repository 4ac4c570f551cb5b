package dev.canopy.internal.blocks;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BlossomsTest {
  private static int bruteForce(IntList[] neighbours, int free) {
    if (free == 0) {
      return 0;
    }
    int first = Integer.numberOfTrailingZeros(free);
    int rest = free & (free - 1);
    return neighbours[first]
        .intStream()
        .filter(other -> ((rest >> other) & 1) != 0)
        .map(other -> 1 + bruteForce(neighbours, rest ^ (1 << other)))
        .reduce(bruteForce(neighbours, rest), Math::max);
  }

  @Test
  void itIsAsLargeAsAnyMatching() {
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < 3000; round++) {
      IntList[] neighbours =
          Stream.generate(IntArrayList::new).limit(2 + round % 13).toArray(IntList[]::new);
      for (int edges = random.nextInt(2 * neighbours.length); edges > 0; edges--) {
        int a = random.nextInt(neighbours.length);
        int b = random.nextInt(neighbours.length);
        if (a != b && !neighbours[a].contains(b)) {
          neighbours[a].add(b);
          neighbours[b].add(a);
        }
      }
      int[] mates = Blossoms.maximumMatching(neighbours);
      int[] matched =
          IntStream.range(0, mates.length).filter(own -> mates[own] != Blossoms.SINGLE).toArray();
      assertTrue(
          Arrays.stream(matched)
              .allMatch(own -> mates[mates[own]] == own && neighbours[own].contains(mates[own])));
      assertEquals(2 * bruteForce(neighbours, (1 << mates.length) - 1), matched.length);
    }
  }
}
