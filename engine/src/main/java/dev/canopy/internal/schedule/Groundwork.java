package dev.canopy.internal.schedule;

import dev.canopy.internal.logic.reuse.Reuse;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Opening;
import dev.canopy.internal.restructure.arithmetic.NewRows;
import dev.canopy.internal.restructure.arithmetic.UnprovedCover;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What the jobs that find a first structure leave for each other. */
public final class Groundwork {
  /** The design's graph after rewriting, until it is covered. */
  public record Rewritten(Opening opening, Opening.Rewritten graphs) {}

  /** The user's variants, until they are covered. */
  public List<Aig> variants;

  /** Whether a cover of the design's own graph may still beat the best netlist. */
  public boolean graphCompetes;

  /** The same for its rewritten forms. */
  public boolean variantsCompete;

  public Optional<Rewritten> rewritten = Optional.empty();

  /** Covers with rebuilt arithmetic, until it is known whether they are worth their proofs. */
  public final List<UnprovedCover> drafts = new ArrayList<>();

  /** For dividers and roots, until it is known whether other work makes them fast enough. */
  public Optional<NewRows> rows = Optional.empty();

  /** A netlist that may have been too slow to become the best. */
  public Optional<LutNetwork> smaller = Optional.empty();

  /** An earlier result, until the search has learned which LUTs are new. */
  public Optional<Reuse> reuse = Optional.empty();

  private Groundwork(List<Aig> variants, boolean fresh) {
    this.variants = variants;

    graphCompetes = fresh;
    variantsCompete = fresh;
  }

  /** {@code fresh} says that the search starts from a first cover. */
  public static Groundwork of(List<Aig> variants, boolean fresh) {
    return new Groundwork(variants, fresh);
  }

  /** For a search that goes on from a netlist. */
  public static Groundwork done() {
    return new Groundwork(List.of(), false);
  }

  boolean isOver() {
    return !variantsCompete;
  }

  /** The best netlist has a structure with which nothing made of the design's graph can keep up. */
  public void outdone() {
    graphCompetes = false;
    variantsCompete = false;
  }
}
