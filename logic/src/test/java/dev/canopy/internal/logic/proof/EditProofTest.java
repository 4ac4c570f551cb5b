package dev.canopy.internal.logic.proof;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntList;
import org.junit.jupiter.api.Test;

class EditProofTest {
  private static final int EDITS = 20_000;

  /** An AND gate, which the edit of one number turns into an OR. */
  private static final class Gate implements Trail.Edits {
    private final LutNetwork right = gate(Truth.of(2, m -> m == 3));
    private final LutNetwork wrong = gate(Truth.of(2, m -> m != 0));
    private final int fault;
    private int lastSeen;

    Gate(int fault) {
      this.fault = fault;
    }

    private static LutNetwork gate(long[] table) {
      LutNetworkBuilder builder = new LutNetworkBuilder(2);
      return builder.build(new int[] {builder.add(new int[] {2, 4}, table)});
    }

    @Override
    public int count() {
      return EDITS;
    }

    @Override
    public LutNetwork after(int edits) {
      lastSeen = edits;
      return edits > fault ? wrong : right;
    }

    @Override
    public IntList claims(int from, int to) {
      return IntList.of(0, 2, 4, -2);
    }
  }

  private static EditProof helped(Gate gate) {
    EditProof proof = new EditProof(gate, 100, () -> false);
    assertTrue(proof.help());
    while (proof.help()) {
      assertTrue(gate.lastSeen < EDITS);
    }
    return proof;
  }

  @Test
  void theOwnerSkipsWhatHelpersHaveProved() {
    Gate gate = new Gate(EDITS);
    EditProof proof = helped(gate);
    assertEquals(Verdict.EQUIVALENT, proof.finish());
    assertTrue(gate.lastSeen < EDITS / 2);
    assertFalse(proof.help());
  }

  @Test
  void aFaultIsFoundInWhicheverPartItLies() {
    for (int fault = 0; fault < EDITS; fault += 1111) {
      assertEquals(Verdict.DIFFERENT, helped(new Gate(fault)).finish());
      assertEquals(Verdict.DIFFERENT, new EditProof(new Gate(fault), 100, () -> false).finish());
    }
  }

  @Test
  void aPartThatAHelperLeftUndecidedIsNotProved() {
    EditProof proof = new EditProof(new Gate(EDITS), 100, () -> true);
    assertTrue(proof.help());
    assertEquals(Verdict.UNDECIDED, proof.finish());
  }
}
