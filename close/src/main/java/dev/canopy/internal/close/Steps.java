package dev.canopy.internal.close;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.device.OptimizeDriver;
import dev.canopy.internal.device.OptimizeOutcome;
import dev.canopy.internal.device.PlacementSearch;
import dev.canopy.internal.device.RefineDriver;
import dev.canopy.internal.device.RefinedFiles;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.nextpnr.NextpnrCommand;
import dev.canopy.internal.nextpnr.Sdf;
import dev.canopy.internal.placement.Fixtures;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.placement.Wires;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * What a try is made of: Canopy's two searches, and the ways back into nextpnr. Each follows from
 * its arguments alone if the work is counted. Any thread may call any method.
 */
final class Steps {
  /** Here speed is what the user has come for, so it is worth so many times its usual price. */
  private static final double KEENNESS = 1.5;

  /**
   * Refining shortens the wires of critical paths to this part, but not the carry chains, which
   * then count for more.
   */
  private static final double REFINED_WIRES = 0.85;

  private static final double SHORTEST_WIRES = 0.6;

  private final NextpnrCommand command;
  private final byte[] design;
  private final Settings settings;
  private final boolean counted;
  private final Router router;
  private final Cores cores;
  private final Hooks hooks;
  private final Consumer<String> warn;

  /** The bels to which the user's scripts have tied cells in the plain run. */
  private volatile Set<String> tied = Set.of();

  /** The settings are not resolved, and their budget is ignored. */
  Steps(
      NextpnrCommand command,
      byte[] design,
      Settings settings,
      boolean counted,
      Router router,
      Cores cores,
      Cancellation stop,
      Consumer<String> warn) {
    this.command = command;
    this.design = design;
    this.settings = settings;
    this.counted = counted;
    this.router = router;
    this.cores = cores;
    this.warn = warn;
    hooks = Hooks.none().withCancellation(stop);
  }

  private boolean hasEarlyScripts() {
    return command.has("pre-pack") || command.has("pre-place");
  }

  /**
   * Learns what the user's scripts have done in the plain run. Returns false if they may have
   * changed its logic, which they might not find again in another netlist.
   */
  boolean followScripts(Aims aims, Build plain) {
    if (!hasEarlyScripts()) {
      return true;
    }
    tied = tiedBels(plain.folder());
    return unlessRefused(
            () -> placement(aims, Optional.empty(), plain.folder(), Optional.empty(), clock -> 1))
        .isPresent();
  }

  private static Set<String> tiedBels(Path folder) {
    return placed(folder).cells().values().stream()
        .filter(Fixtures::isPinnedByUser)
        .map(Fixtures::bel)
        .collect(Collectors.toSet());
  }

  private static RawModule placed(Path folder) {
    return RawModule.read("nextpnr's placement", InputBytes.read(Router.file(folder, "write")));
  }

  void warn(String message) {
    warn.accept(message);
  }

  /** Those for so many seconds on so many lanes. */
  private Settings lasting(double seconds, int lanes, long seed) {
    Settings own =
        settings
            .with(Keys.SEED, seed)
            .with(Keys.VERIFY, false)
            .with(Keys.FROM, Keys.FROM.defaultValue())
            .with(Keys.THREADS, Math.min(lanes, cores.count));
    return counted
        ? own.with(Keys.TIME, "none")
            .with(PlanKeys.LANES, lanes)
            .with(Keys.EFFORT, seconds * lanes / Budget.CORES_OF_EFFORT)
        : own.with(Keys.EFFORT, "none")
            .with(Keys.TIME, String.format(Locale.ROOT, "%.3fs", seconds));
  }

  private DeviceNetlist.Options options(Aims aims, ToDoubleFunction<String> optimism) {
    return aims.options(settings.flag(Keys.SYNCHRONOUS_PORTS), optimism);
  }

  /** The user's netlist, or one that was made of it. */
  DeviceNetlist read(Optional<byte[]> netlist, DeviceNetlist.Options options) {
    return DeviceNetlist.read(
        netlist.isEmpty() ? command.value("json").orElseThrow() : Recipe.NETLIST,
        netlist.orElse(design),
        options,
        warning -> {});
  }

