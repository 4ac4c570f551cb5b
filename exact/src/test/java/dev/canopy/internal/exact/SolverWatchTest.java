package dev.canopy.internal.exact;

import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class SolverWatchTest {
  @Test
  @Timeout(60)
  void aSolverThatThrowsEndsItsWatchers() {
    Runnable solve =
        () -> {
          throw new UnsatisfiedLinkError("no solver");
        };
    assertThrows(
        UnsatisfiedLinkError.class, () -> SolverWatch.run(solve, () -> {}, () -> false, () -> {}));
  }
}
