package dev.canopy.internal.run;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.rules.HeldFlipFlops;
import dev.canopy.internal.netlist.work.Processor;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.BlockFile;
import dev.canopy.internal.targets.Cost;
import dev.canopy.internal.targets.LibraryFile;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.Target;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** Turns settings and a budget into the options of the lower modules. */
public final class Plans {
  private static final int[] CUT_LIMITS = {250, 128, 64, 32, 16};

  /** The part of the budget that cut enumeration may be expected to take. */
  private static final double CUT_SHARE = 0.12;

  private Plans() {}

  /**
   * An effort divides its work among a fixed number of lanes, and any other budget among the
   * threads. Lanes would race for the last rollouts, so an effort that counts those too has one.
   */
  public static Processor processor(Settings resolved) {
    int threads = resolved.integer(Keys.THREADS);
    return resolved.isSet(Keys.EFFORT)
        ? new Processor(
            true, resolved.isSet(Keys.ROLLOUTS) ? 1 : resolved.integer(PlanKeys.LANES), threads)
        : new Processor(
            resolved.isSet(Keys.ROLLOUTS) && !resolved.isSet(Keys.TIME), threads, threads);
  }

  /** So many bytes, or a part of the heap if that is less and the result may depend on it. */
  private static long memory(Settings settings, Key megabytes, int partsOfHeap) {
    return Math.min(
        settings.number(megabytes) << 20,
        settings.isSet(Keys.EFFORT)
            ? Long.MAX_VALUE
            : Runtime.getRuntime().maxMemory() / partsOfHeap);
  }

  /** What a rollout is taken to cost on one core, with its share of all other work. */
  public static double secondsPerRollout(Settings resolved) {
    return resolved.flag(Keys.RESTRUCTURE) ? 3e-5 : 5e-6;
  }

  public static CutOptions cuts(Settings settings, Target target, int limit) {
    return cuts(settings, target.isTimed() || target.spec().isPresent(), limit);
  }

  private static CutOptions cuts(Settings settings, boolean timed, int limit) {
    double fastShare = timed ? settings.real(Keys.FAST_SHARE) : 0;
    return new CutOptions(
        limit,
        fastShare,
        settings.real(Keys.LEAF_CHARGE),
        processor(settings).width(),
        CutOptions.Method.valueOf(settings.text(Keys.CUT_METHOD).toUpperCase(Locale.ROOT)));
  }

  /** Few cuts, so that the first cover comes quickly. */
  public static int startCutLimit(Settings settings, Aig aig) {
    int limit = aig.gateCount() > 100_000 ? 12 : 24;
    return settings.isSet(Keys.CUT_LIMIT)
        ? Math.min(limit, settings.integer(Keys.CUT_LIMIT))
        : limit;
  }

  /** As many cuts as {@code coreSeconds} and the memory are likely to allow. */
  public static int richCutLimit(Settings settings, int k, Aig aig, double coreSeconds) {
    if (settings.isSet(Keys.CUT_LIMIT)) {
      return settings.integer(Keys.CUT_LIMIT);
    }
    double bytes = (double) memory(settings, Keys.CUT_MEMORY, 2);
    for (int limit : CUT_LIMITS) {
      // Small LUTs have few cuts whatever the limit.
      double kept = Math.min(limit, StrictMath.pow(2.4, k - 1));
      double secondsPerGate = 1e-6 * (2 + kept / 8 + kept * kept / 1500);
      double bytesPerGate = 16 * kept + 600;
      if (aig.gateCount() * secondsPerGate <= CUT_SHARE * coreSeconds
          && aig.gateCount() * bytesPerGate <= bytes) {
        return limit;
      }
    }
    return CUT_LIMITS[CUT_LIMITS.length - 1];
  }

  /** The library that the settings name, if any. */
  public static Optional<LibrarySpec> library(Settings settings) {
    return settings.isSet(Keys.LIBRARY)
        ? Optional.of(LibraryFile.read(Text.read(Path.of(settings.text(Keys.LIBRARY)))))
        : Optional.empty();
  }

  /** The files that the settings name, or the bundled descriptions in their place. */
  public static Stream<String> inputs(Settings settings) {
    return Stream.of(Keys.LIBRARY, Keys.BLOCK, Keys.ACTIVITY, Keys.FROM)
        .filter(settings::isSet)
        .map(settings::text);
  }

