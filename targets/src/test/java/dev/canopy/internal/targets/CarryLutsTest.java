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

class CarryLutsTest {
  private static final int SUM = 1;

  /** The carry of the sum reads the inputs 2 and 3. A flip-flop alone reads the first output. */
  private static final CarryLuts CARRY_LUTS =
      new CarryLuts(Map.of(SUM, IntList.of(2, 3)), BitSet.valueOf(new long[] {1}));

  private final LutNetworkBuilder builder = new LutNetworkBuilder(5);

  private int and(int... nodes) {
    return builder.add(
        Arrays.stream(nodes).map(Lit::of).toArray(),
        Truth.of(nodes.length, row -> row == (1 << nodes.length) - 1));
  }

  @Test
  void aLutJoinsACarryIfItAddsOneSignalAtMost() {
    assertEquals(SUM, CARRY_LUTS.carryLutOf(new int[] {4, SUM, 2, 3}));
    assertEquals(0, CARRY_LUTS.carryLutOf(new int[] {4, SUM, 5}));
    assertEquals(0, CARRY_LUTS.carryLutOf(new int[] {2, 3, 4}));
    assertEquals(-CarryLuts.LUT, CARRY_LUTS.extra(builder.build(new int[] {and(SUM, 2, 4)})));
  }

  @Test
  void aSumThatIsReadTwiceKeepsItsCell() {
    LutNetwork network = builder.build(new int[] {and(SUM, 4), Lit.of(SUM)});
    assertEquals(0, CARRY_LUTS.inCarryLuts(network));
    assertFalse(CARRY_LUTS.openIn(network).isSum(SUM));
  }

  @Test
  void aFlipFlopTakesACellOfItsOwnIfItsLutHasAnotherReader() {
    int shared = and(2, 3);
    assertEquals(
        CarryLuts.CELL,
        CARRY_LUTS.extra(builder.build(new int[] {shared, and(Lit.node(shared), 4)})));
  }

  @Test
  void aPieceOfTheLogicHasTheCarryLutsUnderItsOwnNumbers() {
    CarryLuts piece = CARRY_LUTS.within(new int[] {5, 3, SUM, 4}, sum -> true, new BitSet());
    assertEquals(3, piece.carryLutOf(new int[] {1, 2, 3}));
    assertEquals(0, piece.carryLutOf(new int[] {1, 3, 4}));
    assertTrue(CARRY_LUTS.within(new int[] {SUM}, sum -> false, new BitSet()).isEmpty());
  }
}
