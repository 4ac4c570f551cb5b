package dev.canopy.internal.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.Covers;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.CutTable;
import dev.canopy.internal.cover.SimpleBounds;
import dev.canopy.internal.cover.WeightedFlow;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.targets.PortTimes;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class LocalSearchTest {
  private static final SearchOptions.Policy UCT = SearchOptions.Policy.UCT;

  private static SearchResult search(
      CutSet cuts, int limit, SearchOptions options, Limit limits, SearchListener listener) {
    Cover start = AreaRecovery.cover(cuts, PortTimes.within(limit), 1, 1);
    SearchResult result =
        new LocalSearch(new Problem(cuts, PortTimes.within(limit)), options)
            .run(start, options, limits, listener);
    Covers.assertValid(cuts.aig(), result.cover(), cuts.k());
    assertTrue(result.cover().luts() <= start.luts() && result.cover().depth() <= limit);
    return result;
  }

  private static SearchResult multiplier(
      SearchOptions options, Limit limits, SearchListener listener) {
    return search(
        Covers.cuts(Circuits.multiplier(8), 6, 40), Cover.NO_LIMIT, options, limits, listener);
  }

  @Property(seed = "1", tries = 60)
  void anyNumberOfWorkersKeepsTheirStateRight(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 7) int k,
      @ForAll @IntRange(min = 1, max = 6) int threads,
      @ForAll @IntRange(max = 2) int slack,
      @ForAll SearchOptions.Policy policy) {
    CutSet cuts = Covers.cuts(Circuits.randomAig(seed, 12, 150), k, 16);
    int limit = slack == 2 ? Cover.NO_LIMIT : cuts.leastDepth() + slack;
    SearchResult result =
        search(
            cuts,
            limit,
            Options.of(threads, seed, policy, true),
            Limit.ofRollouts(3001),
            SearchListener.NONE);
    assertEquals(result.cover().luts() == 0 ? 0 : 3001, result.rollouts());
  }

  @Property(seed = "2", tries = 60)
  void findsTheOptimumOfTinyGraphs(
      @ForAll long seed, @ForAll @IntRange(min = 3, max = 5) int k, @ForAll boolean timed) {
    CutSet cuts = Covers.cuts(Covers.tiny(seed), k, 1000);
    int limit = timed ? cuts.leastDepth() : Cover.NO_LIMIT;
    SearchResult result =
        search(
            cuts,
            limit,
            Options.of(1, seed, UCT, false),
            Limit.ofRollouts(5000),
            SearchListener.NONE);
    assertEquals(Covers.optimum(cuts.aig(), k, limit), result.cover().luts());
  }

  @Test
  void theLastImprovementThatEightWorkersReportIsTheResult() {
    CutSet cuts = Covers.cuts(Circuits.multiplier(24), 6, 30);
    List<Integer> reported = new ArrayList<>();
    SearchListener listener =
        new SearchListener() {
          @Override
          public void improved(int luts, long rollouts) {
            reported.add(luts);
          }
        };
    SearchResult result =
        search(
            cuts,
            cuts.leastDepth(),
            Options.of(8, 1, UCT, false),
            Limit.ofRollouts(100_000),
            listener);
    assertTrue(reported.size() > 10);
    assertEquals(reported.get(reported.size() - 1), result.cover().luts());
    assertTrue(result.latency().getTotalCount() > 0);
  }

  @Test
  void stopsAtEachKindOfLimit() {
    SearchOptions options = Options.of(2, 1, UCT, false);
    Limit endless = Limit.ofRollouts(Limit.NONE);
    assertEquals(
        StopReason.STALL,
        multiplier(options, endless.watching(2000, 0), SearchListener.NONE).reason());
    assertEquals(
        StopReason.TIME,
        multiplier(options, endless.until(() -> true), SearchListener.NONE).reason());
    int target = multiplier(options, Limit.ofRollouts(0), SearchListener.NONE).cover().luts() - 3;
    SearchResult result =
        multiplier(options, endless.watching(Limit.NONE, target), SearchListener.NONE);
    assertEquals(StopReason.TARGET, result.reason());
    assertTrue(result.cover().luts() <= target);
  }

  @Test
  @Timeout(60)
  void aFailureInOneWorkerEndsTheRun() {
    AtomicInteger calls = new AtomicInteger();
    Limit failing =
        Limit.of(
            Limit.NONE,
            () -> {
              if (calls.incrementAndGet() == 50) {
                throw new ArithmeticException("in a worker");
              }
              return null;
            });
    assertThrows(
        ArithmeticException.class,
        () -> multiplier(Options.of(4, 1, UCT, false), failing, SearchListener.NONE));
  }

  @Test
  void thePaperSearchEndsBelowPlainAreaFlow() {
    Aig aig = Circuits.multiplier(8);
    CutSet cuts = Covers.cuts(aig, 4, 1000);
    Cover plain = WeightedFlow.plain(cuts, Cover.NO_LIMIT);
    SearchResult result =
        PaperSearch.run(
            cuts,
            Cover.NO_LIMIT,
            plain,
            SimpleBounds.ofPaper(CutTable.of(cuts)),
            Options.of(1, 1, UCT, true),
            Limit.ofRollouts(2000),
            SearchListener.NONE);
    Covers.assertValid(aig, result.cover(), 4);
    assertTrue(result.cover().luts() < plain.luts());
  }
}
