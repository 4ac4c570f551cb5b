package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * Conflict-driven clause learning in flat arrays, made to be reset and refilled many thousand times
 * a second without allocating. docs/restructuring.md has the benchmark against a library.
 *
 * <p>A clause is a run in the arena: its size, its glue (0 if it was given), then its literals, of
 * which the first two are watched. A watch list holds pairs of a clause and a literal of it that,
 * if true, saves looking at the clause.
 */
public final class Cdcl implements SatSolver {
  private static final int NONE = -1;
  private static final int[] NO_LITERALS = {};
  private static final int HEADER = 2;
  private static final int RESTART_UNIT = 100;
  private static final int FIRST_CLEANING = 4000;

  private final ActivityHeap order = new ActivityHeap();
  private final IntArrayList learnt = new IntArrayList();
  private final IntArrayList marked = new IntArrayList();
  private final IntArrayList levelStarts = new IntArrayList();
  private int[] arena = new int[1024];
  private int arenaSize;
  private int[][] watches = new int[128][4];
  private int[] watchSizes = new int[128];

  /** For each literal: 1 if true, -1 if false, else 0. */
  private byte[] values = new byte[128];

  private int[] levels = new int[64];
  private int[] reasons = new int[64];
  private int[] trail = new int[64];
  private boolean[] phases = new boolean[64];
  private boolean[] seen = new boolean[64];

  /** The variables that hold the present {@link #focus} are decided on. */
  private int[] focusOf = new int[64];

  private int focus;
  private long conflictCount;

  // Work that is not counted yet.
  private int literalsAdded;
  private long watchesSeen;

  private int variables;
  private int trailSize;
  private int propagated;
  private int learntClauses;
  private int nextCleaning = FIRST_CLEANING;
  private boolean contradictory;

  @Override
  public void reset() {
    variables = 0;
    arenaSize = 0;
    trailSize = 0;
    propagated = 0;
    learntClauses = 0;
    nextCleaning = FIRST_CLEANING;
    contradictory = false;
    levelStarts.clear();
    order.clear();
  }

  @Override
  public int newVariable() {
    if (variables == levels.length) {
      grow(2 * variables);
    }
    int literal = Lit.of(variables);
    values[literal] = 0;
    values[literal + 1] = 0;
    watchSizes[literal] = 0;
    watchSizes[literal + 1] = 0;
    phases[variables] = (variables * 0x9E3779B9) < 0;
    focusOf[variables] = focus;
    order.register(variables++);
    return literal;
  }

  /** Makes a literal the value that its variable tries next. */
  void prefer(int literal) {
    phases[literal >> 1] = Lit.isComplemented(literal);
  }

  /**
   * From now on it decides only on the variables of these literals, the {@code urgent} first ones
   * first. "Satisfiable" then means that they have values and no clause is false.
   */
  void focus(int count, IntUnaryOperator literals, int urgent) {
    backtrack(0);
    focus++;
    order.empty();
    for (int i = count - 1; i >= 0; i--) {
      int variable = literals.applyAsInt(i) >> 1;
      focusOf[variable] = focus;
      if (i < urgent) {
        order.bump(variable, variables);
      }
      order.add(variable);
    }
  }

  /** Those of all problems so far. */
  long conflicts() {
    return conflictCount;
  }

  private void grow(int capacity) {
    focusOf = Arrays.copyOf(focusOf, capacity);
    watches = Arrays.copyOf(watches, 2 * capacity);
    for (int literal = 2 * variables; literal < watches.length; literal++) {
      watches[literal] = new int[4];
    }
    watchSizes = Arrays.copyOf(watchSizes, 2 * capacity);
    values = Arrays.copyOf(values, 2 * capacity);
    levels = Arrays.copyOf(levels, capacity);
    reasons = Arrays.copyOf(reasons, capacity);
    trail = Arrays.copyOf(trail, capacity);
    phases = Arrays.copyOf(phases, capacity);
    seen = Arrays.copyOf(seen, capacity);
  }

