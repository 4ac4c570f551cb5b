package dev.canopy.internal.device;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.optimize.Appraisal;
import dev.canopy.internal.optimize.Candidate;
import dev.canopy.internal.optimize.heaps.ChainedHeaps;
import dev.canopy.internal.optimize.move.Grafting;
import dev.canopy.internal.optimize.proof.Comparison;
import dev.canopy.internal.optimize.proof.MoveProof;
import dev.canopy.internal.restructure.arithmetic.NewArithmetic;
import dev.canopy.internal.restructure.schedule.Ledger;
import dev.canopy.internal.restructure.tools.Disproof;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.save.BugReport;
import dev.canopy.internal.save.CheckpointLock;
import dev.canopy.internal.save.FileKeeper;
import dev.canopy.internal.save.NetlistCheckpoint;
import dev.canopy.internal.schedule.Cycles;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Lowering;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Goal;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/**
 * The recipe of {@code optimize}, from a finished netlist to a better one that is checked and
 * saved.
 */
public final class OptimizeDriver implements FileKeeper.Results<Candidate> {
  /** The gates that a LUT counts as, for the default effort. */
  private static final int GATES_PER_LUT = 4;

  /** Finishing is taken to last this many times as long as starting did. */
  private static final double FINISH_FACTOR = 1.1;

  /** The counted work of finding the user's names again and of the last check, for each node. */
  private static final double FINISH_WORK = 2.5e-4;

  private final DeviceNetlist given;
  private final Settings settings;
  private final Hooks hooks;
  private final Budget budget;
  private final Appraisal appraisal;
  private final Candidate start;
  private final Toolkit tools;
  private final String digest;
  private long earlierRollouts;

  /**
   * What an earlier result has given, until the search goes on from it. It may be too slow yet to
   * be the best.
   */
  private Optional<Candidate> reused = Optional.empty();

  private Ancestry ancestry;

  // Of the last save.
  private byte[] written;
  private DeviceNetlist result;

  private OptimizeDriver(DeviceNetlist given, Settings settings, Hooks hooks, long started) {
    this.given = given;
    this.settings = settings;
    this.hooks = hooks;
    budget =
        new Budget(settings, GATES_PER_LUT * given.circuit().size(), started, hooks.cancellation());
    appraisal =
        Appraisal.of(
            given,
            new Goal.Wish(
                price(settings) * given.periphery().grade().price("speed"),
                given.mayBeCore(),
                given.periphery().grade()::realism));
    start = appraisal.start();
    tools =
        Plans.tools(
            settings,
            true,
            new Judge(settings.integer(Keys.PROOF_CONFLICTS), budget::isOverdue),
            new Histogram(2));
    written = given.module().source().bytes();
    ancestry = new Ancestry(given, start, Optional.empty());
    result = given;
    digest = new Digest().add(written).hex();
  }

  /** What speed is worth, over the family's own price for it. */
  private static double price(Settings settings) {
    return settings.is(Keys.OBJECTIVE, "area")
        ? 0
        : settings.real(settings.flag(Keys.RETIME) ? Keys.RETIMED_SPEED_PRICE : Keys.SPEED_PRICE);
  }

  /**
   * Of the hooks, the listener, the cancellation, the output and the checkpoint count. {@code
   * started} is as in {@code Driver.map}.
   */
  public static OptimizeOutcome optimize(
      DeviceNetlist given, Settings settings, Hooks hooks, long started) {
    return optimize(given, Optional.empty(), settings, hooks, started);
  }

  /** The same from an earlier result for this netlist. */
  public static OptimizeOutcome optimize(
      DeviceNetlist given,
      Optional<RawModule> earlier,
      Settings settings,
      Hooks hooks,
      long started) {
    Settings resolved = settings.resolved(GATES_PER_LUT * given.circuit().size());
    SettingsCheck.checkOptimize(resolved);
    return CheckpointLock.alone(
        hooks,
        () ->
            Work.on(
                Plans.processor(resolved),
                () -> new OptimizeDriver(given, resolved, hooks, started).run(earlier)));
  }

