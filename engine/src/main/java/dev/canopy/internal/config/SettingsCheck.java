package dev.canopy.internal.config;

import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.LutLibrary;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Refuses settings that do not go together, so that none is silently ignored. */
public final class SettingsCheck {
  /** The driver keeps two threads for each core of its workers. */
  private static final int MOST_CORES = 2048;

  private SettingsCheck() {}

  /** Whether the algorithm goes on for as long as its budget allows. */
  public static boolean takesBudget(Settings settings) {
    return settings.is(Keys.ALGORITHM, "mcts") || settings.is(Keys.ALGORITHM, "exact");
  }

  /** Whether the settings leave room for a LUT library. */
  public static boolean takesLibrary(Settings settings) {
    return libraryClash(settings).isEmpty();
  }

  private static Optional<String> libraryClash(Settings settings) {
    if (settings.isSet(Keys.BLOCK)) {
      return Optional.of("a block does not go with a LUT library or a device; set one of them");
    }
    if (!settings.is(Keys.ALGORITHM, "mcts") && !settings.is(Keys.ALGORITHM, "greedy")) {
      return Optional.of("a LUT library needs the algorithm mcts or greedy");
    }
    return settings.is(Keys.METHOD, "paper")
            || !settings.is(Keys.CUT_METHOD, "pruned")
            || settings.isSet(Keys.TARGET)
        ? Optional.of("a LUT library does not go with search.method, cuts.method or stop.target")
        : Optional.empty();
  }

  /** The resolved settings; under a library, with K set to the size that gates are split for. */
  public static Settings checked(
      Settings settings, Optional<LibrarySpec> spec, boolean hasVariants) {
    boolean restructures = settings.flag(Keys.RESTRUCTURE);
    refuse(
        restructures && !settings.is(Keys.ALGORITHM, "mcts"),
        "only the algorithm mcts restructures; leave restructure at auto or false");
    refuse(!restructures && hasVariants, "--choices needs restructuring, which is turned off");
    refuse(
        !restructures && settings.isSet(Keys.FROM),
        "--from reuses logic of another structure, and restructuring is turned off");
    refuse(
        settings.is(Keys.EXACT_RULE, "tmap") && !settings.is(Keys.ALGORITHM, "exact"),
        "exact.rule needs the algorithm exact");
    refuse(
        settings.isSet(Keys.DEPTH) && settings.isSet(Keys.PERIOD),
        "depth and period do not go together; set one of them");
    refuse(
        settings.is(Keys.ALGORITHM, "plamap") && !settings.isSet(Keys.BLOCK),
        "the algorithm plamap needs a block of product terms, such as pla");
    checkPowerAndRetiming(settings);
    if (spec.isEmpty()) {
      refuse(
          settings.text(Keys.DEPTH).contains(".") && !settings.isSet(Keys.BLOCK),
          "a depth of "
              + settings.text(Keys.DEPTH)
              + " needs a LUT library; without one, depth counts whole levels");
      return settings;
    }
    LutLibrary library = spec.get().library();
    int k = Math.min((int) Keys.K.most(), library.smallSize());

    libraryClash(settings).ifPresent(clash -> refuse(true, clash));
    refuse(
        !List.of(Keys.K.defaultValue(), String.valueOf(k), String.valueOf(library.k()))
            .contains(settings.text(Keys.K)),
        "k is "
            + settings.text(Keys.K)
            + ", but the library's largest LUT has "
            + library.k()
            + " inputs; leave k out");
    return settings.with(Keys.K, k);
  }

  private static void checkPowerAndRetiming(Settings settings) {
    boolean power = settings.is(Keys.OBJECTIVE, "power");
    refuse(
        power && !settings.flag(Keys.RESTRUCTURE),
        "the objective power needs restructuring, which is turned off");
    refuse(!power && settings.isSet(Keys.ACTIVITY), "power.activity needs the objective power");
    refuse(
        power && settings.isSet(Keys.BLOCK),
        "the objective power does not go with a block, whose inner wires have no known load");
    refuse(
        settings.isSet(Keys.PROOF) && settings.flag(Keys.RETIME),
        "--proof does not go with --retime, since cec cannot follow flip-flops; verify proves such a result");
    refuse(
        settings.isSet(Keys.TARGET) && (power || settings.flag(Keys.RETIME)),
        "stop.target counts LUTs, which are not what retime or the objective power lower");
  }

