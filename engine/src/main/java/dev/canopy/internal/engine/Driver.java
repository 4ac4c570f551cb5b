package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.cost.Costings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.SimpleBounds;
import dev.canopy.internal.kind.FrontSearch;
import dev.canopy.internal.kind.Kinds;
import dev.canopy.internal.kind.Reusing;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.PortMatching;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.restructure.tools.Disproof;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Costing;
import dev.canopy.internal.run.Devices;
import dev.canopy.internal.run.Front;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.run.Targets;
import dev.canopy.internal.save.BugReport;
import dev.canopy.internal.save.Checkpoint;
import dev.canopy.internal.save.CheckpointLock;
import dev.canopy.internal.save.FrontFiles;
import dev.canopy.internal.save.ProofFolder;
import dev.canopy.internal.save.Resumption;
import dev.canopy.internal.save.Saver;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.subject.Decomposer;
import dev.canopy.internal.subject.NameRecovery;
import dev.canopy.internal.subject.SubjectCovers;
import dev.canopy.internal.targets.Cost;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Target;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** The recipe of one run, from a design to a checked and saved result. */
public final class Driver {
  /**
   * Finishing takes about as long as the first extraction and save did; this is the margin on that.
   */
  private static final double FINISH_FACTOR = 1.3;

  private static final double FINISH_SECONDS = 0.05;