  @Override
  public void addClause(int[] literals, int size) {
    literalsAdded += size;
    backtrack(0);
    reserve(size);
    int first = arenaSize + HEADER;
    int end = first;
    for (int i = 0; i < size; i++) {
      boolean repeated = false;
      for (int j = first; j < end; j++) {
        repeated |= arena[j] == literals[i];
      }
      if (values[literals[i]] > 0) {
        return;
      }
      if (values[literals[i]] == 0 && !repeated) {
        arena[end++] = literals[i];
      }
    }
    if (end == first) {
      contradictory = true;
    } else if (end == first + 1) {
      assign(arena[first], NONE);
    } else {
      attach(end - first, 0);
    }
  }

  private void reserve(int size) {
    if (arenaSize + HEADER + size > arena.length) {
      arena = Arrays.copyOf(arena, 2 * (arenaSize + HEADER + size));
    }
  }

  /** Makes a clause of the literals that stand just past the arena's end. */
  private int attach(int size, int glue) {
    int clause = arenaSize;
    arena[clause] = size;
    arena[clause + 1] = glue;
    arenaSize += HEADER + size;
    watch(arena[clause + HEADER], clause, arena[clause + HEADER + 1]);
    watch(arena[clause + HEADER + 1], clause, arena[clause + HEADER]);
    return clause;
  }

  private void watch(int literal, int clause, int blocker) {
    int size = watchSizes[literal];
    if (size == watches[literal].length) {
      watches[literal] = Arrays.copyOf(watches[literal], 2 * size);
    }
    watches[literal][size] = clause;
    watches[literal][size + 1] = blocker;
    watchSizes[literal] = size + 2;
  }

  private void assign(int literal, int reason) {
    values[literal] = 1;
    values[literal ^ 1] = -1;
    levels[literal >> 1] = levelStarts.size();
    reasons[literal >> 1] = reason;
    trail[trailSize++] = literal;
  }

  private void backtrack(int level) {
    if (levelStarts.size() > level) {
      for (int start = levelStarts.getInt(level); trailSize > start; ) {
        int literal = trail[--trailSize];
        values[literal] = 0;
        values[literal ^ 1] = 0;
        phases[literal >> 1] = Lit.isComplemented(literal);
        if (focusOf[literal >> 1] == focus) {
          order.add(literal >> 1);
        }
      }
      propagated = trailSize;
      levelStarts.size(level);
    }
  }

  /** Returns a clause that has become false, or {@link #NONE}. */
  private int propagate() {
    while (propagated < trailSize) {
      int falsified = trail[propagated++] ^ 1;
      int[] list = watches[falsified];
      int size = watchSizes[falsified];
      watchesSeen += 4 + size / 2;
      int kept = 0;
      for (int i = 0; i < size; i += 2) {
        int clause = list[i];

        int other = list[i + 1];
        if (values[other] <= 0) {
          int first = clause + HEADER;
          other = arena[first] ^ arena[first + 1] ^ falsified;
          arena[first] = other;
          arena[first + 1] = falsified;
          if (values[other] <= 0 && rewatch(clause, other)) {
            continue;
          }
          if (values[other] < 0) {
            System.arraycopy(list, i, list, kept, size - i);
            watchSizes[falsified] = kept + size - i;
            return clause;
          }
          if (values[other] == 0) {
            assign(other, clause);
          }
        }
        list[kept++] = clause;
        list[kept++] = other;
      }
      watchSizes[falsified] = kept;
    }
    return NONE;
  }

  private boolean rewatch(int clause, int blocker) {
    int second = clause + HEADER + 1;
    for (int i = second + 1, end = clause + HEADER + arena[clause]; i < end; i++) {
      int literal = arena[i];
      if (values[literal] >= 0) {
        arena[i] = arena[second];
        arena[second] = literal;
        watch(literal, clause, blocker);
        return true;
      }
    }
    return false;
  }

  @Override
  public Answer solve(int conflicts) {
    return solve(conflicts, NO_LITERALS);
  }

  /** With some literals assumed, which may change only after a new {@link #focus}. */
  Answer solve(int conflicts, int[] assumed) {
    Answer answer = search(conflicts, assumed);
    countWork();
    return answer;
  }

  private void countWork() {
    Step.LITERAL.spend(literalsAdded);
    Step.WATCH.spend(watchesSeen);
    literalsAdded = 0;
    watchesSeen = 0;
  }

