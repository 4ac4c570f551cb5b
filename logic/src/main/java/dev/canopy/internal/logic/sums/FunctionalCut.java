package dev.canopy.internal.logic.sums;

import dev.canopy.internal.logic.sat.LutClauses;
import org.jspecify.annotations.Nullable;

/** Some nodes that determine another, although they need not lie below it, and how they do. */
final class FunctionalCut {
  final int[] leaves;
  final long[] table;
  private @Nullable LutClauses clauses;

  FunctionalCut(int[] leaves, long[] table) {
    this.leaves = leaves;
    this.table = table;
  }

  LutClauses clauses() {
    if (clauses == null) {
      clauses = new LutClauses(table, leaves.length);
    }
    return clauses;
  }
}
