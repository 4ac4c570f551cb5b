package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.logic.rewrite.Pass;
import java.util.List;
import java.util.SplittableRandom;

/** Sequences of passes that make variants of a graph. */
public final class Scripts {
  /** Two thorough scripts with different first steps, for the graph as the user gave it. */
  public static final List<List<Pass>> OPENING =
      List.of(
          List.of(Pass.RESUBSTITUTE, Pass.REWRITE, Pass.REFACTOR, Pass.RESUBSTITUTE, Pass.REWRITE),
          List.of(
              Pass.BALANCE,
              Pass.REWRITE,
              Pass.REFACTOR,
              Pass.REGROUP,
              Pass.REWRITE,
              Pass.RESUBSTITUTE,
              Pass.PACK));

  /** Scripts that trade gates for levels. */
  public static final List<List<Pass>> FOR_DEPTH =
      List.of(
          List.of(Pass.BALANCE, Pass.SOP_BALANCE, Pass.PACK),
          List.of(Pass.REWRITE, Pass.SOP_BALANCE, Pass.BALANCE, Pass.SOP_BALANCE, Pass.PACK));

  private static final List<Pass> SHRINKING =
      List.of(
          Pass.REWRITE,
          Pass.REWRITE,
          Pass.REFACTOR,
          Pass.RESUBSTITUTE,
          Pass.RESUBSTITUTE,
          Pass.REGROUP,
          Pass.BALANCE);
  private static final List<Pass> RESHAPING =
      List.of(Pass.REGROUP, Pass.BALANCE, Pass.PACK, Pass.REWRITE, Pass.RESUBSTITUTE, Pass.FOLD);

  private Scripts() {}

  public static List<Pass> shrinking(int length, SplittableRandom random) {
    return random.ints(length, 0, SHRINKING.size()).mapToObj(SHRINKING::get).toList();
  }

  public static List<Pass> reshaping(boolean timed, SplittableRandom random) {
    Pass last = RESHAPING.get(random.nextInt(RESHAPING.size()));
    return timed && random.nextInt(3) == 0 ? List.of(Pass.SOP_BALANCE, last) : List.of(last);
  }
}
