package dev.canopy.internal.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.canopy.Listener;
import dev.canopy.Progress;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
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
import dev.canopy.internal.save.FinalCheck;
import dev.canopy.internal.save.PlacementCheckpoint;
import dev.canopy.internal.schedule.Cycles;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.ice40.Ice40;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The recipe of {@code refine}, from a placed design to a checked and saved placement. */
public final class RefineDriver implements Listener {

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

  /** Writes a result. It may be called again with a better one. */
  public interface Store {
    void save(MappedDesign design, String script) throws IOException;
  }

  /** What to refine. {@code digest} tells it from any other. */
  public record Problem(Design design, Fixtures fixtures, String digest) {
    /** Refuses files that do not belong together. */
    public static Problem read(
        String file, byte[] netlist, String placedFile, byte[] placed, Device device) {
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
          new Fixtures(pair, given.mapped(), device),
          new Digest()
              .add(new String(netlist, ISO_8859_1))
              .add(new String(placed, ISO_8859_1))
              .add(device.name)
              .hex());
    }
  }

  private record Status(
      String phase,
      double seconds,
      OptionalDouble secondsLeft,
      int luts,
      int depth,
      int startLuts,
      OptionalInt lowerBound,
      long rollouts)
      implements Progress {}

  private final Design design;
  private final HardwareRules rules;
  private final Settings settings;
  private final Hooks hooks;
  private final Store store;
  private final Budget budget;
  private final Judge judge;
  private final SplittableRandom random;
  private final Placement start;
  private final String digest;
  private final long earlierRollouts;
  private Placement best;
  private @Nullable Placement saved;
  private double nextSave;

  private RefineDriver(Problem problem, Settings resolved, Hooks hooks, Store store, long started) {
    design = problem.design();
    rules = HardwareRules.of(design);
    settings = resolved;
    this.hooks = hooks;
    this.store = store;
    budget = new Budget(resolved, design.logic().gateCount(), started, hooks.cancellation());
    judge = new Judge(resolved.integer(Keys.PROOF_CONFLICTS), budget::isOverdue);
    digest = problem.digest();
    Optional<PlacementCheckpoint> resumed = PlacementCheckpoint.read(digest, hooks);
    earlierRollouts = resumed.map(PlacementCheckpoint::rollouts).orElse(0L);
    random = new SplittableRandom(resolved.number(Keys.SEED) + earlierRollouts);
    start = Placement.given(problem.fixtures());
    best = resumed.map(own -> Placement.of(problem.fixtures(), own.layout())).orElse(start);
  }

  /**
   * Of the hooks, the listener, the cancellation and the checkpoint count. {@code started} is as in
   * {@link Driver#map}.
   */
  public static RefineOutcome refine(
      String circuit, Problem problem, Settings settings, Hooks hooks, Store store, long started) {
    Settings resolved = settings.resolved(problem.design().logic().gateCount());
    return CheckpointLock.alone(
        hooks,
        () ->
            Work.on(
                Plans.processor(resolved),
                () -> run(circuit, problem, resolved, hooks, store, started)));
  }

  private static RefineOutcome run(
      String circuit, Problem problem, Settings resolved, Hooks hooks, Store store, long started) {
    RefineDriver driver =
        new RefineDriver(problem, resolved.with(Keys.STALL, "none"), hooks, store, started);
    Budget budget = driver.budget;
    budget.reserve(FINISH_FACTOR * budget.elapsed());
    driver.saveIfDue();
    if (driver.start.period() == 0) {
      hooks
          .listener()
          .warning("no path joins two flip-flops or memories, so there is no clock rate to raise");
    } else {
      try {
        driver.search();
      } catch (RuntimeException | OutOfMemoryError e) {
        driver.saveOrWarn();
        throw e;
      }
    }
    MappedDesign written = driver.save();
    return new RefineOutcome(
        circuit,
        driver.start,
        driver.best,
        written,
        budget.spent(),
        driver.settings.number(Keys.SEED),
        budget.elapsed(),
        Objects.requireNonNullElse(
            budget.limit().reason(),
            driver.start.period() == 0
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
    Placement given = best;
    annealed(
        "move",
        dice -> Optional.of(given.layout()),
        1,
        cycle.part(remaps ? MOVING_SHARE : ONLY_MOVING_SHARE));
    if (remaps && !cycle.limit().isOver()) {
      LutNetwork logic =
          Remapping.run(
              design,
              best,
              settings,
              cycle.part(REMAPPING_SHARE),
              hooks.withListener(this),
              earlierRollouts + budget.spent());
      Optional<Layout> other = best.with(logic);
      annealed("place", dice -> other, 1, cycle.part(PLACING_SHARE));
    }
    for (int left = ROUNDS; left > 0 && !cycle.limit().isOver(); left--) {
      Placement from = best;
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
    Step.JOB.spend(1);
    Thread caller = Thread.currentThread();
    Supplier<Pace> shown =
        () -> {
          Pace pace = Paces.of(part, 0, Step.PLACEMENT, threads);
          return steps -> {
            if (Thread.currentThread().equals(caller)) {
              show(phase);
            }
            return pace.done(steps);
          };
        };
    Placement from = best;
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
      best = found.score() < best.score() && found.logicCells() <= mostCells() ? found : best;
    }
    saveIfDue();
  }

  private void show(String phase) {

    hooks
        .listener()
        .progress(
            new Status(
                String.format(Locale.ROOT, "%-7s %.1f MHz", phase, best.megahertz()),
                budget.elapsed(),
                budget.expectedSeconds(),
                best.layout().luts().gateCount(),
                best.layout().luts().depth(),
                start.layout().luts().gateCount(),
                OptionalInt.empty(),
                budget.spent()));
  }

  @Override
  public void progress(Progress progress) {
    show("remap");
  }

  @Override
  public void warning(String message) {
    hooks.listener().warning(message);
  }

  private void saveIfDue() {
    if (budget.elapsed() >= nextSave && !best.equals(saved) && !budget.isOver()) {
      Work.apart(this::saveOrWarn);
    }
  }

  private void saveOrWarn() {
    try {
      save();
    } catch (UncheckedIOException e) {
      warning(e.getMessage() + "; the write will be tried again");
    }
    nextSave = budget.elapsed() + 2 * settings.seconds(Keys.SAVE_INTERVAL);
  }

  private MappedDesign save() {
    Binding binding = new Binding(best);
    FinalCheck.checkFunction(design, binding.design, settings.number(Keys.SEED));
    FinalCheck.checkLoops(
        design, binding.design, CellPaths.of(design.shell(), Plans.assumptions(settings)));
    FinalCheck.checkRules(rules, binding.design.logic());
    Path checkpoint = hooks.checkpoint();
    try {
      store.save(binding.design, binding.script());
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    } finally {
      if (checkpoint != null) {
        saveCheckpoint(checkpoint);
      }
    }
    saved = best;
    return binding.design;
  }

  private void saveCheckpoint(Path file) {
    try {
      new PlacementCheckpoint(digest, earlierRollouts + budget.spent(), best.layout()).write(file);
    } catch (IOException e) {
      throw new UncheckedIOException(
          file + ": cannot write it: " + BadInput.reason(e) + "; any earlier file is kept", e);
    }
  }
}
