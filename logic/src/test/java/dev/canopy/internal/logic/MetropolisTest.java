package dev.canopy.internal.logic;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MetropolisTest {
  @Test
  void aRiseOfOneTemperatureIsTakenOnceInE() {
    SplittableRandom random = new SplittableRandom(1);
    assertEquals(
        Math.exp(-1),
        (double) IntStream.range(0, 100_000).filter(any -> Metropolis.accepts(3, 3, random)).count()
            / 100_000,
        0.005);
    assertTrue(Metropolis.accepts(0, 0, random));
    assertFalse(Metropolis.accepts(1e-9, 0, random));
  }
}
