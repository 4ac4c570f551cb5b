package dev.canopy.internal.engine;

import dev.canopy.internal.checkpoint.Checkpoint;
import dev.canopy.internal.checkpoint.CheckpointFile;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.SimpleBounds;
import dev.canopy.internal.library.Fabric;
import dev.canopy.internal.library.LibraryGoal;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.restructure.Disproof;
import dev.canopy.internal.restructure.Tools;
import dev.canopy.internal.search.StopReason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The recipe of one run, from a design to a checked and saved result. */
public final class MappingRun {
  /**
   * Finishing takes about as long as the first extraction and save did; this is the margin on that.
   */
  private static final double FINISH_FACTOR = 1.3;

  private static final double FINISH_SECONDS = 0.05;

  /**
   * The most of the budget, and the expected time, for finding the user's nets after restructuring.
   */
  private static final double NAMING_SHARE = 0.05;

  private static final double NAMING_SECONDS_PER_GATE = 4e-5;

  private MappingRun() {}

  /** Reads a design as the settings say. */
  public static Design read(String file, byte[] bytes, Settings settings) {
    Design design =
        DesignReader.read(file, bytes, new ReadOptions(settings.flag(Keys.TIE_UNDRIVEN)));
    if (!settings.isSet(Keys.LATCH_CLOCK)) {
      return design;
    }
    String clock = settings.text(Keys.LATCH_CLOCK);
    if (!Names.word(clock).equals(clock)) {
      throw new BadInput(
          "the latch clock " + BadInput.quote(clock) + " must be one word without '#'");
    }
    return design.withLatchClock(clock);
  }

  /** {@code started} is the {@link System#nanoTime} from which the time limit counts. */
  public static Outcome map(
      String circuit, Design design, Settings given, Hooks hooks, long started) {
    Optional<Fabric> fabric = Fabric.of(given);
    Settings settings = Compatibility.checked(given.resolved(), fabric, hooks);
    design.warnings().forEach(hooks.listener()::warning);
    if (hooks.output() != null) {
      OutputFormat.of(hooks.output()).check(design.shell(), 0);
    }
    Goal goal =
        new Goal(
            settings,
            fabric.map(library -> new LibraryGoal(library, design.shell(), settings)).orElse(null));
    List<Aig> variants =
        hooks.choices().stream()
            .map(
                file ->
                    PortMatching.variant(
                        design,
                        read(file.toString(), InputBytes.read(file), settings),
                        file.toString()))
            .toList();
    Checkpoint resumed = resume(design, Checkpoint.problem(settings, fabric), hooks);
    long earlierRollouts = resumed == null ? 0 : resumed.rollouts();
    Subject subject =
        resumed != null
            ? resumed.subject()
            : Decomposer.subject(design.logic(), settings, goal, hooks.cancellation());
    Aig aig = subject.aig();
    Budget budget = new Budget(settings, aig.gateCount(), started, hooks.cancellation());
    RunContext run =
        new RunContext(
            settings,
            goal,
            budget,
            Plans.cellPaths(design.shell(), settings),
            hooks.tactics(),
            earlierRollouts);
    DepthLabels labels = DepthLabels.of(aig, settings.integer(Keys.K));
    int depthLimit = goal.depthLimit(labels.depth(aig));
    LibrarySearch library =
        goal.library()
            .map(
                costs ->
                    new LibrarySearch(costs, aig, run, resumed == null ? null : resumed.cover()))
            .orElse(null);
    Cover cover =
        library != null
            ? library.start()
            : resumed != null ? resumed.cover() : FirstCover.of(aig, labels, depthLimit, settings);

    double finishing = budget.elapsed();
    Saver saver = new Saver(design, subject, run, hooks, earlierRollouts);
    Incumbent incumbent =
        new Incumbent(
            run,
            hooks.listener(),
            saver,
            cover,
            resumed != null && isFreeOfLoops(resumed, design, run, hooks)
                ? resumed.best()
                : Mapping.of(cover, run.judge()));
    if (!settings.flag(Keys.RESTRUCTURE) && library == null) {
      incumbent.bound(SimpleBounds.byPins(aig, labels.k()));
    }
    if (!settings.flag(Keys.RESTRUCTURE)) {
      checkAllowed(goal, incumbent);
    }
    StopReason reason = settled(run, incumbent);
    if (reason == null) {
      incumbent.save();
      budget.reserve(FINISH_SECONDS + FINISH_FACTOR * (budget.elapsed() - finishing));
      StructuralSearch structural = new StructuralSearch(run, incumbent, labels, depthLimit);
      try {
        if (library != null) {
          reason = library.run(run, incumbent);
        } else if (settings.is(Keys.ALGORITHM, "exact")) {
          reason = ExactSearch.run(run, incumbent, structural, labels, depthLimit);
        } else {
          reason =
              settings.flag(Keys.RESTRUCTURE)
                  ? restructure(run, incumbent, structural, design, variants, earlierRollouts > 0)
                  : structural.run(1);
        }
      } catch (Disproof disproof) {
        hooks.listener().warning(BugReport.keep(disproof, settings, hooks.output()));
        reason = StopReason.FAULT;
      } catch (RuntimeException e) {
        incumbent.save();
        throw e;
      }
    }
    checkAllowed(goal, incumbent);

    incumbent.enter("write");
    try {
      saver.saveFinal(incumbent.best(), incumbent.cover(), budget.spent());
    } finally {
      if (budget.absorbInterrupt()) {
        Thread.currentThread().interrupt();
      }
    }
    double seconds = budget.elapsed();
    List<Curve.Point> curve = incumbent.curve();
    return new Outcome(
        circuit,
        saver.checked(incumbent.best()),
        settings,
        goal.library()
            .map(costs -> costs.fabric().figures(costs.price(incumbent.best().network())))
            .orElse(Map.of()),
        incumbent.startLuts(),
        incumbent.lowerBound(),
        budget.spent(),
        earlierRollouts,
        seconds,
        run.searchSeconds(),
        reason,
        curve,
        run.latency(),
        run.judge().tally(),
        settings.flag(Keys.VERIFY) ? Optional.of(verify(incumbent, saver)) : Optional.empty());
  }

