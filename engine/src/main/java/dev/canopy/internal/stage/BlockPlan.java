package dev.canopy.internal.stage;

import dev.canopy.internal.blocks.PlaMap;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Packer;
import java.util.List;
import java.util.Optional;

/** The targets by which a run under a block searches, each an estimate of the blocks' own cost. */
public final class BlockPlan {
  /** Asking whether a cut fits takes far longer than finding it. */
  private static final int WIDE_CUTS = 48;

  private final Settings settings;
  private final Packer packer;
  private final Block block;

  public BlockPlan(Settings settings, Packer packer) {
    this.settings = settings;
    this.packer = packer;
    block = packer.block();
  }

  Block block() {
    return block;
  }

  boolean isDirect() {
    return SettingsCheck.searchesBlocks(settings);
  }

  /** Whether the search takes in functions of more than K inputs. */
  boolean hasWideFunctions() {
    return isDirect() && block.widest() > settings.integer(Keys.K);
  }

  /** That of the functions which always fit; none if the search is on plain LUTs. */
  Optional<LibrarySpec> narrowLibrary() {
    return isDirect() ? Optional.of(packer.library(settings.integer(Keys.K))) : Optional.empty();
  }

  /** A limit on delay becomes a period if only wide functions may be able to meet it. */
  Settings narrowSettings() {
    Settings narrow = hasWideFunctions() ? Phase.withDepthAsPeriod(settings) : settings;
    for (Key key : List.of(Keys.DEPTH, Keys.PERIOD)) {
      if (narrow.isSet(key) && narrowLibrary().isEmpty()) {
        narrow = narrow.with(key, wideLibrary().units(narrow.real(key)) / block.delay());
      }
    }
    return narrow;
  }

  LibrarySpec wideLibrary() {
    return packer.library(block.widest());
  }

  Settings wideSettings() {
    return settings.isSet(Keys.CUT_LIMIT) ? settings : settings.with(Keys.CUT_LIMIT, WIDE_CUTS);
  }

  /** The cover that the run starts from. */
  public Cover firstCover(RunState run) {
    if (settings.is(Keys.ALGORITHM, "plamap")) {
      return PlaMap.cover(run.subject().aig(), run.target().library());
    }
    return new SubjectCovers(
            run.phase(narrowSettings(), narrowLibrary(), run.budget(), run.hooks().listener()))
        .first();
  }

  /** {@code variants} and {@code opened} are as in {@link Stages#of}. */
  public List<Stage> stages(List<Aig> variants, boolean opened) {
    return SettingsCheck.takesBudget(settings)
        ? List.of(new BlockSearch(this, variants, opened))
        : List.of();
  }
}
