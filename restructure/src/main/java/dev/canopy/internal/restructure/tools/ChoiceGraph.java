package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutEnumerator;
import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.Extraction;
import dev.canopy.internal.cover.Tightening;
import dev.canopy.internal.logic.Choices;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.LocalSearch;
import dev.canopy.internal.search.SearchListener;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.search.SearchResult;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Several structures merged into one graph with choices, and its cuts. */
public final class ChoiceGraph {
  /** A sweep that saves this part of the cost pays better than regions do. */
  private static final double LEAST_GAIN_OF_SWEEP = 0.001;

  /** For a search that makes only its set number of sweeps. */
  public static final Limit NO_EXTRA = Limit.ofRollouts(0);

  private final CutSet cuts;
  private final @Nullable Cover guide;
  private final Workbench bench;
  private final Aig base;

  /** The literal here for each node of the base. */
  private final int[] baseLiterals;

  private ChoiceGraph(
      CutSet cuts, @Nullable Cover guide, Workbench bench, Aig base, int[] baseLiterals) {
    this.base = base;
    this.baseLiterals = baseLiterals;
    this.cuts = cuts;
    this.guide = guide;
    this.bench = bench;
  }

  /**
   * Merges the variants into the base, whose cover stays available if it has one. Only proved
   * equivalences link them, so a variant that is wrong adds nothing. Returns nothing once the limit
   * is over.
   */
  public static Optional<ChoiceGraph> of(
      Decomposition base, List<Aig> variants, LutLibrary library, Workbench bench) {
    Toolkit tools = bench.tools();
    Limit limit = bench.limit();
    Aig first = base.aig();
    AigBuilder builder = new AigBuilder(first.inputs(), (1 + variants.size()) * first.gateCount());
    int[] copied = builder.append(first);
    int kept = base.cover() == null ? 0 : builder.size();
    MergeGuard guard = MergeGuard.forChoices(bench.task().rule(), first.inputs(), builder.size());
    variants.forEach(builder::append);
    Aig all = builder.buildAll(Lit.map(copied, first.outputs()));
    if (limit.isOver()) {
      return Optional.empty();
    }
    int[] representatives =
        variants.isEmpty()
            ? Lit.tableWithInputs(all.size(), all.size() - 1)
            : tools.sweep(all, kept, guard, limit).representatives();
    int[] moved = new int[all.size()];
    Aig graph = Choices.merge(all, representatives, tools.mostChoices(), moved);
    Cover guide =
        base.cover() == null
            ? null
            : translate(base.cover(), graph, node -> Lit.node(Lit.map(moved, copied[node])));
    CutOptions options =
        new CutOptions(
            tools.cuts().limit(),
            tools.cuts().fastShare(),
            tools.cuts().leafCharge(),
            bench.threads());
    return CutEnumerator.enumerate(
            graph, library, bench.task().times(), options, guide, limit::isOver)
        .map(cuts -> new ChoiceGraph(cuts, guide, bench, first, Lit.map(moved, copied)));
  }

  private static Cover translate(Cover cover, Aig graph, IntUnaryOperator nodeOf) {
    int[][] cuts = new int[graph.size()][];
    for (int node = cover.aig().firstGate(); node < cover.aig().size(); node++) {
      if (cover.isRoot(node)) {
        cuts[nodeOf.applyAsInt(node)] = Arrays.stream(cover.leaves(node)).map(nodeOf).toArray();
      }
    }
    return new Cover(graph, node -> cuts[node]);
  }

  /** The same graph, in which the base's cover has its lone gates packed into LUTs. */
  public ChoiceGraph withGuideRecovered() {
    if (guide == null) {
      return this;
    }
    PortTimes times = bench.task().times();
    PortTimes own = times.isTimed() ? PortTimes.within(PortTimes.NEVER) : times;
    return new ChoiceGraph(
        cuts,
        AreaRecovery.improve(cuts, guide, own, 2, bench.limit()::isOver),
        bench,
        base,
        baseLiterals);
  }

  /** The least delay of any cover. */
  public int leastDelay() {
    return bench.task().times().delay(cuts.aig(), cuts.leastDepth);
  }

  public boolean canMeet(PortTimes times) {
    return times.areMet(cuts.aig(), cuts.leastDepth);
  }

  /** These times, loosened as far as this graph needs. */
  public PortTimes loosened(PortTimes times) {
    return times.isTimed() ? times.dueAt(cuts.aig(), cuts.leastDepth) : times;
  }

