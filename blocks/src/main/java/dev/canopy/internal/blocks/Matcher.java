package dev.canopy.internal.blocks;

import dev.canopy.internal.targets.Mode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Finds the ways in which a function fits a LUT with feeders. It goes by the function alone, and
 * tries every way to share its variables among the LUTs, so each should be one that it depends on.
 * For one question on one thread.
 */
final class Matcher {
  /** Enough for every function on a block of nine pins. On larger ones a match may be missed. */
  private static final int MOST_STEPS = 200_000;

  private final long[] table;
  private final int variables;
  private final int directSize;
  private final List<List<BoundColumns>> candidates = new ArrayList<>();
  private final BoundColumns[] chosen;

  /** How many more pins there are than variables. */
  private final int spare;

  private final Predicate<Wiring> enough;
  private int steps = MOST_STEPS;

  private Matcher(long[] table, int variables, Mode mode, Predicate<Wiring> enough) {
    this.table = table;
    this.variables = variables;
    this.enough = enough;
    int[] sizes = mode.feeders().intStream().map(size -> Math.min(size, variables)).toArray();
    directSize = Math.min(variables, mode.lut() - sizes.length);
    spare = Arrays.stream(sizes).sum() + directSize - variables;
    chosen = new BoundColumns[sizes.length];
    for (int i = 0; i < sizes.length; i++) {
      candidates.add(i > 0 && sizes[i] == sizes[i - 1] ? candidates.get(i - 1) : charts(sizes[i]));
    }
  }

  static boolean fits(long[] table, int variables, Mode mode) {
    return search(table, variables, mode, wiring -> true);
  }

  static Optional<Match> first(long[] table, int variables, Mode mode) {
    List<Match> matches = new ArrayList<>();
    search(table, variables, mode, wiring -> matches.add(wiring.match()));
    return matches.stream().findFirst();
  }

  /** One match for each way to share the variables. */
  static List<Match> all(long[] table, int variables, Mode mode) {
    List<Match> matches = new ArrayList<>();
    search(table, variables, mode, wiring -> !matches.add(wiring.match()));
    return matches;
  }

  private static boolean search(long[] table, int variables, Mode mode, Predicate<Wiring> enough) {
    return variables <= mode.widest()
        && new Matcher(table, variables, mode, enough).choose(0, 0, 0, 0);
  }

  /** A feeder can always ignore a variable, so only the largest sets are tried. */
  private List<BoundColumns> charts(int size) {
    List<BoundColumns> charts = new ArrayList<>();
    for (int set = (1 << size) - 1; set < 1 << variables; set = Bits.nextOfSize(set)) {
      BoundColumns chart =
          BoundColumns.of(table, variables, set, 2 << Math.min(size, Math.max(0, spare)));
      if (chart != null && chart.servesSome(size - spare)) {
        charts.add(chart);
      }
    }
    return charts;
  }

  /** {@code wasted} counts the pins so far whose variable is on another too. */
  private boolean choose(int feeder, int from, int covered, int wasted) {
    if (feeder == chosen.length) {
      return chooseDirect(covered);
    }
    List<BoundColumns> charts = candidates.get(feeder);
    boolean sameNext = feeder + 1 < chosen.length && charts.equals(candidates.get(feeder + 1));
    for (int i = from; i < charts.size() && steps > 0; i++) {
      chosen[feeder] = charts.get(i);
      int set = chosen[feeder].set;
      int waste = wasted + Integer.bitCount(set & covered);
      if (waste <= spare && choose(feeder + 1, sameNext ? i : 0, covered | set, waste)) {
        return true;
      }
    }
    return false;
  }

  private boolean chooseDirect(int covered) {
    int rest = ((1 << variables) - 1) & ~covered;
    int extra = directSize - Integer.bitCount(rest);
    if (extra == 0) {
      return wire(rest);
    }
    for (int more = covered; more != 0; more = (more - 1) & covered) {
      if (Integer.bitCount(more) == extra && wire(rest | more)) {
        return true;
      }
    }
    return false;
  }

  private boolean wire(int direct) {
    steps--;
    int seen = direct;
    int shared = 0;
    for (BoundColumns chart : chosen) {
      shared |= seen & chart.set;
      seen |= chart.set;
    }
    int[] hidden = new int[chosen.length];
    for (int i = 0; i < chosen.length; i++) {
      hidden[i] = chosen[i].set & ~shared;
      if (!chosen[i].serves(hidden[i])) {
        return false;
      }
    }
    Wiring wiring = new Wiring(table, chosen, hidden, direct, steps);
    boolean solved = wiring.solve();
    steps = wiring.stepsLeft();
    return solved && enough.test(wiring);
  }
}