  private Answer search(int conflicts, int[] assumed) {
    int restarts = 1;
    int untilRestart = RESTART_UNIT;
    for (int left = conflicts; !contradictory; ) {
      int conflict = propagate();
      if (conflict != NONE) {
        contradictory = levelStarts.isEmpty();
        if (!contradictory) {
          learn(conflict);
        }
        left--;
        conflictCount++;
        Step.CONFLICT.spend(1);
        countWork();
        untilRestart--;
      } else if (left < 0) {
        return Answer.UNKNOWN;
      } else if (untilRestart <= 0 || learntClauses >= nextCleaning) {
        backtrack(0);
        untilRestart = RESTART_UNIT * Integer.lowestOneBit(++restarts);
        if (learntClauses >= nextCleaning) {
          clean();
        }
      } else if (levelStarts.size() < assumed.length) {
        int literal = assumed[levelStarts.size()];
        if (values[literal] < 0) {
          return Answer.UNSATISFIABLE;
        }
        levelStarts.add(trailSize);
        if (values[literal] == 0) {
          assign(literal, NONE);
        }
      } else if (!decide()) {
        return Answer.SATISFIABLE;
      }
    }
    return Answer.UNSATISFIABLE;
  }

  private boolean decide() {
    while (trailSize < variables && !order.isEmpty()) {
      int variable = order.removeMostActive();
      if (values[Lit.of(variable)] == 0) {
        levelStarts.add(trailSize);
        assign(Lit.of(variable, phases[variable]), NONE);
        return true;
      }
    }
    return false;
  }

  /** Learns the clause at the first unique implication point, jumps back and asserts it. */
  private void learn(int conflict) {
    learnt.size(1);
    marked.clear();
    int open = 0;
    int pivot = NONE;
    int at = trailSize;
    for (int clause = conflict; pivot == NONE || open > 0; clause = reasons[pivot >> 1]) {
      for (int i = clause + HEADER, end = i + arena[clause]; i < end; i++) {
        int variable = arena[i] >> 1;
        if (!seen[variable] && levels[variable] > 0) {
          seen[variable] = true;
          marked.add(variable);
          order.bump(variable, variables);
          if (levels[variable] == levelStarts.size()) {
            open++;
          } else {
            learnt.add(arena[i]);
          }
        }
      }
      do {
        pivot = trail[--at];
      } while (!seen[pivot >> 1]);
      open--;
    }
    reserve(learnt.size());
    int first = arenaSize + HEADER;
    int end = first;
    arena[end++] = pivot ^ 1;
    long levelsUsed = 0;
    for (int i = 1; i < learnt.size(); i++) {
      int literal = learnt.getInt(i);
      if (!isImplied(literal)) {
        arena[end] = literal;
        if (levels[literal >> 1] > levels[arena[first + 1] >> 1]) {
          arena[end] = arena[first + 1];
          arena[first + 1] = literal;
        }
        end++;
        levelsUsed |= 1L << levels[literal >> 1];
      }
    }
    for (int i = 0; i < marked.size(); i++) {
      seen[marked.getInt(i)] = false;
    }
    boolean unit = end == first + 1;
    backtrack(unit ? 0 : levels[arena[first + 1] >> 1]);
    assign(pivot ^ 1, unit ? NONE : attach(end - first, 1 + Long.bitCount(levelsUsed)));
    learntClauses++;
    order.decay();
  }

  private boolean isImplied(int literal) {
    int reason = reasons[literal >> 1];
    if (reason == NONE) {
      return false;
    }
    for (int i = reason + HEADER, end = i + arena[reason]; i < end; i++) {
      if (!seen[arena[i] >> 1] && levels[arena[i] >> 1] > 0) {
        return false;
      }
    }
    return true;
  }

  /** At level 0: drops the learnt clauses of high glue, other than the newest. */
  private void clean() {
    Arrays.fill(watchSizes, 0, 2 * variables, 0);
    int end = arenaSize;
    arenaSize = 0;
    for (int clause = 0; clause < end; ) {
      int size = arena[clause];
      int glue = arena[clause + 1];
      if (glue <= 4 || clause > end - end / 4) {
        System.arraycopy(arena, clause + HEADER, arena, arenaSize + HEADER, size);
        attach(size, glue);
      }
      clause += HEADER + size;
    }
    nextCleaning = learntClauses + FIRST_CLEANING + learntClauses / 20;
  }

  @Override
  public boolean value(int literal) {
    return values[literal] > 0;
  }
}
