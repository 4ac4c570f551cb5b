package dev.canopy.internal.logic.proof;

import dev.canopy.internal.netlist.work.Lanes;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** The proof of a run of edits, in parts that lanes prove side by side. */
final class EditProof {
  /** A stretch of edits that needs more conflicts than this for one node is cheaper in halves. */
  private static final int STRETCH_CONFLICTS = 2000;

  /** A stretch may take this many times what its hardest edit did, and one edit 4 times that. */
  private static final int MARGIN = 8;

  /**
   * The weight of a part. In a longer one more edits undo each other, but other lanes have less to
   * take.
   */
  private static final int EDITS_PER_PART = 12_000;

  /** What weighs as much as one more edit. */
  private static final int CONFLICTS_PER_EDIT = 3;

  private final Trail.Edits edits;
  private final int conflicts;
  private final int stretchConflicts;
  private final BooleanSupplier stop;
  private final int[] borders;
  private final int lanes;
  private int reach;

  EditProof(Trail.Edits edits, int conflicts, int lanes, BooleanSupplier stop) {
    this.edits = edits;
    this.lanes = lanes;
    int hardest = IntStream.range(0, edits.count()).map(edits::conflicts).max().orElse(0);
    stretchConflicts = Math.max(Math.min(conflicts, STRETCH_CONFLICTS), MARGIN * hardest);
    this.conflicts = Math.max(conflicts, 4 * MARGIN * hardest);
    this.stop = stop;
    borders = borders(edits, lanes);
  }

  /** Parts of about equal weight, so that hard edits are spread over many. */
  private static int[] borders(Trail.Edits edits, int lanes) {
    long[] weights = new long[edits.count() + 1];
    for (int edit = 0; edit < edits.count(); edit++) {
      weights[edit + 1] = weights[edit] + CONFLICTS_PER_EDIT + edits.conflicts(edit);
    }
    long total = weights[edits.count()];
    int least = 1 + (int) (total / (CONFLICTS_PER_EDIT * EDITS_PER_PART));
    int parts = total < edits.after(0).gateCount() ? least : (least + lanes - 1) / lanes * lanes;
    return IntStream.rangeClosed(0, parts)
        .map(part -> Arrays.binarySearch(weights, total * part / parts))
        .map(found -> found < 0 ? ~found : found)
        .toArray();
  }

  Verdict finish() {
    List<Verdict> verdicts =
        Lanes.map(
            IntStream.range(1, borders.length).boxed().toList(),
            lanes,
            part -> prove(borders[part - 1], borders[part]));
    int proved = (int) verdicts.stream().takeWhile(Verdict.EQUIVALENT::equals).count();
    reach = borders[proved];
    return verdicts.contains(Verdict.DIFFERENT)
        ? Verdict.DIFFERENT
        : proved == verdicts.size() ? Verdict.EQUIVALENT : verdicts.get(proved);
  }

  /** How many edits, from the first on, it has proved. */
  int reach() {
    return reach;
  }

  private Verdict prove(int first, int end) {
    int stretch = end - first;
    for (int from = first; from < end; ) {
      int to = Math.min(end, from + stretch);
      boolean single = to - from == 1;
      Prover.Effort effort =
          new Prover.Effort(single ? conflicts : stretchConflicts, single ? Integer.MAX_VALUE : 0);
      Verdict verdict =
          stop.getAsBoolean()
              ? Verdict.UNDECIDED
              : Prover.confirm(
                  edits.after(from), edits.after(to), edits.claims(from, to), effort, stop);
      if (verdict == Verdict.EQUIVALENT) {
        from = to;
        stretch += stretch / 4 + 1;
      } else if (verdict == Verdict.UNDECIDED && !single && !stop.getAsBoolean()) {
        stretch = Math.max(1, (to - from) / 3);
      } else {
        return verdict;
      }
    }
    return Verdict.EQUIVALENT;
  }
}