  /**
   * It goes on from the latest netlist, or from what fits of the {@code other}. The wires and the
   * constraints are scaled by what routing has made of the best build.
   */
  Base optimized(Standing now, Optional<Path> other, double seconds, int lanes, long seed) {
    Aims aims = now.aims();
    Optional<Build> best = now.best();
    Optional<Base> from = now.latest();
    return cores.taking(
        Math.min(lanes, cores.count),
        () -> {
          long started = System.nanoTime();
          ToDoubleFunction<String> optimism =
              clock ->
                  best.flatMap(
                          own ->
                              own.base()
                                  .map(base -> base.estimates().get(clock))
                                  .flatMap(
                                      estimate ->
                                          aims.find(own.routed(), clock)
                                              .map(routed -> estimate / routed.achieved())))
                      .orElse(1.0);
          Settings own = lasting(seconds, lanes, seed);
          own = other.isPresent() ? own.with(Keys.FROM, other.get()) : own;
          for (Key price : List.of(Keys.SPEED_PRICE, Keys.RETIMED_SPEED_PRICE)) {
            own = own.with(price, Math.min(price.most(), KEENNESS * own.real(price)));
          }
          OptimizeOutcome outcome =
              OptimizeDriver.optimize(
                  read(Optional.empty(), options(aims, optimism).withWires(wires(now))),
                  from.map(base -> RawModule.read(Recipe.NETLIST, base.netlist().bytes())),
                  own,
                  hooks,
                  started);
          return Base.of(outcome.netlist(), outcome.after());
        });
  }

  private static double wires(Standing now) {
    return now.placement()
        .filter(any -> now.best().flatMap(Build::base).isPresent())
        .map(own -> Math.max(SHORTEST_WIRES, REFINED_WIRES * own.wireFactor()))
        .orElse(now.refines() ? REFINED_WIRES : 1);
  }

  /** That of a netlist, as a run of nextpnr has left it. Refuses one that is of another netlist. */
  private Placement placement(
      Aims aims,
      Optional<byte[]> netlist,
      Path folder,
      Optional<Wires> wires,
      ToDoubleFunction<String> optimism) {
    DeviceNetlist.Options options = options(aims, optimism);
    RawModule placed = placed(folder);
    return RefineDriver.read(
        read(netlist, options),
        options,
        placed,
        wires.orElseGet(() -> new Wires(Device.of(placed, Optional.empty()))));
  }

  /**
   * That of a build, with the delays that its routing has shown. Nothing if Canopy cannot read it.
   */
  Optional<Placement> learned(Aims aims, Build build) {
    return cores.taking(
        1,
        () ->
            unlessRefused(
                () -> {
                  Placement first =
                      placement(
                          aims,
                          build.recipe().netlist(),
                          build.folder(),
                          Optional.empty(),
                          clock -> 1);
                  Wires wires =
                      first.learned(Sdf.read(Text.read(Router.file(build.folder(), "sdf")))::delay);
                  Placement second = Placement.given(first.fixtures(), wires);

                  return aims.wantsSpeed()
                      ? second
                      : Placement.given(
                          new Fixtures(
                              first.fixtures().pair, options(aims, optimism(aims, second, build))),
                          wires);
                }));
  }

  /** For a clock's name, the estimate of a build's placement over its routed rate. */
  private static ToDoubleFunction<String> optimism(Aims aims, Placement placement, Build build) {
    return clock ->
        aims.find(build.routed(), clock)
            .map(routed -> placement.softMegahertz(clock) / routed.achieved())
            .filter(ratio -> ratio > 0)
            .orElse(1.0);
  }

  private Optional<Placement> unlessRefused(Supplier<Placement> read) {
    try {
      return Optional.of(read.get());
    } catch (BadInput e) {
      warn.accept("a placement is not refined: " + e.getMessage());
      return Optional.empty();
    }
  }