  /** The block that the settings name, if any. */
  public static Optional<Block> block(Settings settings) {
    return settings.isSet(Keys.BLOCK)
        ? Optional.of(BlockFile.read(settings.text(Keys.BLOCK)))
        : Optional.empty();
  }

  public static Objective objective(Settings settings) {
    boolean period = settings.isSet(Keys.PERIOD);
    return new Objective(
        period || (!settings.isSet(Keys.DEPTH) && !settings.is(Keys.OBJECTIVE, "area")),
        settings.isSet(Keys.DEPTH) ? settings.real(Keys.DEPTH) : Double.POSITIVE_INFINITY,
        period ? Objective.PRICE_BEFORE_PERIOD : settings.real(Keys.LEVEL_PRICE),
        settings.flag(Keys.RESTRUCTURE)
            && !settings.is(Keys.OBJECTIVE, "power")
            && !settings.flag(Keys.RETIME),
        period ? settings.real(Keys.PERIOD) : 0);
  }

  /** The target of a design's LUTs, before any {@link Costing}. */
  public static Target target(
      HardwareRules rules, Optional<LibrarySpec> library, Settings resolved) {
    return new Target(
        resolved.integer(Keys.K),
        library,
        Cost.AREA,
        objective(resolved),
        rules,
        resolved.flag(Keys.SYNCHRONOUS_PORTS),
        CellPaths.of(rules.design().shell(), assumptions(resolved)));
  }

  /** The flip-flops at ports that retiming leaves. */
  public static HeldFlipFlops.AtPorts heldAtPorts(Settings settings) {
    return settings.flag(Keys.SYNCHRONOUS_PORTS)
        ? HeldFlipFlops.AtPorts.NONE
        : HeldFlipFlops.AtPorts.ALL;
  }

  /** What the settings say of the paths through cells. */
  public static CellPaths.Assumptions assumptions(Settings settings) {
    String globs =
        settings.isSet(Keys.REGISTERED_CELLS) ? settings.text(Keys.REGISTERED_CELLS) : "";
    Pattern registered =
        Pattern.compile(
            Text.words(globs.replace(',', ' ')).stream()
                .map(glob -> Pattern.quote(glob).replace("*", "\\E.*\\Q"))
                .collect(Collectors.joining("|")));
    return new CellPaths.Assumptions(
        registered.asMatchPredicate(), settings.flag(Keys.OUTSIDE_PATHS));
  }

  public static Toolkit tools(Settings settings, Target target, Judge judge, Histogram latency) {
    return tools(settings, target.isTimed() || target.spec().isPresent(), judge, latency);
  }

  /** {@code timed} says whether fast cuts are to be kept. */
  public static Toolkit tools(Settings settings, boolean timed, Judge judge, Histogram latency) {
    return new Toolkit(
        cuts(settings, timed, settings.integer(Keys.CHOICE_CUTS)),
        search(settings),
        new Structures(),
        judge,
        latency,
        settings.integer(Keys.CONFLICTS),
        settings.integer(Keys.MOST_CHOICES),
        settings.integer(Keys.WINDOW),
        settings.real(Keys.TEMPERATURE),
        settings.integer(Keys.SWEEPS),
        Stream.of(Technique.values())
            .filter(move -> !settings.is(Keys.WITHOUT, move.word()))
            .filter(
                move ->
                    !settings.flag(Keys.PLAIN_CEC)
                        || (move != Technique.ARITHMETIC
                            && move != Technique.ARRAYS
                            && move != Technique.TABLES))
            .collect(Collectors.toUnmodifiableSet()));
  }

  public static SearchOptions search(Settings settings) {
    return new SearchOptions(
        processor(settings).width(),
        settings.number(Keys.SEED),
        settings.is(Keys.POLICY, "uct") ? SearchOptions.Policy.UCT : SearchOptions.Policy.UNIFORM,
        settings.real(Keys.EXPLORATION),
        settings.real(Keys.REGION_EXPLORATION),
        settings.integer(Keys.MEMORY),
        settings.integer(Keys.REGION_SIZE),
        settings.integer(Keys.VISIT_LENGTH),
        settings.integer(Keys.REACH),
        settings.real(Keys.TIE_REWARD),
        settings.real(Keys.SHARED_REWARD),
        settings.real(Keys.HEAT),
        settings.integer(Keys.PATIENCE),
        settings.real(Keys.BOUNDARY_CHANCE),
        memory(settings, Keys.TREE_MEMORY, 8),
        settings.flag(Keys.CHECK),
        false);
  }
}
