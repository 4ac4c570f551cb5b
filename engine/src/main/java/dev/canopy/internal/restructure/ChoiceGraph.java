package dev.canopy.internal.restructure;

import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutEnumerator;
import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.Extraction;
import dev.canopy.internal.cover.Retiming;
import dev.canopy.internal.logic.Choices;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.logic.PortTimes;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.sat.Cdcl;
import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.logic.sat.Sweeper;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.search.LocalSearch;
import dev.canopy.internal.search.SearchLimits;
import dev.canopy.internal.search.SearchListener;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.search.SearchResult;
import dev.canopy.internal.search.StopReason;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Several structures merged into one graph with choices, and its cuts. */
public final class ChoiceGraph {
  private static final int MOST_GATES_PER_PROOF = 1500;

  private final CutSet cuts;
  private final @Nullable Cover guide;
  private final Tools tools;
  private final Aig base;

  /** The literal here for each node of the base. */
  private final int[] baseLiterals;

  private ChoiceGraph(
      CutSet cuts, @Nullable Cover guide, Tools tools, Aig base, int[] baseLiterals) {
    this.base = base;
    this.baseLiterals = baseLiterals;
    this.cuts = cuts;
    this.guide = guide;
    this.tools = tools;
  }

  public static Sweeper sweep(
      Aig aig, int kept, MergeGuard guard, Tools tools, BooleanSupplier stop) {
    return Sweeper.sweep(
        aig,
        kept,
        guard,
        new Sweeper.Effort(MOST_GATES_PER_PROOF, tools.conflicts()),
        new Cdcl(),
        stop);
  }

  /**
   * Merges the variants into the base, whose cover stays available if it has one. Only proved
   * equivalences link them, so a variant that is wrong adds nothing. Returns nothing once the
   * allowance is over.
   */
  public static Optional<ChoiceGraph> of(
      Snapshot base,
      List<Aig> variants,
      int k,
      PortTimes times,
      PathRule rule,
      Tools tools,
      int threads,
      Allowance allowance) {
    Aig first = base.aig();
    AigBuilder builder = new AigBuilder(first.inputs(), (1 + variants.size()) * first.gateCount());
    int[] copied = builder.append(first);
    int kept = base.cover() == null ? 0 : builder.size();
    MergeGuard guard = MergeGuard.forChoices(rule, first.inputs(), builder.size());
    variants.forEach(builder::append);
    Aig all = builder.buildAll(Lit.map(copied, first.outputs()));
    if (allowance.isOver()) {
      return Optional.empty();
    }
    int[] representatives = sweep(all, kept, guard, tools, allowance::isOver).representatives();
    if (allowance.isOver()) {
      return Optional.empty();
    }
    int[] moved = new int[all.size()];
    Aig graph = Choices.merge(all, representatives, tools.mostChoices(), moved);
    Cover guide =
        base.cover() == null
            ? null
            : translate(base.cover(), graph, node -> Lit.node(Lit.map(moved, copied[node])));
    CutOptions options =
        new CutOptions(
            tools.cuts().limit(), tools.cuts().fastShare(), tools.cuts().leafCharge(), threads);
    return CutEnumerator.enumerate(
            graph, DepthLabels.of(graph, k, times), options, guide, allowance::isOver)
        .map(cuts -> new ChoiceGraph(cuts, guide, tools, first, Lit.map(moved, copied)));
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

  public int leastDepth() {
    return cuts.leastDepth();
  }

  /**
   * The base's cover if it meets the times; or else the better of that cover made to meet them and
   * a fresh one. Nothing if the times cannot be met.
   */
  public Optional<Cover> startingCover(PortTimes times) {
    if (guide != null && guide.meets(times)) {
      return Optional.of(guide);
    }
    if (!times.areMet(cuts.aig(), cuts.leastDepth)) {
      return Optional.empty();
    }
    Cover fresh = AreaRecovery.cover(cuts, times, 2, 1);
    Cover tightened =
        guide == null
            ? fresh
            : AreaRecovery.improve(cuts, Retiming.tighten(cuts, guide, times), times, 2);
    return Optional.of(tightened.luts() < fresh.luts() ? tightened : fresh);
  }

  /**
   * The LUTs of a cover. The trail, which has reached the base, goes on by the gates that the cover
   * uses.
   */
  public LutNetwork networkOf(Cover cover, Trail trail) {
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

  /** Searches from a cover; to the search the choices are only more cuts. */
  public Cover search(
      Cover start, PortTimes times, int sweeps, int threads, long seed, Allowance allowance) {
    SearchOptions options = tools.search().withThreads(threads).withSeed(seed);
    LocalSearch search = new LocalSearch(new Problem(cuts, times), options);
    long granted = allowance.take((long) sweeps * search.points());
    SearchLimits limits =
        new SearchLimits(
            granted,
            SearchLimits.NONE,
            0,
            () -> allowance.isInterrupted() ? StopReason.TIME : null);
    SearchResult result = search.run(start, options, limits, SearchListener.NONE);
    allowance.giveBack(granted - result.rollouts());
    allowance.record(result.latency());
    return result.cover();
  }
}
