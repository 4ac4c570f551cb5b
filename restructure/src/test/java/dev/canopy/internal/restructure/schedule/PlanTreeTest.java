package dev.canopy.internal.restructure.schedule;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PlanTreeTest {
  private static final double[] PRIORS = {1, 1, 1};

  /**
   * How often each child is chosen, if child 2 gains less than child 0 but far more for its work.
   */
  private static int[] play(PlanTree tree, List<?> path, int attempts) {
    SplittableRandom random = new SplittableRandom(1);
    int[] counts = new int[PRIORS.length];
    for (int i = 0; i < attempts; i++) {
      PlanTree.Choice choice = tree.choose(path, PRIORS, false, random).orElseThrow();
      double gain = new double[] {10, 0, 5}[choice.child];
      double work = new double[] {10, 1, 1}[choice.child];
      tree.measure(work);
      tree.reward(choice, gain, work);
      tree.finish(gain, work);
      counts[choice.child]++;
    }
    return counts;
  }

  @Test
  void theRewardIsGainForWorkAndCarriesOverToLikeRegions() {
    PlanTree tree = new PlanTree(false, 0.1);
    assertTrue(play(tree, List.of("first", "small"), 200)[2] > 170);
    assertTrue(play(tree, List.of("first", "large"), 10)[2] >= 8);
  }

  @Test
  void onceGainsHaveEndedThePriorsShareOutTheWork() {
    PlanTree tree = new PlanTree(false, 0.1);
    SplittableRandom random = new SplittableRandom(1);
    int[] counts = new int[2];
    for (int i = 0; i < 400; i++) {
      PlanTree.Choice choice =
          tree.choose(List.of("first"), new double[] {1, 0.6}, false, random).orElseThrow();
      double gain = i < 40 && choice.child == 1 ? 1 : 0;
      tree.reward(choice, gain, 1);
      tree.finish(gain, 1);
      counts[choice.child] += i < 200 ? 0 : 1;
    }
    assertTrue(counts[0] > counts[1] && counts[1] > 0, Arrays.toString(counts));
  }

  @Test
  void theControlLearnsNothing() {
    assertTrue(
        Arrays.stream(play(new PlanTree(true, 0.1), List.of("first"), 300))
            .allMatch(count -> count > 70));
  }
}
