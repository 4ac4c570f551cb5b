package dev.canopy.internal.logic.proof;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EditProofTest {
  private static final int EDITS = 50_000;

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
    public int conflicts(int edit) {
      return 0;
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

  /** One edit, which puts the inputs of a chain of XORs into another order. */
  private record Reordering(LutNetwork from, LutNetwork to, int hardest) implements Trail.Edits {
    private static final int INPUTS = 13;

    Reordering(int hardest) {
      this(parity(1), parity(5), hardest);
    }

    private static LutNetwork parity(int stride) {
      LutNetworkBuilder builder = new LutNetworkBuilder(INPUTS);
      int sum = 2;
      for (int i = 1; i < INPUTS; i++) {
        int[] reads = {sum, 2 + 2 * (i * stride % INPUTS)};
        sum = builder.add(reads, Truth.of(2, m -> m == 1 || m == 2));
      }
      return builder.build(new int[] {sum});
    }

    @Override
    public int count() {
      return 1;
    }

    @Override
    public int conflicts(int edit) {
      return hardest;
    }

    @Override
    public LutNetwork after(int edits) {
      return edits == 0 ? from : to;
    }

    @Override
    public IntList claims(int first, int last) {
      return IntList.of(IntStream.range(0, to.size()).map(node -> -2).toArray());
    }
  }

  @Test
  void anEditThatWasHardToFindGetsMoreConflicts() {
    assertEquals(Verdict.UNDECIDED, new EditProof(new Reordering(0), 10, 1, () -> false).finish());
    assertEquals(
        Verdict.EQUIVALENT, new EditProof(new Reordering(10_000), 10, 1, () -> false).finish());
  }

  @Test
  void lanesShareAProof() {
    EditProof proof = new EditProof(new Gate(EDITS), 100, 3, () -> false);
    assertEquals(Verdict.EQUIVALENT, proof.finish());
    assertEquals(EDITS, proof.reach());
  }

  @Test
  void aFaultIsFoundInWhicheverPartItLies() {
    for (int fault = 0; fault < EDITS; fault += 2777) {
      assertEquals(Verdict.DIFFERENT, new EditProof(new Gate(fault), 100, 3, () -> false).finish());
      assertEquals(Verdict.DIFFERENT, new EditProof(new Gate(fault), 100, 1, () -> false).finish());
    }
  }

  @Test
  void aProofThatIsStoppedKeepsThePartsBefore() {
    Gate gate = new Gate(EDITS - 1);
    Trail trail = new Trail();
    trail.add(gate);
    assertEquals(
        Verdict.UNDECIDED,
        trail.prove(gate.right, gate.wrong, 100, () -> gate.lastSeen > EDITS / 2));
    assertEquals(gate.right, trail.reached().orElseThrow());
    assertTrue(gate.lastSeen > 0 && gate.lastSeen < EDITS, "reached " + gate.lastSeen);
  }

  @Test
  void partsThatLanesLeftUndecidedAreNotProved() {
    EditProof proof = new EditProof(new Gate(EDITS), 100, 3, () -> true);
    assertEquals(Verdict.UNDECIDED, proof.finish());
  }
}
