package dev.canopy.internal.search;

import dev.canopy.internal.rollout.Changes;
import org.jetbrains.kotlinx.lincheck.LinChecker;
import org.jetbrains.kotlinx.lincheck.annotations.Operation;
import org.jetbrains.kotlinx.lincheck.strategy.managed.modelchecking.ModelCheckingOptions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lincheck explores interleavings, and fails on a lost update or on any operation that blocks. */
public class LinearizabilityTest {
  /** Threads that create, visit and reward the same nodes. */
  public static class Tree {
    private final SearchTree tree = new SearchTree(2, 4, 1 << 10);

    private int node(boolean which) {
      // Both keys start probing at the same slot.
      return tree.node(which ? 2 : 3);
    }

    @Operation
    public int visit(boolean which) {
      return tree.visit(node(which), 0);
    }

    @Operation
    public void reward(boolean which) {
      tree.reward(node(which), 0, 0.5);
    }

    @Operation
    public double rewardSum(boolean which) {
      return tree.rewardSum(node(which), 0);
    }
  }

  /** Workers that each take one LUT off the best cover, and an owner that reads it. */
  public static class Best {
    private final BestSolution best = new BestSolution(new long[1], 100);
    private final BestSolution.Entry start = best.catchUp();

    @Operation
    public int improve() {
      BestSolution.Entry last = start;
      while (true) {
        for (BestSolution.Entry next = last.next(); next != null; next = last.next()) {
          last = next;
        }
        Changes patch = new Changes(1);
        patch.add(0, last.cost(), last.cost() - 1L);
        if (last.append(patch, last.cost() - 1) != null) {
          return last.cost() - 1;
        }
      }
    }

    @Operation(nonParallelGroup = "owner")
    public String read() {
      return best.catchUp().cost() + " " + best.masks()[0];
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Tree.class, Best.class})
  void isLinearizableAndLockFree(Class<?> subject) {
    LinChecker.check(
        subject,
        new ModelCheckingOptions()
            .threads(3)
            .actorsPerThread(2)
            .actorsBefore(1)
            .actorsAfter(2)
            .iterations(8)
            .invocationsPerIteration(200)
            .checkObstructionFreedom(true));
  }
}
