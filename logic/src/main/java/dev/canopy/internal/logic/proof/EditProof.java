package dev.canopy.internal.logic.proof;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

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

  /** In a longer stretch more edits undo each other, but a helper has less to take. */
  private static final int EDITS_PER_PART = 4500;

  private final Trail.Edits edits;
  private final int conflicts;
  private final int stretchConflicts;
  private final BooleanSupplier stop;
  private final int parts;
  private final Set<Integer> proved = ConcurrentHashMap.newKeySet();
  private final AtomicInteger lastTaken;
  private volatile int ownersPart;

  EditProof(Trail.Edits edits, int conflicts, BooleanSupplier stop) {
    this.edits = edits;
    stretchConflicts = Math.max(Math.min(conflicts, STRETCH_CONFLICTS), MARGIN * edits.hardest());
    this.conflicts = Math.max(conflicts, 4 * MARGIN * edits.hardest());
    this.stop = stop;
    parts = 1 + edits.count() / EDITS_PER_PART;
    lastTaken = new AtomicInteger(parts);
  }

  /** For the owner. */
  public Verdict finish() {
    Verdict verdict = Verdict.EQUIVALENT;
    for (int part = 0; part < parts && verdict == Verdict.EQUIVALENT; part++) {
      ownersPart = part;
      verdict = settle(part);
    }
    ownersPart = parts;
    return verdict;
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
            border(part),
            border(part + 1),
            () -> proved.contains(part) || ownersPart == parts || stop.getAsBoolean());
    if (verdict == Verdict.EQUIVALENT) {
      proved.add(part);
    }
    return proved.contains(part) ? Verdict.EQUIVALENT : verdict;
  }

  private int border(int part) {
    return (int) ((long) edits.count() * part / parts);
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