  /** Whether blocks are in view during the search, and not only when its result is packed. */
  public static boolean searchesBlocks(Settings settings) {
    return settings.is(Keys.ALGORITHM, "mcts")
        && !settings.is(Keys.WITHOUT, Technique.BLOCKS.word());
  }

  /** Checked settings, with K set to the size of the functions that always fit the block. */
  public static Settings forBlock(Settings settings, Block block) {
    refuse(
        settings.is(Keys.ALGORITHM, "plamap") && !block.hasTerms(),
        "the algorithm plamap needs a block of product terms, such as pla");
    refuse(
        settings.isSet(Keys.TARGET)
            || settings.is(Keys.METHOD, "paper")
            || !settings.is(Keys.CUT_METHOD, "pruned"),
        "a block does not go with search.method, cuts.method or stop.target");
    int size = Math.min((int) Keys.K.most(), block.plainSize());
    int k = settings.is(Keys.K, Keys.K.defaultValue()) ? size : settings.integer(Keys.K);
    refuse(
        k > size || (k < size && searchesBlocks(settings)),
        "k is " + k + ", but the block holds every function of " + size + " inputs; leave k out");
    return settings.with(Keys.K, k);
  }

  /** Refuses resolved settings under which no front can be searched for. */
  public static void checkFront(Settings settings) {
    refuse(!settings.flag(Keys.RESTRUCTURE), "--front needs restructuring, which is turned off");
    refuse(
        Stream.of(Keys.TIME, Keys.EFFORT, Keys.ROLLOUTS).noneMatch(settings::isSet),
        "--front divides its budget, so it needs an effort, a time or a number of rollouts");
    refuse(
        settings.isSet(Keys.TARGET),
        "--front has no one count of LUTs at which stop.target could end it");
  }

  /** The settings for a run on a cluster, whose default budget is a time. */
  public static Settings forCluster(Settings given) {
    refuse(
        given.isSet(Keys.EFFORT),
        "a cluster's workers come and go, so no run on them repeats; give --time in the place of --effort");
    Settings resolved = given.resolved();
    return resolved.isSet(Keys.EFFORT)
        ? given.with(Keys.TIME, Math.round(resolved.real(Keys.EFFORT)) + "s")
        : given;
  }

  /** Refuses resolved settings that leave a cluster's workers nothing to do. */
  public static void checkCluster(Settings settings) {
    refuse(
        !settings.flag(Keys.RESTRUCTURE),
        "--executor slurm needs restructuring, which is turned off");
    refuse(
        settings.number(SlurmKeys.TASKS) * settings.number(SlurmKeys.CORES) > MOST_CORES,
        "one driver takes at most " + MOST_CORES + " cores; lower slurm.tasks or slurm.cores");
  }

  private static void refuse(boolean clash, String message) {
    if (clash) {
      throw new BadInput(message);
    }
  }

  /** Refuses what {@code optimize} cannot be told, since the family settles it. */
  public static void checkOptimize(Settings resolved) {
    for (Key key :
        List.of(
            Keys.LIBRARY,
            Keys.BLOCK,
            Keys.DEPTH,
            Keys.PERIOD,
            Keys.ALGORITHM,
            Keys.K,
            Keys.DEVICE,
            Keys.PROOF,
            Keys.TARGET)) {
      if (!resolved.is(key, key.defaultValue())) {
        throw new BadInput(
            "optimize does not take "
                + key.name()
                + "; its LUTs and times come from the netlist's family, --device and --constraints");
      }
    }
    if (resolved.is(Keys.OBJECTIVE, "power") || !resolved.flag(Keys.RESTRUCTURE)) {
      throw new BadInput("optimize restructures for speed or for area; use map for anything else");
    }
  }
}
