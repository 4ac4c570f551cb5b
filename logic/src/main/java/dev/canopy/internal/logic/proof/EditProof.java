package dev.canopy.internal.logic.proof;

import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * The proof of a run of edits, in parts. Its owner goes through all the parts from the first, and
 * other threads may take some off it from the last. Nobody waits: the owner works on a part that
 * another has begun until either of them has proved it.
 */
public final class EditProof {
  /** A stretch of edits that needs more conflicts than this for one node is cheaper in halves. */
  private static final int STRETCH_CONFLICTS = 2000;

  /** A stretch may take this many times what its hardest edit did, and one edit 4 times that. */
  private static final int MARGIN = 8;

  /**
   * The weight of a part. In a longer one more edits undo each other, but a helper has less to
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
  private final int parts;
  private final Set<Integer> proved = ConcurrentHashMap.newKeySet();
  private final AtomicInteger lastTaken;
  private volatile int ownersPart;
  private int reach;

  EditProof(Trail.Edits edits, int conflicts, BooleanSupplier stop) {
    this.edits = edits;
    int hardest = IntStream.range(0, edits.count()).map(edits::conflicts).max().orElse(0);
    stretchConflicts = Math.max(Math.min(conflicts, STRETCH_CONFLICTS), MARGIN * hardest);
    this.conflicts = Math.max(conflicts, 4 * MARGIN * hardest);
    this.stop = stop;
    borders = borders(edits);
    parts = borders.length - 1;
    lastTaken = new AtomicInteger(parts);
  }

  /** Parts of about equal weight, so that hard edits are spread over many. */
  private static int[] borders(Trail.Edits edits) {
    long[] weights = new long[edits.count() + 1];
    for (int edit = 0; edit < edits.count(); edit++) {
      weights[edit + 1] = weights[edit] + CONFLICTS_PER_EDIT + edits.conflicts(edit);
    }
    long total = weights[edits.count()];
    int parts = 1 + (int) (total / (CONFLICTS_PER_EDIT * EDITS_PER_PART));
    return IntStream.rangeClosed(0, parts)
        .map(part -> Arrays.binarySearch(weights, total * part / parts))
        .map(found -> found < 0 ? ~found : found)
        .toArray();
  }

  /** For the owner. */
  public Verdict finish() {
    Verdict verdict = Verdict.EQUIVALENT;
    for (int part = 0; part < parts && verdict == Verdict.EQUIVALENT; part++) {
      ownersPart = part;
      verdict = settle(part);
      reach = verdict == Verdict.EQUIVALENT ? borders[part + 1] : reach;
    }
    ownersPart = parts;
    return verdict;
  }

  /** For the owner: how many edits, from the first on, it has seen proved. */
  int reach() {
    return reach;
  }

  /** Works on a part that nobody has begun; returns whether there was one. */
  public boolean help() {
    int part = lastTaken.decrementAndGet();
    if (part <= ownersPart) {
      return false;
    }
    settle(part);
    return true;
  }

  private Verdict settle(int part) {
    Verdict verdict =
        prove(
            borders[part],
            borders[part + 1],
            () -> proved.contains(part) || ownersPart == parts || stop.getAsBoolean());
    if (verdict == Verdict.EQUIVALENT) {
      proved.add(part);
    }
    return proved.contains(part) ? Verdict.EQUIVALENT : verdict;
  }

  private Verdict prove(int first, int end, BooleanSupplier over) {
    int stretch = end - first;
    for (int from = first; from < end; ) {
      int to = Math.min(end, from + stretch);
      boolean single = to - from == 1;
      Prover.Effort effort =
          new Prover.Effort(single ? conflicts : stretchConflicts, single ? Integer.MAX_VALUE : 0);
      Verdict verdict =
          over.getAsBoolean()
              ? Verdict.UNDECIDED
              : Prover.confirm(
                  edits.after(from), edits.after(to), edits.claims(from, to), effort, over);
      if (verdict == Verdict.EQUIVALENT) {
        from = to;
        stretch += stretch / 4 + 1;
      } else if (verdict == Verdict.UNDECIDED && !single && !over.getAsBoolean()) {
        stretch = Math.max(1, (to - from) / 3);
      } else {
        return verdict;
      }
    }
    return Verdict.EQUIVALENT;
  }
}
