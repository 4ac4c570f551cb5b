package dev.canopy.internal.device;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.placement.Correspondence;
import dev.canopy.internal.placement.Fixtures;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.placement.Wires;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.save.CheckpointLock;
import dev.canopy.internal.save.FileKeeper;
import dev.canopy.internal.save.PlacementCheckpoint;
import dev.canopy.internal.schedule.Cycles;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;

/** The recipe of {@code refine}, from a placed design to a checked and saved placement. */
public final class RefineDriver implements FileKeeper.Results<Placement> {
  /** The gates that a LUT counts as, for the default effort. */
  private static final int GATES_PER_LUT = 4;

  /** Finishing is taken to last this many times as long as starting did. */
  private static final double FINISH_FACTOR = 0.6;

  /** Where to write each form of the result. */
  public record Outputs(Optional<Path> netlist, Optional<Path> script, Optional<Path> packed) {
    public static final Outputs NONE =
        new Outputs(Optional.empty(), Optional.empty(), Optional.empty());
  }

  private final Placement start;
  private final PlacementSearch.Plan plan;
  private final Settings settings;
  private final Hooks hooks;
  private final Outputs outputs;
  private final Budget budget;
  private final String digest;
  private long earlierRollouts;

  private RefineDriver(
      Placement start,
      PlacementSearch.Plan plan,
      Settings resolved,
      Hooks hooks,
      Outputs outputs,
      long started) {
    this.start = start;
    this.plan = plan;
    settings = resolved;
    this.hooks = hooks;
    this.outputs = outputs;
    budget = new Budget(resolved, gates(start), started, hooks.cancellation());
    Correspondence pair = start.fixtures().pair;
    digest =
        new Digest()
            .add(pair.given.module().source().bytes())
            .add(pair.placed.source().bytes())
            .add(start.device().name)
            .hex();
  }

  private static int gates(Placement placement) {
    return GATES_PER_LUT * placement.cells();
  }

  /** nextpnr's placement of a netlist. Refuses files that do not belong together. */
  public static Placement read(
      DeviceNetlist given, DeviceNetlist.Options options, RawModule placed, Wires wires) {
    return Placement.given(
        new Fixtures(new Correspondence(given, placed, wires.device()), options), wires);
  }

  /**
   * Of the hooks, the listener, the cancellation and the checkpoint count. {@code started} is as in
   * {@code Driver.map}.
   */
  public static RefineOutcome refine(
      Placement start,
      PlacementSearch.Plan plan,
      Settings settings,
      Hooks hooks,
      Outputs outputs,
      long started) {
    Settings resolved = settings.resolved(gates(start)).with(Keys.STALL, "none");
    return CheckpointLock.alone(
        hooks,
        () ->
            Work.on(
                Plans.processor(resolved),
                () -> new RefineDriver(start, plan, resolved, hooks, outputs, started).run()));
  }

  private RefineOutcome run() {
    FileKeeper<Placement> keeper =
        new FileKeeper<>(budget, hooks.listener(), settings, start, this);
    PlacementCheckpoint.read(digest, hooks)
        .ifPresent(
            checkpoint -> {
              earlierRollouts = checkpoint.rollouts();
              keeper.resume(start.with(checkpoint.layout()));
            });
    keeper.save();
    budget.reserve(FINISH_FACTOR * budget.elapsed());
    if (start.rates().isEmpty()) {
      keeper.warn(
          "no path joins two flip-flops or memories of one clock, so there is no clock rate to raise");
    } else {
      PlacementSearch search =
          new PlacementSearch(
              plan,
              settings,
              hooks,
              keeper,
              new Judge(settings.integer(Keys.PROOF_CONFLICTS), budget::isOverdue),
              new SplittableRandom(settings.number(Keys.SEED) + earlierRollouts));
      keeper.guard(
          () ->
              Cycles.repeat(
                  budget,
                  settings.real(PlanKeys.FIRST_CYCLE),
                  cycle -> {
                    search.run(cycle);
                    return true;
                  }));
    }
    keeper.saveFinal();
    return new RefineOutcome(
        start,
        keeper.best(),
        budget.spent(),
        settings.number(Keys.SEED),
        budget.elapsed(),
        Objects.requireNonNullElse(
            budget.limit().reason(),
            start.rates().isEmpty()
                ? StopReason.FINISHED
                : budget.countsRollouts() ? StopReason.ROLLOUTS : budget.named(StopReason.TIME)));
  }

  @Override
  public boolean isBetter(Placement offered, Placement present) {
    return offered.cells() <= Math.max(plan.mostCells(), present.cells())
        && offered.isBetterThan(present);
  }

  @Override
  public FileKeeper.Look look(Placement placement) {
    return new FileKeeper.Look(
        placement.layout().luts().size(), placement.layout().depth(), placement.megahertz());
  }

  @Override
  public Map<Path, FileKeeper.Content> files(Placement best, boolean last) {
    Map<Path, FileKeeper.Content> files = new LinkedHashMap<>();
    BiConsumer<Path, byte[]> put =
        (path, bytes) -> files.put(path, file -> OutputFormat.write(file, out -> out.write(bytes)));
    if (!outputs.equals(Outputs.NONE)) {
      RefinedFiles refined = RefinedFiles.of(best);
      outputs.netlist().ifPresent(path -> put.accept(path, refined.netlist().source().bytes()));
      outputs.script().ifPresent(path -> put.accept(path, refined.script()));
      outputs.packed().ifPresent(path -> put.accept(path, refined.packed()));
    }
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