  private static Verification verify(Incumbent incumbent, Saver saver) {
    incumbent.enter("verify");
    return saver.verify(incumbent.best());
  }

  /**
   * A checkpoint may come from a run that knew less of the cells. Its cover never has a new loop.
   */
  private static boolean isFreeOfLoops(
      Checkpoint resumed, Design design, RunContext run, Hooks hooks) {
    List<String> loop =
        Loops.findNew(
            Loops.Original.withSamePorts(design.logic()),
            design.shell(),
            resumed.best().network(),
            run.paths(),
            gate -> null);
    if (!loop.isEmpty()) {
      hooks
          .listener()
          .warning(
              "the checkpoint's netlist has a loop through "
                  + Verification.nets(loop)
                  + ", so the run goes on from its last cover of the given logic");
    }
    return loop.isEmpty();
  }

  private static void checkAllowed(Goal goal, Incumbent incumbent) {
    goal.objection(incumbent.best())
        .ifPresent(
            cause -> {
              throw new BadInput(cause);
            });
  }

  private static StopReason restructure(
      RunContext run,
      Incumbent incumbent,
      StructuralSearch structural,
      Design design,
      List<Aig> variants,
      boolean resumed) {
    Budget budget = run.budget();
    Aig subject = incumbent.cover().aig();
    double reserve = budget.reserve();
    boolean named = design.nets().size() > design.shell().sinks().size();
    double naming =
        named
            ? Math.min(
                NAMING_SHARE * budget.workSecondsLeft(),
                NAMING_SECONDS_PER_GATE * subject.gateCount())
            : 0;
    budget.reserve(reserve + Math.max(0, naming));
    // A network that has already been restructured has left the subject graph's covers behind.
    boolean opened =
        resumed && incumbent.best().luts() < Mapping.of(incumbent.cover(), run.judge()).luts();
    if (!opened) {
      structural.run(run.settings().real(Keys.STRUCTURAL_SHARE));
    }
    Tools tools = Plans.tools(run.settings(), run.searchOptions());
    StopReason reason =
        run.meetsTarget(incumbent.best())
            ? StopReason.TARGET
            : new Restructuring(run, incumbent, tools).run(subject, variants, opened);
    budget.reserve(reserve);
    if (named && incumbent.best().literals().isEmpty() && !budget.isOver()) {
      incumbent.rename(NameRecovery.recover(subject, incumbent.best(), tools, budget::isOver));
    }
    return reason;
  }

  private static @Nullable Checkpoint resume(
      Design design, Map<String, String> problem, Hooks hooks) {
    Path file = hooks.checkpoint();
    if (file == null || !Files.exists(file)) {
      return null;
    }
    if (!hooks.resume()) {
      throw new BadInput(
          file.toString(),
          0,
          "this file exists; pass --resume to go on from it, or remove it to start again");
    }
    Checkpoint checkpoint = CheckpointFile.read(file);
    checkpoint.checkBelongsTo(file, design, problem);
    return checkpoint;
  }

  /** Why there is nothing to search for, or null. */
  private static @Nullable StopReason settled(RunContext run, Incumbent incumbent) {
    if (!Compatibility.takesBudget(run.settings())) {
      return StopReason.FINISHED;
    }
    StopReason exhausted = run.budget().exhausted();
    if (exhausted != null) {
      return exhausted;
    }
    if (incumbent.cover().luts() <= incumbent.graphBound()) {
      return StopReason.OPTIMAL;
    }
    return run.meetsTarget(incumbent.best()) ? StopReason.TARGET : null;
  }
}
