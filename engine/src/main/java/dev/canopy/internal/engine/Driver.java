package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.SimpleBounds;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.PortMatching;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.restructure.tools.Disproof;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Curve;
import dev.canopy.internal.run.Devices;
import dev.canopy.internal.run.Front;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.PowerPlan;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.save.BugReport;
import dev.canopy.internal.save.Checkpoint;
import dev.canopy.internal.save.CheckpointLock;
import dev.canopy.internal.save.FrontFiles;
import dev.canopy.internal.save.Resumption;
import dev.canopy.internal.save.Saver;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.stage.BlockPlan;
import dev.canopy.internal.stage.Decomposer;
import dev.canopy.internal.stage.FrontSearch;
import dev.canopy.internal.stage.NameRecovery;
import dev.canopy.internal.stage.PowerSearch;
import dev.canopy.internal.stage.RetimeSearch;
import dev.canopy.internal.stage.Sequence;
import dev.canopy.internal.stage.Stage;
import dev.canopy.internal.stage.Stages;
import dev.canopy.internal.stage.SubjectCovers;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.power.PowerModel;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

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
    return CheckpointLock.alone(hooks, () -> run(circuit, design, library, given, hooks, started));
  }

  private static Outcome run(
      String circuit,
      Design design,
      Optional<LibrarySpec> library,
      Settings given,
      Hooks hooks,
      long started) {
    Settings checked = SettingsCheck.checked(given.resolved(), library, !hooks.choices().isEmpty());
    Optional<Block> block = Plans.block(checked);
    Settings settings = block.map(own -> SettingsCheck.forBlock(checked, own)).orElse(checked);
    if (hooks.front() != null) {
      SettingsCheck.checkFront(settings);
    }
    hooks.cluster().ifPresent(any -> SettingsCheck.checkCluster(settings));
    block.ifPresent(any -> OutputFormat.checkPackable(design.shell()));
    if (settings.flag(Keys.RETIME) && !design.shell().isFlat()) {
      throw new BadInput(
          circuit,
          0,
          "the design has several modules, and flip-flops cannot move across them; flatten it in Yosys");
    }
    design.warnings().forEach(hooks.listener()::warning);
    if (hooks.output() != null) {
      OutputFormat.of(hooks.output()).check(design.shell(), 0);
    }
    HardwareRules rules = HardwareRules.of(design);
    Target ofLuts = Plans.target(rules, library, settings);
    Optional<PowerModel> power =
        settings.is(Keys.OBJECTIVE, "power")
            ? Optional.of(PowerPlan.model(design, settings, hooks.listener()::warning))
            : Optional.empty();
    Target target =
        block
            .map(own -> Plans.target(rules, own, settings))
            .orElseGet(
                () -> power.isPresent() ? Plans.target(rules, library, power, settings) : ofLuts);
    List<Aig> variants =
        hooks.choices().stream().map(file -> variant(design, file, settings)).toList();
    Optional<Checkpoint> resumed =
        Resumption.read(design, Checkpoint.problem(settings, target), hooks);
    hooks.cluster().ifPresent(cluster -> cluster.start(hooks.listener()::warning));
    Subject subject =
        resumed
            .map(Checkpoint::subject)
            .orElseGet(
                () -> Decomposer.subject(design.logic(), settings, ofLuts, hooks.cancellation()));
    Budget budget = new Budget(settings, subject.aig().gateCount(), started, hooks.cancellation());
    RunState run =
        new RunState(
            design,
            settings,
            target,
            subject,
            budget,
            hooks,
            resumed.map(Checkpoint::rollouts).orElse(0L));

    SubjectCovers covers = new SubjectCovers(run);
    Optional<BlockPlan> blocks = target.packer().map(packer -> new BlockPlan(settings, packer));
    Cover cover =
        resumed
            .map(Checkpoint::cover)
            .or(() -> blocks.map(plan -> plan.firstCover(run)))
            .orElseGet(covers::first);
    double finishing = budget.elapsed();
    Saver saver = new Saver(run);
    Solution covered = Solution.of(cover, target, run.judge());
    Solution start =
        resumed.flatMap(checkpoint -> Resumption.best(checkpoint, run)).orElse(covered);
    Incumbent incumbent = new Incumbent(run, saver, cover, start);
    if (!settings.flag(Keys.RESTRUCTURE) && blocks.isEmpty() && !settings.flag(Keys.RETIME)) {
      checkAllowed(target, incumbent);
      if (library.isEmpty()) {
        incumbent.bound(SimpleBounds.byPins(subject.aig(), target.library().k()));
      }
    }

    boolean opened = target.isBetter(start.price(), covered.price());
    Optional<FrontFiles> front =
        Optional.ofNullable(hooks.front()).map(folder -> frontFiles(folder, run, saver));
    List<Stage> stages =
        front
            .map(
                files ->
                    List.<Stage>of(new FrontSearch(variants, files.front(), files::saveOrWarn)))
            .or(() -> blocks.map(plan -> plan.stages(variants, opened)))
            .or(() -> power.map(model -> List.of(new PowerSearch(model, variants, opened))))
            .orElseGet(
                () ->
                    settings.flag(Keys.RETIME)
                        ? List.of(new RetimeSearch(variants, opened))
                        : Stages.of(settings, covers, variants, opened).inOrder());
    StopReason reason = runStages(stages, run, incumbent, finishing);
    hooks.cluster().ifPresent(Cluster::stop);
    checkAllowed(target, incumbent);
    target.readout().shortfall(incumbent.best().price()).ifPresent(incumbent::warn);
    return finish(circuit, run, incumbent, saver, front, reason);
  }

  private static FrontFiles frontFiles(Path folder, RunState run, Saver saver) {
    Target free =
        Plans.target(run.target().rules(), run.target().spec(), Plans.unlimited(run.settings()));
    return new FrontFiles(folder, new Front(free), run, saver);
  }

  private static Aig variant(Design design, Path file, Settings settings) {
    return PortMatching.variant(
        design, read(file.toString(), InputBytes.read(file), settings), file.toString());
  }

  /**
   * {@code finishing} is when the first cover's extraction began. A failure in a stage loses no
   * result.
   */
  private static StopReason runStages(
      List<Stage> stages, RunState run, Incumbent incumbent, double finishing) {
    Budget budget = run.budget();
    StopReason reason = stages.isEmpty() ? StopReason.FINISHED : Sequence.settled(run, incumbent);
    // Retiming takes no rollouts.
    if (reason != null && !(reason == StopReason.ROLLOUTS && run.settings().flag(Keys.RETIME))) {
      return reason;
    }
    incumbent.save();
    double reserve = FINISH_SECONDS + FINISH_FACTOR * (budget.elapsed() - finishing);
    budget.reserve(reserve);
    budget.reserve(reserve + NameRecovery.seconds(run));
    try {
      reason = Sequence.run(stages, run, incumbent);
    } catch (Disproof disproof) {
      run.hooks()
          .listener()
          .warning(BugReport.keep(disproof, run.settings(), run.hooks().output()));
      return StopReason.FAULT;
    } catch (RuntimeException e) {
      incumbent.save();
      throw e;
    }
    budget.reserve(reserve);
    if (incumbent.best().retimed().isEmpty()) {
      NameRecovery.run(run, incumbent);
    }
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
              .orElseThrow());
    }
  }

  private static Map<String, Double> withFlipFlops(
      RunState run, Solution solution, Map<String, Double> figures) {
    Map<String, Double> all = new LinkedHashMap<>(figures);
    if (run.settings().flag(Keys.RETIME)) {
      all.put(
          "flipFlops",
          (double) Retimed.flipFlops(solution.retimed().map(Retimed::design).orElse(run.design())));
    }
    return all;
  }

  private static Outcome finish(
      String circuit,
      RunState run,
      Incumbent incumbent,
      Saver saver,
      Optional<FrontFiles> front,
      StopReason reason) {
    Budget budget = run.budget();
    Solution best = incumbent.best();
    incumbent.enter("write");
    List<Outcome.FrontPoint> points;
    try {
      saver.saveFinal(best, incumbent.cover());
      front.ifPresent(files -> files.front().add(best.network()));
      points = front.map(FrontFiles::save).orElse(List.of());
    } finally {
      if (budget.absorbInterrupt()) {
        Thread.currentThread().interrupt();
      }
    }
    double seconds = budget.elapsed();
    List<Curve.Point> curve = incumbent.curve();
    Optional<Verification> verification = Optional.empty();
    if (run.settings().flag(Keys.VERIFY)) {
      incumbent.enter("verify");
      verification = Optional.of(saver.verify(best));
    }
    return new Outcome(
        circuit,
        saver.checked(best),
        run.settings(),
        withFlipFlops(
            run,
            best,
            best.target(run.target()).readout().figures(saver.checked(best), best.network())),
        new Outcome.Start(
            incumbent.start().luts(),
            incumbent.start().network().depth(),
            withFlipFlops(
                run,
                incumbent.start(),
                incumbent
                    .start()
                    .target(run.target())
                    .readout()
                    .figures(incumbent.start().network()))),
        incumbent.lowerBound(),
        budget.spent(),
        run.earlierRollouts(),
        seconds,
        run.searchSeconds(),
        reason,
        curve,
        run.latency(),
        run.ledger().entries().stream()
            .sorted(Comparator.comparing(entry -> !entry.name().equals(entry.stage())))
            .map(
                entry ->
                    new Outcome.Gain(
                        entry.name(),
                        entry.stage(),
                        run.target().readout().inUsersUnits(entry.gain()),
                        entry.seconds(),
                        entry.attempts()))
            .toList(),
        run.judge().tally(),
        verification,
        points,
        run.hooks().cluster().map(cluster -> cluster.account().statement()));
  }
}