  private OptimizeOutcome run(Optional<RawModule> earlier) {
    FileKeeper<Candidate> keeper =
        new FileKeeper<>(budget, hooks.listener(), settings, start, this);
    NetlistCheckpoint.read(digest, hooks).ifPresent(checkpoint -> resume(checkpoint, keeper));
    earlier.ifPresent(module -> goOnFrom(module, keeper));
    keeper.save();
    budget.reserve(FINISH_FACTOR * budget.elapsed());
    Ledger ledger = new Ledger();
    StopReason reason;
    try {
      reason = search(keeper, ledger);
    } catch (Disproof disproof) {
      keeper.warn(BugReport.keep(disproof, settings, hooks.output()));
      reason = StopReason.FAULT;
    }
    double effort = budget.effort();
    keeper.enter("write");
    keeper.saveFinal();
    double seconds = budget.elapsed();
    NetlistFigures after = NetlistFigures.of(result, given.frame(), keeper.best().cells());
    return new OptimizeOutcome(
        given.module().file(),
        result.module().source(),
        NetlistFigures.of(given),
        after,
        settings,
        effort,
        seconds,
        reason,
        ledger.entries(),
        verified(keeper));
  }

  private StopReason search(FileKeeper<Candidate> keeper, Ledger ledger) {
    Budget open =
        budget.without(
            budget.isCounted()
                ? Math.min(FINISH_WORK * given.circuit().size(), budget.timeLeft() / 10)
                : 0);
    SplittableRandom random = new SplittableRandom(settings.number(Keys.SEED) + earlierRollouts);
    boolean[] stalled = {false};
    if (!open.limit().isOver()) {
      if (tools.uses(Technique.ARITHMETIC) && keeper.best().equals(start)) {
        rebuild(keeper, open.part(settings.real(PlanKeys.REACH)), ledger);
      }
      // A resumed run with new arithmetic has had its turn at that.
      if (settings.isSet(Keys.FROM) && ancestry.base().module().equals(given.module())) {
        reuse(settings.text(Keys.FROM), keeper, open.part(settings.real(PlanKeys.REACH)));
      }
      keeper.guard(
          () ->
              Cycles.repeat(
                  open,
                  settings.real(PlanKeys.FIRST_CYCLE),
                  cycle -> {
                    Candidate from = reused.orElse(keeper.best());
                    stalled[0] =
                        new DeviceSearch(appraisal, settings, hooks, keeper, tools, ledger, random)
                            .run(from, from.equals(ancestry.unsearched()), cycle);
                    reused = Optional.empty();
                    return !stalled[0];
                  }));
    }
    return budget.named(
        Objects.requireNonNullElse(
            budget.limit().reason(),
            stalled[0]
                ? StopReason.STALL
                : budget.countsRollouts() ? StopReason.ROLLOUTS : StopReason.TIME));
  }

  private void rebuild(FileKeeper<Candidate> keeper, Budget allowance, Ledger ledger) {
    keeper.enter(NewArithmetic.NAME);
    double began = budget.elapsed();
    ChainedHeaps.of(appraisal, start, tools, allowance.part(0.5).limit(), allowance.limit())
        .ifPresent(
            made -> {
              ancestry = Ancestry.rebuilt(given, made);
              keeper.offer(made.candidate());
              ledger.book(
                  NewArithmetic.NAME,
                  NewArithmetic.NAME,
                  appraisal.gain(start, made.candidate()),
                  budget.elapsed() - began);
            });
  }

  /** A file that is of no use only gets a warning. */
  private void reuse(String file, FileKeeper<Candidate> keeper, Budget allowance) {
    keeper.enter("reuse");
    DeviceNetlist base = ancestry.base();
    try {
      DeviceNetlist earlier =
          DeviceNetlist.read(
              file, InputBytes.read(Path.of(file)), DeviceNetlist.Options.NONE, warning -> {});
      Grafting.of(base, earlier, tools.structures(), allowance::isOver)
          .map(appraisal::of)
          .filter(
              found ->
                  found.score() < keeper.best().score()
                      && MoveProof.admits(
                          "reuse", base.pack(base.circuit()), found.packed(), tools.judge()))
          .ifPresentOrElse(
              found -> reused = Optional.of(found),
              () ->
                  keeper.warn(
                      file + ": nothing of it improves this design, so the run starts afresh"));
      reused.ifPresent(keeper::offer);
    } catch (BadInput e) {
      keeper.warn(e.getMessage() + "; the run starts afresh");
    }
  }