  /**
   * The base's cover if it meets the times; or else the better of that cover made to meet them and
   * a fresh one. Nothing if the times, or the limit on large LUTs, cannot be met.
   */
  public Optional<Cover> startingCover(PortTimes times) {
    LutLibrary library = cuts.library();
    if (guide != null && (!times.isTimed() || guide.meets(times, library))) {
      return Optional.of(guide);
    }
    if (!canMeet(times)) {
      return Optional.empty();
    }
    BooleanSupplier stop = bench.limit()::isOver;
    List<Cover> covers = new ArrayList<>(List.of(AreaRecovery.cover(cuts, times, 2, 1, stop)));
    if (guide != null) {
      covers.add(
          AreaRecovery.improve(cuts, Tightening.tighten(cuts, guide, times), times, 2, stop));
    }
    CutSet small = library.smallSize() < library.k() ? cuts.withoutLarge() : null;
    if (small != null && times.areMet(cuts.aig(), small.leastDepth)) {
      covers.add(AreaRecovery.cover(small, times, 2, 1, stop));
    }
    // Which pin a signal gets depends on the others, so under a library a cover can come out late.
    return covers.stream()
        .filter(cover -> cover.bill(library).excess() == 0)
        .filter(cover -> !times.isTimed() || cover.meets(times, library))
        .min(Comparator.comparingLong(cover -> cover.bill(library).cost()));
  }

  /**
   * The LUTs of a cover. The trail, which has reached the base, goes on by the gates that the cover
   * uses.
   */
  public LutNetwork networkOf(Cover cover) {
    Trail trail = bench.trail();
    int[] literals = new int[cover.aig().size()];
    LutNetwork all = Extraction.everyLut(cover, literals);
    int[] kept = new int[all.size()];
    LutNetwork luts = all.pruned(kept);
    List<Subject> used = new ArrayList<>();
    trail.add(
        () -> {
          IntList own =
              IntArrayList.wrap(Lit.tableWithInputs(literals.length, literals.length - 1));
          used.add(Extraction.structure(new Subject(cover.aig(), own), cover));
          Subject gates =
              new Subject(base, IntArrayList.wrap(baseLiterals))
                  .movedTo(used.get(0).aig(), used.get(0).literals().toIntArray());
          return new Trail.Link(base, gates.aig(), gates.literals(), true);
        });
    trail.add(
        () -> {
          int[] claims = new int[luts.size()];
          for (int node = literals.length - 1; node >= 0; node--) {
            int lut = literals[node] < 0 ? -1 : Lit.map(kept, literals[node]);
            if (lut >= 0) {
              claims[Lit.node(lut)] = used.get(0).literals().getInt(node) ^ (lut & 1);
            }
          }
          return new Trail.Link(used.get(0).aig(), luts, IntArrayList.wrap(claims), false);
        });
    return luts;
  }

  /** Searches from the {@link #startingCover}; to the search the choices are only more cuts. */
  public Optional<LutNetwork> search(PortTimes times) {
    return search(times, NO_EXTRA);
  }

  /** The same, which then goes on within {@code extra} for as long as it gains quickly. */
  public Optional<LutNetwork> search(PortTimes times, Limit extra) {
    return startingCover(times).map(start -> networkOf(search(start, times, extra)));
  }

  private Cover search(Cover start, PortTimes times, Limit extra) {
    SearchOptions options = nextOptions();
    LocalSearch search = new LocalSearch(new Problem(cuts, times), options);
    long points = search.points();
    Cover cover =
        run(search, start, options, bench.limit().atMost(bench.tools().sweeps() * points));
    for (Cover before = start;
        !extra.isOver() && cost(cover) < (1 - LEAST_GAIN_OF_SWEEP) * cost(before); ) {
      before = cover;
      cover = run(search, before, nextOptions(), extra.atMost(points));
    }
    return cover;
  }

  private double cost(Cover cover) {
    return (double) cover.bill(cuts.library()).cost();
  }

  private SearchOptions nextOptions() {
    return bench.tools().search().withThreads(bench.threads()).withSeed(bench.random().nextLong());
  }

  private Cover run(LocalSearch search, Cover start, SearchOptions options, Limit limit) {
    SearchResult result = search.run(start, options, limit, SearchListener.NONE);
    synchronized (bench.tools().latency()) {
      bench.tools().latency().add(result.latency());
    }
    return result.cover();
  }

  public CutSet cuts() {
    return cuts;
  }

  /** The base's cover, if it has one. */
  public Optional<Cover> guide() {
    return Optional.ofNullable(guide);
  }
}
