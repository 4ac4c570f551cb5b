package dev.canopy.internal.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class LimitTest {
  @Test
  void aPartSpendsTheRolloutsOfTheWhole() {
    Limit whole = Limit.ofRollouts(10);
    Limit part = whole.atMost(4);
    assertEquals(List.of(3L, 1L, 0L), List.of(part.claim(3), part.claim(3), part.claim(3)));
    assertEquals(StopReason.ROLLOUTS, part.reason());
    assertFalse(whole.isOver());
    part.giveBack(1);
    assertEquals(7, whole.atMost(100).claim(50));
    assertTrue(whole.isOver() && part.isOver() && part.left() == 0);
  }

  @Test
  void aGainPutsOffAStallAndMayReachTheTarget() {
    Limit whole = Limit.ofRollouts(Limit.NONE);
    Limit watched = whole.watching(5, 20);
    Limit inner = watched.atMost(100);
    inner.claim(5);
    assertEquals(StopReason.STALL, inner.reason());
    watched.gain(21);
    assertFalse(inner.isOver());
    watched.gain(20);
    assertEquals(StopReason.TARGET, inner.reason());
    assertFalse(whole.isOver());
  }
}
