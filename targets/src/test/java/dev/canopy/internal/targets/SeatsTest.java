package dev.canopy.internal.targets;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SeatsTest {
  private static final int SUM = 1;

  /** The carry of the sum reads the inputs 2 and 3. A flip-flop alone reads the first output. */
  private static final Seats SEATS =
      new Seats(Map.of(SUM, IntList.of(2, 3)), BitSet.valueOf(new long[] {1}));

  private final LutNetworkBuilder builder = new LutNetworkBuilder(5);

  private int and(int... nodes) {
    return builder.add(
        Arrays.stream(nodes).map(Lit::of).toArray(),
        Truth.of(nodes.length, row -> row == (1 << nodes.length) - 1));
  }

  @Test
  void aLutJoinsACarryIfItAddsOneSignalAtMost() {
    assertEquals(SUM, SEATS.seatOf(new int[] {4, SUM, 2, 3}));
    assertEquals(0, SEATS.seatOf(new int[] {4, SUM, 5}));
    assertEquals(0, SEATS.seatOf(new int[] {2, 3, 4}));
    assertEquals(-Seats.LUT, SEATS.extra(builder.build(new int[] {and(SUM, 2, 4)})));
  }

  @Test
  void aSumThatIsReadTwiceKeepsItsCell() {
    LutNetwork network = builder.build(new int[] {and(SUM, 4), Lit.of(SUM)});
    assertEquals(0, SEATS.seated(network));
    assertFalse(SEATS.openIn(network).isSum(SUM));
  }

  @Test
  void aFlipFlopTakesACellOfItsOwnIfItsLutHasAnotherReader() {
    int shared = and(2, 3);
    assertEquals(
        Seats.CELL, SEATS.extra(builder.build(new int[] {shared, and(Lit.node(shared), 4)})));
  }

  @Test
  void aPieceOfTheLogicHasTheSeatsUnderItsOwnNumbers() {
    Seats piece = SEATS.within(new int[] {5, 3, SUM, 4}, sum -> true, new BitSet());
    assertEquals(3, piece.seatOf(new int[] {1, 2, 3}));
    assertEquals(0, piece.seatOf(new int[] {1, 3, 4}));
    assertTrue(SEATS.within(new int[] {SUM}, sum -> false, new BitSet()).isEmpty());
  }
}
