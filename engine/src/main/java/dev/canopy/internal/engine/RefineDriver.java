package dev.canopy.internal.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.placement.Binding;
import dev.canopy.internal.placement.Correspondence;
import dev.canopy.internal.placement.Fixtures;
import dev.canopy.internal.placement.Layout;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RefineOutcome;
import dev.canopy.internal.save.CheckpointLock;
import dev.canopy.internal.save.FileKeeper;
import dev.canopy.internal.save.FinalCheck;
import dev.canopy.internal.save.PlacementCheckpoint;
import dev.canopy.internal.schedule.Cycles;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.ice40.Ice40;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The recipe of {@code refine}, from a placed design to a checked and saved placement. */
public final class RefineDriver implements FileKeeper.Results<Placement> {

  // Parts of what is left of a cycle.
  private static final double MOVING_SHARE = 0.06;
  private static final double ONLY_MOVING_SHARE = 0.8;
  private static final double REMAPPING_SHARE = 0.5;
  private static final double PLACING_SHARE = 0.4;

  private static final int ROUNDS = 10;

  /** The heat from which a reworked placement is annealed. */
  private static final double REWORK_HEAT = 0.35;

  /** The most logic cells of a result, over those of the given design. */
  private static final double MOST_CELLS = 1.02;

  /** Finishing is taken to last this many times as long as starting did. */
  private static final double FINISH_FACTOR = 0.6;

  /** What to refine. {@code digest} tells it from any other. */
  public record Problem(Design design, Fixtures fixtures, String digest) {
    /** Refuses files that do not belong together. */
    public static Problem read(
        String file,
        byte[] netlist,
        String placedFile,
        byte[] placed,
        Device device,
        DeviceNetlist.Options clocks,
        Consumer<String> warn) {
      Correspondence pair =
          new Correspondence(
              RawModule.read(file, netlist), RawModule.read(placedFile, placed), device);
      // With every LUT as a cell, the rules say of each whether it may glitch.
      Design cells = DesignReader.read(file, netlist, ReadOptions.STRICT);
      HardwareRules rules = HardwareRules.of(cells);
      Set<Integer> sensitive =
          cells.shell().sources().stream()
              .filter(rules::isSensitive)
              .map(net -> RawModule.signal(cells.shell(), net))
              .collect(Collectors.toSet());
      GivenLuts given =
          GivenLuts.read(file, netlist, true, Ice40.K, name -> pair.isFree(name, sensitive));
      return new Problem(
          given.design(),
          new Fixtures(pair, given.mapped(), device, clocks, warn),
          new Digest()
              .add(new String(netlist, ISO_8859_1))
              .add(new String(placed, ISO_8859_1))
              .add(device.name)
              .hex());
    }
  }

  private final Design design;
  private final HardwareRules rules;
  private final Settings settings;
  private final Hooks hooks;
  private final Optional<Path> script;
  private final Budget budget;
  private final Judge judge;
  private final SplittableRandom random;
  private final Placement start;
  private final String digest;
  private final long earlierRollouts;
  private final FileKeeper<Placement> keeper;

  private RefineDriver(
      Problem problem, Settings resolved, Hooks hooks, Optional<Path> script, long started) {
    design = problem.design();
    rules = HardwareRules.of(design);
    settings = resolved;
    this.hooks = hooks;
    this.script = script;
    budget = new Budget(resolved, design.logic().gateCount(), started, hooks.cancellation());
    judge = new Judge(resolved.integer(Keys.PROOF_CONFLICTS), budget::isOverdue);
    digest = problem.digest();
    Optional<PlacementCheckpoint> resumed = PlacementCheckpoint.read(digest, hooks);
    earlierRollouts = resumed.map(PlacementCheckpoint::rollouts).orElse(0L);
    random = new SplittableRandom(resolved.number(Keys.SEED) + earlierRollouts);
    start = Placement.given(problem.fixtures());
    keeper = new FileKeeper<>(budget, hooks.listener(), resolved, start, this);
    resumed.ifPresent(own -> keeper.resume(start.with(own.layout())));
  }

  /**
   * Of the hooks, the listener, the cancellation, the output and the checkpoint count. {@code
   * script} is for nextpnr. {@code started} is as in {@link Driver#map}.
   */
  public static RefineOutcome refine(
      String circuit,
      Problem problem,
      Settings settings,
      Hooks hooks,
      Optional<Path> script,
      long started) {
    Settings resolved = settings.resolved(problem.design().logic().gateCount());
    return CheckpointLock.alone(
        hooks,
        () ->
            Work.on(
                Plans.processor(resolved),
                () -> run(circuit, problem, resolved, hooks, script, started)));
  }

