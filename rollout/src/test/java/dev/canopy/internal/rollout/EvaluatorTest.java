package dev.canopy.internal.rollout;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.Covers;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.targets.PortTimes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class EvaluatorTest {
  private static WorkingCover start(Aig aig, int k, int slack) {
    CutSet cuts = Covers.cuts(aig, k, 20);
    Problem problem =
        new Problem(cuts, PortTimes.within(slack > 2 ? Cover.NO_LIMIT : cuts.leastDepth() + slack));
    return new WorkingCover(
        problem, problem.masksOf(AreaRecovery.cover(cuts, problem.times(), 0, 0)));
  }

  @Property(seed = "1", tries = 150)
  void incrementalStateMatchesAFreshOneAfterEveryKeepAndUndo(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 8) int k,
      @ForAll @IntRange(max = 3) int slack) {
    Aig aig = Circuits.randomAig(seed, 10, 90);
    WorkingCover cover = start(aig, k, slack);
    Rng random = new Rng(seed);
    Evaluator evaluator = new Evaluator(cover, random, 8);
    int[] points = cover.problem.decisionPoints();
    long[] first = cover.chosen.clone();
    Changes journal = new Changes();
    for (int i = 0; i < 400 && points.length > 0; i++) {
      long[] before = cover.chosen.clone();
      boolean changed = evaluator.flip(points[random.below(points.length)]);
      if (changed && random.below(2) == 0) {
        cover.undo();
        changed = false;
      }
      if (!changed || !cover.keep(journal)) {
        assertArrayEquals(before, cover.chosen);
      }
      CoverAudit.check(cover);
    }
    Covers.assertValid(aig, cover.toCover(), k);
    cover.force(journal, true);
    CoverAudit.check(cover);
    assertArrayEquals(first, cover.chosen);
  }

  @Test
  void theAuditNoticesAWrongCount() {
    WorkingCover cover = start(Circuits.multiplier(4), 4, 0);
    cover.references[cover.references.length - 1]++;
    assertThrows(IllegalStateException.class, () -> CoverAudit.check(cover));
  }

  @Test
  void twoPatchesCannotSpendTheSameSlack() {
    AigBuilder builder = new AigBuilder(7, 6);
    Aig chain =
        builder.build(
            new int[] {
              IntStream.rangeClosed(1, 7).map(Lit::of).reduce(builder::and).orElseThrow()
            });
    WorkingCover cover = start(chain, 4, 1);
    CutSet cuts = cover.problem.cuts();
    int[] roots = IntStream.range(0, chain.size()).filter(cover::isBoundary).toArray();
    assertEquals(2, roots.length);
    List<Boolean> kept = new ArrayList<>();
    for (int root : roots) {
      Changes split = new Changes();
      split.add(root - 1, 0, cuts.cutWithin(root - 1, cuts.leaves(root, cover.mask(root))));
      split.add(
          root,
          cover.mask(root),
          cuts.cutWithin(root, new int[] {chain.fanin0(root), chain.fanin1(root)}));
      assertTrue(cover.tryApply(split, 0, 2));
      kept.add(cover.keep(new Changes()));
      CoverAudit.check(cover);
    }
    assertEquals(List.of(true, false), kept);
  }
}