  private Driver() {}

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
    Devices.hint(design, given).ifPresent(hooks.listener()::warning);
    return map(
        circuit,
        design,
        Devices.library(design, given).or(() -> Plans.library(given)),
        given,
        hooks,
        started);
  }

  /** The same under a library that the caller has, in the place of any that the settings name. */
  public static Outcome map(
      String circuit,
      Design design,
      Optional<LibrarySpec> library,
      Settings given,
      Hooks hooks,
      long started) {
    Settings resolved =
        (hooks.cluster().isPresent() ? SettingsCheck.forCluster(given) : given)
            .resolved(design.logic().gateCount());
    return CheckpointLock.alone(
        hooks,
        () ->
            Work.on(
                Plans.processor(resolved),
                () ->
                    run(
                        circuit,
                        design,
                        targets(circuit, design, library, resolved, hooks),
                        hooks,
                        started)));
  }

  private static Outcome run(
      String circuit, Design design, Targets targets, Hooks hooks, long started) {
    Settings settings = targets.settings();
    Target target = targets.of(design);
    List<Aig> variants =
        hooks.choices().stream().map(file -> variant(design, file, settings)).toList();
    Optional<Checkpoint> resumed =
        Resumption.read(design, Checkpoint.problem(settings, target), hooks);
    hooks.cluster().ifPresent(cluster -> cluster.start(hooks.listener()::warning));

    Subject subject =
        resumed.map(Checkpoint::subject).orElseGet(() -> subject(targets, target, hooks));
    Budget budget = new Budget(settings, subject.aig().gateCount(), started, hooks.cancellation());
    RunState run =
        new RunState(
            targets, target, subject, budget, hooks, resumed.map(Checkpoint::rollouts).orElse(0L));
    SubjectCovers covers = SubjectCovers.of(run);
    Cover cover = resumed.map(Checkpoint::cover).orElseGet(covers::first);

    double extracting = budget.elapsed();
    Saver saver = new Saver(run);
    Solution covered = Solution.of(cover, target, run.judge());
    Solution start =
        resumed.flatMap(checkpoint -> Resumption.best(checkpoint, run)).orElse(covered);
    Incumbent incumbent = new Incumbent(run, saver, cover, start);
    boundGraph(run, incumbent);

    Optional<FrontFiles> front =
        Optional.ofNullable(hooks.front())
            .map(folder -> new FrontFiles(folder, new Front(target), run, saver));
    List<Kind> kinds =
        front
            .map(files -> List.<Kind>of(new FrontSearch(files.front(), files::saveOrWarn)))
            .orElseGet(() -> Kinds.of(run));
    Groundwork groundwork =
        Groundwork.of(variants, !target.isBetter(start.price(), covered.price()));
    StopReason reason =
        kinds.isEmpty()
            ? StopReason.FINISHED
            : search(new Search(run, incumbent, groundwork, covers), kinds, extracting);
    hooks.cluster().ifPresent(Cluster::stop);

    checkAllowed(target, incumbent);
    target.readout().shortfall(incumbent.best().price()).ifPresent(incumbent::warn);
    return new Finish(run, incumbent, saver, front).outcome(circuit, budget.named(reason));
  }

  /** Refuses what cannot be done, before any work. */
  private static Targets targets(
      String circuit,
      Design design,
      Optional<LibrarySpec> library,
      Settings resolved,
      Hooks hooks) {
    Settings checked = SettingsCheck.checked(resolved, library, !hooks.choices().isEmpty());
    Costing costing = Costings.of(design, checked, hooks.listener()::warning);
    Settings settings = costing.completed(checked);
    if (hooks.front() != null) {
      SettingsCheck.checkFront(settings);
    }
    hooks.cluster().ifPresent(any -> SettingsCheck.checkCluster(settings));
    if (settings.flag(Keys.RETIME) && !design.shell().isFlat()) {
      throw new BadInput(
          circuit,
          0,
          "the design has several modules, and flip-flops cannot move across them; flatten it in Yosys");
    }
    if (settings.flag(Keys.RETIME)) {
      library.ifPresent(own -> own.checkTimesAreOfPorts(design.shell()));
    }
    if (settings.isSet(Keys.PROOF)) {
      ProofFolder.prepare(
          Path.of(settings.text(Keys.PROOF)),
          Stream.of(hooks.output(), hooks.checkpoint()).filter(Objects::nonNull));
    }
    design.warnings().forEach(hooks.listener()::warning);
    if (hooks.output() != null) {
      OutputFormat.of(hooks.output()).check(design.shell(), 0);
    }
    return new Targets(settings, library, costing);
  }

  private static Aig variant(Design design, Path file, Settings settings) {
    return PortMatching.variant(
        design, read(file.toString(), InputBytes.read(file), settings), file.toString());
  }

  private static Subject subject(Targets targets, Target target, Hooks hooks) {
    Target ofLuts =
        target.cost().equals(Cost.AREA)
            ? target
            : target.with(targets.library(), Cost.AREA, target.objective());
    return Decomposer.subject(
        target.rules().design().logic(), targets.settings(), ofLuts, hooks.cancellation());
  }

  /**
   * Where the result is a cover of the subject graph, the first shows whether a limit can be met,
   * and bounds apply.
   */
  private static void boundGraph(RunState run, Incumbent incumbent) {
    Target target = run.target();
    if (!run.settings().flag(Keys.RESTRUCTURE)
        && !run.settings().flag(Keys.RETIME)
        && target.cost().equals(Cost.AREA)) {
      checkAllowed(target, incumbent);
      if (target.spec().isEmpty()) {
        incumbent.bound(SimpleBounds.byPins(run.subject().aig(), target.library().k()));
      }
    }
  }

  /** {@code extracting} is when the first cover's extraction began. A failure loses no result. */
  private static StopReason search(Search search, List<Kind> kinds, double extracting) {
    RunState run = search.run();
    Budget budget = run.budget();
    StopReason reason = search.settled(budget);
    // Retiming takes no rollouts.
    if (reason != null && !(reason == StopReason.ROLLOUTS && run.settings().flag(Keys.RETIME))) {
      return reason;
    }
    search.result().save();
    budget.reserve(FINISH_SECONDS + FINISH_FACTOR * (budget.elapsed() - extracting));
    try {
      Reusing.open(search, budget);
      reason = search.run(kinds, budget.without(NameRecovery.seconds(run)));
    } catch (Disproof disproof) {
      run.hooks()
          .listener()
          .warning(BugReport.keep(disproof, run.settings(), run.hooks().output()));
      return StopReason.FAULT;
    } catch (RuntimeException | OutOfMemoryError e) {
      search.result().save();
      throw e;
    }
    NameRecovery.run(run, search.result());
    return reason;
  }

  private static void checkAllowed(Target target, Incumbent incumbent) {
    if (!incumbent.best().price().isAllowed()) {
      throw new BadInput(
          incumbent
                  .best()
                  .target(target)
                  .readout()
                  .objection(incumbent.best().network())
                  .orElseThrow()
              + (Double.isFinite(target.objective().limit())
                  ? "; --period keeps the fastest netlist in such a case"
                  : ""));
    }
  }
}
