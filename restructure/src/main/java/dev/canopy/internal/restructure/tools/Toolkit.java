package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.sat.Cdcl;
import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.logic.sat.ProofEffort;
import dev.canopy.internal.logic.sat.Sweeper;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.SearchOptions;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/**
 * What all restructuring steps of one run share.
 *
 * @param mostChoices structures kept for one function
 * @param window LUTs above a resubstituted one that may absorb its change
 * @param sweeps rollouts per gate in one search
 * @param latency receives that of each search, under its own lock
 */
public record Toolkit(
    CutOptions cuts,
    SearchOptions search,
    Structures structures,
    Judge judge,
    Histogram latency,
    int conflicts,
    int mostChoices,
    int window,
    double temperature,
    int sweeps,
    Set<Technique> moves) {
  private static final int MOST_GATES_PER_PROOF = 1500;

  public Toolkit withSearch(SearchOptions other) {
    return new Toolkit(
        cuts,
        other,
        structures,
        judge,
        latency,
        conflicts,
        mostChoices,
        window,
        temperature,
        sweeps,
        moves);
  }

  public boolean uses(Technique move) {
    return moves.contains(move);
  }

  /** Tools with which resubstitution changes the value of no signal, and adds none. */
  public Toolkit keepingSignals() {
    Set<Technique> fewer = new HashSet<>(moves);
    fewer.remove(Technique.HELPERS);
    return new Toolkit(
        cuts,
        search,
        structures,
        judge,
        latency,
        conflicts,
        mostChoices,
        0,
        temperature,
        sweeps,
        fewer);
  }

  /** Finds equal gates. Those below {@code kept} may represent others, but are not merged away. */
  public Sweeper sweep(Aig aig, int kept, MergeGuard guard, Limit limit) {
    return Sweeper.sweep(
        aig,
        kept,
        guard,
        new ProofEffort(MOST_GATES_PER_PROOF, conflicts),
        new Cdcl(),
        limit::isOver);
  }

  public void write(ByteWriter out) {
    out.fields(cuts);
    out.fields(search);
    out.number(conflicts);
    out.number(mostChoices);
    out.number(window);
    out.real(temperature);
    out.number(sweeps);
    Stream.of(Technique.values()).forEach(move -> out.flag(uses(move)));
  }

  /** The same tools in another process, where nothing is judged. */
  public static Toolkit read(ByteReader in, Structures structures) {
    return new Toolkit(
        in.fields(CutOptions.class),
        in.fields(SearchOptions.class),
        structures,
        new Judge(0, () -> true),
        new Histogram(2),
        in.integer(),
        in.integer(),
        in.integer(),
        in.real(),
        in.integer(),
        Stream.of(Technique.values())
            .filter(move -> in.flag())
            .collect(Collectors.toUnmodifiableSet()));
  }
}