  /** The run that made a checkpoint may have been allowed more than this one. */
  private void resume(NetlistCheckpoint checkpoint, FileKeeper<Candidate> keeper) {
    String file = String.valueOf(hooks.checkpoint());
    byte[] netlist = checkpoint.netlist().getBytes(UTF_8);
    RawModule module = RawModule.read(file, netlist);
    earlierRollouts = checkpoint.rollouts();
    Comparison.fault(given, module)
        .ifPresent(
            fault -> {
              throw new BadInput(
                  file,
                  0,
                  "its netlist is "
                      + fault.text()
                      + "; resume with the options that it was made with");
            });
    if (!Arrays.equals(netlist, written)) {
      goOnFrom(module, keeper);
    }
  }

  private void goOnFrom(RawModule module, FileKeeper<Candidate> keeper) {
    DeviceNetlist earlier = sibling(module);
    ancestry = ancestry.resumed(given, earlier);
    keeper.resume(appraisal.of(earlier.circuit()));
  }

  private DeviceNetlist sibling(RawModule module) {
    try {
      return given.sibling(module);
    } catch (DeviceNetlist.Mismatch e) {
      throw new IllegalStateException(e.getMessage(), e);
    }
  }

  private Optional<Verification> verified(FileKeeper<Candidate> keeper) {
    if (!settings.flag(Keys.VERIFY)) {
      return Optional.empty();
    }
    keeper.enter("verify");
    double ends =
        budget.elapsed()
            + (settings.isSet(Keys.VERIFY_TIME)
                ? settings.seconds(Keys.VERIFY_TIME)
                : Double.POSITIVE_INFINITY);
    return Optional.of(
        Comparison.of(
            given,
            result.module(),
            () -> budget.elapsed() > ends || budget.interrupt() == StopReason.CANCELLED));
  }

  @Override
  public boolean isBetter(Candidate offered, Candidate present) {
    return appraisal.isBetter(offered, present);
  }

  @Override
  public FileKeeper.Look look(Candidate candidate) {
    Circuit circuit = candidate.circuit();
    int[] levels = new int[circuit.size()];
    IntStream.range(circuit.firstGate(), circuit.size())
        .forEach(
            node ->
                levels[node] =
                    Arrays.stream(circuit.fanins(node)).map(fanin -> levels[fanin]).max().orElse(0)
                        + (circuit.isLut(node) ? 1 : 0));
    double period =
        IntStream.range(0, given.periphery().clocking().clocks().size())
            .map(clock -> Clocking.group(clock, Clocking.Kind.RATED))
            .mapToDouble(
                group ->
                    candidate.timing().softPeriod(group)
                        * appraisal.grade().realism(candidate.timing().endPeriods(group).count()))
            .max()
            .orElse(0);
    return new FileKeeper.Look(
        (int) circuit.luts().count(),
        Arrays.stream(levels).max().orElse(0),
        period == 0 ? 0 : 1e6 / period);
  }

  /** The file is read again, so the check covers the writing too. */
  @Override
  public Map<Path, FileKeeper.Content> files(Candidate best, boolean last) {
    if (!best.equals(start)) {
      // Only the last save proves more than hashing shows.
      Int2IntMap literals =
          ancestry.literals(
              best.circuit(),
              tools,
              Limit.ofRollouts(Limit.NONE).until(() -> !last || budget.isTooLate()));
      literals.keySet().retainAll(given.literals().keySet());
      byte[] bytes = Lowering.write(given, best.packed(), literals, ancestry.sums());
      RawModule module = RawModule.read(String.valueOf(hooks.output()), bytes);
      Comparison.fault(given, module)
          .ifPresent(
              fault -> {
                throw new IllegalStateException(
                    "the result was not written, since it is " + fault.text());
              });
      written = bytes;
      result = last ? sibling(module) : result;
    }
    Map<Path, FileKeeper.Content> files = new LinkedHashMap<>();
    Optional.ofNullable(hooks.output())
        .ifPresent(
            output ->
                files.put(output, file -> OutputFormat.write(file, out -> out.write(written))));
    Optional.ofNullable(hooks.checkpoint())
        .ifPresent(
            own ->
                files.put(
                    own,
                    new NetlistCheckpoint(
                            digest, earlierRollouts + budget.spent(), new String(written, UTF_8))
                        ::write));
    return files;
  }
}