  /** nextpnr's placement of a netlist, with the delays and the aims of an earlier one. */
  Optional<Placement> placed(Standing now, Recipe recipe) {
    Aims aims = now.aims();
    Optional<Placement> earlier = now.placement();
    Router.Ended ended = router.place(recipe, now.placing());
    try {
      ToDoubleFunction<String> optimism =
          clock ->
              earlier
                  .flatMap(
                      own -> now.best().map(best -> optimism(aims, own, best).applyAsDouble(clock)))
                  .orElse(1.0);
      return ended.code().equals(OptionalInt.of(0))
          ? cores.taking(
              1,
              () ->
                  unlessRefused(
                      () ->
                          placement(
                              aims,
                              recipe.netlist(),
                              ended.folder(),
                              earlier.map(Placement::wires),
                              optimism)))
          : Optional.empty();
    } finally {
      Router.remove(ended.folder());
    }
  }

  /**
   * The recipes for a refined placement, of which each later one is for a nextpnr that does not
   * take the earlier.
   */
  List<Recipe> refined(
      Aims aims, Placement start, PlacementSearch.Plan plan, double seconds, long seed) {
    return cores.taking(
        1,
        () -> {
          // A packed design has lost its constraints, and would skip the user's first scripts.
          boolean mayReload = aims.reference().isPresent() && !hasEarlyScripts();
          Placement best =
              RefineDriver.refine(
                      mayReload ? start.unbuffered() : start,
                      plan,
                      lasting(seconds, 1, seed),
                      hooks,
                      RefineDriver.Outputs.NONE,
                      System.nanoTime())
                  .best();
          RefinedFiles files = RefinedFiles.of(best);
          byte[] netlist = files.netlist().source().bytes();
          Recipe script =
              new Recipe(Map.of(Recipe.NETLIST, netlist, Recipe.SCRIPT, files.script()), Map.of());
          if (!mayReload) {
            return List.of(script);
          }
          Recipe packed =
              new Recipe(
                  Map.of(
                      Recipe.NETLIST,
                      netlist,
                      Recipe.PACKED,
                      files.packed(),
                      Recipe.clocks(command.dialect),
                      clocks(aims, best)),
                  Map.of());
          return best.fixtures().fabric.reloadsExactly()
              ? List.of(packed, script)
              : List.of(script, packed);
        });
  }

  /** Those of nextpnr's {@code --freq} stay with that option. */
  private byte[] clocks(Aims aims, Placement placement) {
    double usual = command.value("freq").map(Double::parseDouble).orElse(0.0);
    Map<String, Double> wanted = aims.constraints();
    Map<String, Double> nets = new HashMap<>();
    placement
        .fixtures()
        .pair
        .placed
        .wires()
        .forEach(
            wire ->
                Optional.ofNullable(wanted.get(placement.device().family.netName(wire.name())))
                    .filter(rate -> Math.abs(rate - usual) > 1e-7 * rate)
                    .ifPresent(rate -> nets.put(wire.name(), rate)));
    return command.dialect.clocks(nets).getBytes(UTF_8);
  }

  /**
   * The first of some recipes that nextpnr routes under the user's constraints. After one that
   * hangs, no other is tried.
   */
  Optional<Build> routed(
      Aims aims, List<Recipe> recipes, Optional<Base> base, double expectedSeconds) {
    for (Recipe recipe : recipes) {
      Router.Ended ended = router.route(recipe, expectedSeconds);
      Optional<Build> build =
          ended
              .routed()
              .filter(aims::isComparable)
              .filter(any -> tied.isEmpty() || tiedBels(ended.folder()).containsAll(tied))
              .map(routed -> new Build(recipe, routed, ended.folder(), base));
      if (build.isPresent()) {
        return build;
      }
      Router.remove(ended.folder());
      if (ended.code().isEmpty()) {
        if (!hooks.cancellation().isCancelled()) {
          warn.accept("a run of nextpnr hung, and was stopped");
        }
        break;
      }
    }
    return Optional.empty();
  }
}