  private static RefineOutcome run(
      String circuit,
      Problem problem,
      Settings resolved,
      Hooks hooks,
      Optional<Path> script,
      long started) {
    RefineDriver driver =
        new RefineDriver(problem, resolved.with(Keys.STALL, "none"), hooks, script, started);
    Budget budget = driver.budget;
    budget.reserve(FINISH_FACTOR * budget.elapsed());
    driver.keeper.save();
    if (driver.start.rates().isEmpty()) {
      driver.keeper.warn(
          "no path joins two flip-flops or memories of one clock, so there is no clock rate to raise");
    } else {
      driver.keeper.guard(driver::search);
    }
    driver.keeper.saveFinal();
    return new RefineOutcome(
        circuit,
        driver.start,
        driver.keeper.best(),
        budget.spent(),
        driver.settings.number(Keys.SEED),
        budget.elapsed(),
        Objects.requireNonNullElse(
            budget.limit().reason(),
            driver.start.rates().isEmpty()
                ? StopReason.FINISHED
                : budget.countsRollouts() ? StopReason.ROLLOUTS : budget.named(StopReason.TIME)));
  }

  private void search() {
    Cycles.repeat(
        budget,
        settings.real(PlanKeys.FIRST_CYCLE),
        cycle -> {
          cycle(cycle);
          return true;
        });
  }

  private void cycle(Budget cycle) {
    boolean remaps = settings.flag(Keys.RESTRUCTURE);
    Placement given = keeper.best();
    annealed(
        "move",
        dice -> Optional.of(given.layout()),
        1,
        cycle.part(remaps ? MOVING_SHARE : ONLY_MOVING_SHARE));
    if (remaps && !cycle.limit().isOver()) {
      keeper.enter("remap");
      LutNetwork logic =
          Remapping.run(
              design,
              keeper.best(),
              settings,
              cycle.part(REMAPPING_SHARE),
              hooks.withListener(keeper),
              earlierRollouts + budget.spent());
      Optional<Layout> other = keeper.best().with(logic);
      annealed("place", dice -> other, 1, cycle.part(PLACING_SHARE));
    }
    for (int left = ROUNDS; left > 0 && !cycle.limit().isOver(); left--) {
      Placement from = keeper.best();
      annealed(
          remaps ? "rework" : "move",
          dice ->
              remaps
                  ? Optional.of(from.reworked(mostCells(), dice))
                      .filter(
                          own ->
                              judge.admits(
                                  "rework",
                                  from.layout().luts(),
                                  own.luts(),
                                  new Trail(),
                                  PathRule.NONE))
                  : Optional.of(from.layout()),
          REWORK_HEAT,
          cycle.part(1.0 / left));
    }
  }

  private int mostCells() {
    return (int) (MOST_CELLS * start.logicCells());
  }

  /** Each lane anneals a layout of its own. */
  private void annealed(
      String phase,
      Function<SplittableRandom, Optional<Layout>> layouts,
      double heat,
      Budget part) {
    int threads = Work.processor().width();
    keeper.enter(phase);
    Step.JOB.spend(1);
    Thread caller = Thread.currentThread();
    Supplier<Pace> shown =
        () -> {
          Pace pace = Paces.of(part, 0, Step.PLACEMENT, threads);
          return steps -> {
            if (Thread.currentThread().equals(caller)) {
              keeper.reportProgress();
            }
            return pace.done(steps);
          };
        };
    Placement from = keeper.best();
    List<Optional<Placement>> results =
        Lanes.map(
            Stream.generate(random::split).limit(threads).toList(),
            threads,
            dice ->
                layouts
                    .apply(dice)
                    .flatMap(layout -> from.annealed(layout, heat, shown.get(), dice)));
    for (Placement found : results.stream().flatMap(Optional::stream).toList()) {
      budget.limit().claim(found.steps());
      keeper.offer(found);
    }
    keeper.tick(() -> {});
  }

  @Override
  public boolean isBetter(Placement offered, Placement present) {
    return offered.logicCells() <= mostCells() && offered.isBetterThan(present);
  }

  @Override
  public FileKeeper.Look look(Placement placement) {
    LutNetwork luts = placement.layout().luts();
    return new FileKeeper.Look(luts.gateCount(), luts.depth(), placement.megahertz());
  }

  @Override
  public Map<Path, FileKeeper.Content> files(Placement best, boolean last) {
    Binding binding = new Binding(best);
    FinalCheck.checkFunction(design, binding.design, settings.number(Keys.SEED));
    FinalCheck.checkLoops(
        design, binding.design, CellPaths.of(design.shell(), Plans.assumptions(settings)));
    FinalCheck.checkRules(rules, binding.design.logic());
    Map<Path, FileKeeper.Content> files = new LinkedHashMap<>();
    Optional.ofNullable(hooks.output())
        .ifPresent(output -> files.put(output, file -> OutputFormat.write(binding.design, file)));
    script.ifPresent(own -> files.put(own, file -> AtomicFile.write(file, binding.script())));
    Optional.ofNullable(hooks.checkpoint())
        .ifPresent(
            own ->
                files.put(
                    own,
                    new PlacementCheckpoint(digest, earlierRollouts + budget.spent(), best.layout())
                        ::write));
    return files;
  }
}
