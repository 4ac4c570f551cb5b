package dev.canopy.internal.restructure.schedule;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Benches;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Target;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class RegionSearchTest {
  private static final int SELECTS = 5;
  private static final int COLUMNS = 8;

  /** The read port of a register file: each column sums its words under decoded select lines. */
  private static Aig readPort() {
    int words = 1 << SELECTS;
    AigBuilder builder = new AigBuilder(SELECTS + COLUMNS * words, 1000);
    int[] columns = new int[COLUMNS];
    for (int word = 0; word < words; word++) {
      int line = Lit.TRUE;
      for (int bit = 0; bit < SELECTS; bit++) {
        line = builder.and(line, Lit.of(1 + bit, ((word >> bit) & 1) == 0));
      }
      for (int column = 0; column < COLUMNS; column++) {
        columns[column] =
            builder.or(
                columns[column], builder.and(line, Lit.of(1 + SELECTS + column * words + word)));
      }
    }
    return builder.build(columns);
  }

  private static Map<String, Long> search(LutNetwork start, long rollouts, int most) {
    Target target = Benches.target(start, false, false, false);
    LiveNetlist live = new LiveNetlist(start, target);
    Ledger ledger = new Ledger();
    RegionSearch.Options options =
        new RegionSearch.Options(
            Tactic.all(), false, 0.1, Limit.NONE, 0, 1, () -> Double.POSITIVE_INFINITY, 0);
    new RegionSearch(live, target, Benches.tools(1, 1), options, Limit.ofRollouts(rollouts), ledger)
        .run(Optional.empty(), () -> {});
    LutNetwork result = live.snapshot();
    Benches.assertKept(target, start, result);
    assertTrue(
        result.luts() <= Math.min(most, live.luts()), result.luts() + " LUTs from " + start.luts());
    assertEquals(
        start.luts() - live.luts(), ledger.entries().stream().mapToLong(Ledger.Entry::gain).sum());
    return ledger.entries().stream()
        .collect(Collectors.toMap(Ledger.Entry::name, Ledger.Entry::gain));
  }

  /** A 32:1 multiplexer takes ten 4:1 ones of two LUTs each, and one more LUT. */
  @Test
  void decodedSelectLinesBecomeTreesOfFoldedMultiplexers() {
    assertTrue(search(Benches.mapped(readPort()), 60_000, 21 * COLUMNS).get("select") > 0);
  }

  @Test
  void mostOfTheGainOnRepeatedLogicIsReused() {
    LutNetwork start = Benches.mapped(Benches.repeated(Circuits.multiplier(6), 30));
    Map<String, Long> gains = search(start, 30_000, start.luts() * 9 / 10);
    assertTrue(
        2 * gains.get("reuse") > gains.values().stream().mapToLong(gain -> gain).sum(),
        gains.toString());
  }
}
