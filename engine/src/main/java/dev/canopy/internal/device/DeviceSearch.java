package dev.canopy.internal.device;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.optimize.Appraisal;
import dev.canopy.internal.optimize.Candidate;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Trials;
import dev.canopy.internal.optimize.move.Cleaning;
import dev.canopy.internal.optimize.move.Moves;
import dev.canopy.internal.optimize.proof.MoveProof;
import dev.canopy.internal.optimize.remap.LogicProblem;
import dev.canopy.internal.optimize.remap.Remapper;
import dev.canopy.internal.restructure.schedule.Ledger;
import dev.canopy.internal.restructure.schedule.PlanTree;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.save.FileKeeper;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Target;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One cycle of {@code optimize}. A short opening settles the structure that the logic is first
 * searched on. Then UCT chooses among the moves, the search over the logic and its mapping by
 * price, and the moves that others cannot look into close the cycle. For one thread.
 */
final class DeviceSearch {
  private static final List<String> ROOT = List.of("work");

  /**
   * The per cent of area that one per cent of a clock's speed must be worth before a search works
   * for it.
   */
  private static final double LEAST_PRICE = 0.05;

  /** The times the price at which each lane maps the critical logic. */
  private static final double[] KEENNESS = {3, 1};

  private static final int MOST_POLISHES = 3;

  private static final int OPENING_ROUNDS = 2;

  /**
   * After a search that lost more time than its area was worth, the next gives this part of the
   * slack away.
   */
  private static final double CAUTION = 0.2;

  /** The most inputs of a LUT in the search over the logic, where the family has such LUTs. */
  private static final int SEARCHED_INPUTS = 6;

  /** A search that may stall ends after so many jobs on the logic without a gain. */
  private static final int MOST_IDLE = 3;

  /** One arm of the tree. */
  private record Arm(String name, double prior, Consumer<Budget> work) {}

  private final Appraisal appraisal;
  private final Settings settings;
  private final Hooks hooks;
  private final FileKeeper<Candidate> keeper;
  private final Toolkit tools;
  private final Ledger ledger;
  private final SplittableRandom random;
  private final Trials trials;
  private final List<Move> moves;

  /** The arms that have gained nothing since the logic last changed. */
  private final Set<String> spent = new HashSet<>();

  private Candidate present;
  private int idle;

  DeviceSearch(
      Appraisal appraisal,
      Settings settings,
      Hooks hooks,
      FileKeeper<Candidate> keeper,
      Toolkit tools,
      Ledger ledger,
      SplittableRandom random) {
    this.appraisal = appraisal;
    this.settings = settings;
    this.hooks = hooks.withListener(keeper);
    this.keeper = keeper;
    this.tools = tools;
    this.ledger = ledger;
    this.random = random;
    trials = new Trials(tools, random.split(), settings.flag(Keys.SYNCHRONOUS_PORTS));
    moves = Moves.ofStructure(settings.flag(Keys.RETIME));
    present = keeper.best();
  }

  /** Returns whether it stalled. {@code unsearched} says that no search has led to the circuit. */
  boolean run(Candidate from, boolean unsearched, Budget cycle) {
    present = from;
    Budget open = cycle.part(1 - settings.real(PlanKeys.LAST_MOVES));
    boolean fresh = present.circuit().definitions().isEmpty() && unsearched;
    booked("clean", () -> clean(fresh, open));
    booked("polish", () -> polish(open.part(settings.real(PlanKeys.FIRST_MOVES) / 2)));
    for (int round = 0; round < OPENING_ROUNDS; round++) {
      boolean first = fresh && round == 0;
      tryAll(
          moves,
          open.part(settings.real(PlanKeys.FIRST_MOVES)),
          (first ? appraisal.roomier() : appraisal).keener(settings.real(PlanKeys.FIRST_KEENNESS)));
      booked(
          "speed", () -> searchLogic(true, first, open.part(settings.real(PlanKeys.FIRST_LOGIC))));
      trials.forget();
    }
    choose(open);
    for (int round = 2; round > 0; round--) {
      Budget part = cycle.part(1.0 / round);
      tryAll(Moves.closing(), part.part(0.6), appraisal);
      booked("polish", () -> polish(part));
    }
    return idle >= MOST_IDLE && cycle.stall() != Limit.NONE;
  }

  private void booked(String name, Runnable work) {
    keeper.enter(name);
    Candidate before = present;
    long began = System.nanoTime();
    work.run();
    ledger.book(
        name, name, appraisal.gain(before, present), (double) (System.nanoTime() - began) / 1e9);
    offer(present);
  }

  private void offer(Candidate found) {
    keeper.offer(appraisal.of(found));
    keeper.tick(() -> {});
  }

  private void clean(boolean merges, Budget budget) {
    step(
        Cleaning.loosened(
            present.circuit(), appraisal.given().family().library(appraisal.grade()).k()));
    for (boolean goesOn = merges; goesOn && !budget.limit().isOver(); ) {
      goesOn =
          Cleaning.merged(present.circuit(), tools, budget.limit()).filter(this::step).isPresent();
    }
  }

  /** Goes on from a circuit if it is proved, whatever its score. */
  private boolean step(Circuit next) {
    Candidate found = appraisal.of(next);
    boolean proved = MoveProof.admits("clean", present.packed(), found.packed(), tools.judge());
    present = proved ? found : present;
    return proved;
  }

  /** Each gets an equal part of what the earlier ones have left. */
  private void tryAll(List<Move> some, Budget budget, Appraisal by) {
    for (int i = 0; i < some.size(); i++) {
      Move move = some.get(i);
      Budget part = budget.part(Math.min(1, 1.5 / (some.size() - i)));
      booked(move.name(), () -> tryMove(move, part, by));
    }
  }

  private void tryMove(Move move, Budget budget, Appraisal by) {
    if (!budget.limit().isOver()) {
      present = appraisal.of(trials.run(move, by, by.of(present), budget.limit(), this::offer));
    }
  }

  private void choose(Budget budget) {
    double size = settings.real(PlanKeys.LATER_LOGIC) * budget.timeLeft();
    List<Arm> arms = new ArrayList<>();
    moves.forEach(
        move ->
            arms.add(
                new Arm(move.name(), 2, part -> tryMove(move, part.lasting(size / 4), appraisal))));
    arms.add(
        new Arm(
            "area",
            1,
            part ->
                searchLogic(
                    false,
                    false,
                    part.lasting(part.timeLeft() < 1.5 * size ? part.timeLeft() : size))));
    arms.add(new Arm("speed", 0.5, part -> searchLogic(true, false, part.lasting(size))));
    PlanTree tree =
        new PlanTree(settings.is(Keys.POLICY, "uniform"), settings.real(Keys.TACTIC_EXPLORATION));
    while (!budget.limit().isOver() && (idle < MOST_IDLE || budget.stall() == Limit.NONE)) {
      PlanTree.Choice choice =
          tree.choose(
                  ROOT,
                  arms.stream()
                      .mapToDouble(arm -> spent.contains(arm.name()) ? 0 : arm.prior())
                      .toArray(),
                  false,
                  random)
              .orElseThrow();
      Arm arm = arms.get(choice.child);
      Candidate before = present;
      double began = budget.used();
      Step.JOB.spend(1);
      budget.limit().claim(1);
      booked(arm.name(), () -> arm.work().accept(budget));
      double gain = (before.score() - present.score()) * appraisal.cellsPerScore(before);
      tree.settle(choice, Math.max(0, gain), budget.used() - began + 1e-9);
      if (choice.child < moves.size() && gain <= 0) {
        spent.add(arm.name());
      }
    }
  }

  /** One clock by the price of its speed, if any is worth it. */
  private OptionalInt clockToSpeedUp() {
    double[] prices = appraisal.goal().speedPrices(present.timing());
    double[] sums = Arrays.stream(prices).map(price -> price < LEAST_PRICE ? 0 : price).toArray();
    Arrays.parallelPrefix(sums, Double::sum);
    double drawn = random.nextDouble() * sums[sums.length - 1];
    return IntStream.range(0, sums.length).filter(clock -> sums[clock] > drawn).findFirst();
  }

  private void searchLogic(boolean forSpeed, boolean fresh, Budget budget) {
    if (budget.limit().isOver()) {
      return;
    }
    Candidate before = present;
    LogicProblem problem = new LogicProblem(appraisal, before, SEARCHED_INPUTS);
    Target target =
        problem.target(
            forSpeed && !settings.is(Keys.OBJECTIVE, "area")
                ? clockToSpeedUp()
                : OptionalInt.empty(),
            StrictMath.pow(CAUTION, idle));
    if (problem.logic().gateCount() > 0) {
      present =
          appraisal.of(
              problem.with(
                  LogicSearch.run(
                      problem.logic(),
                      target,
                      fresh,
                      settings,
                      budget.part(1 - settings.real(PlanKeys.POLISH)),
                      hooks,
                      random.nextLong())));

      polish(budget);
    }
    boolean gained = present.score() < before.score();
    idle = gained ? 0 : idle + 1;
    present = gained ? present : before;
    spent.removeIf(any -> gained);
  }

  /** Maps the critical logic and then all of it by price, for as long as that gains a cell. */
  private void polish(Budget budget) {
    int lanes = tools.search().threads();
    for (int round = 0;
        round < MOST_POLISHES && !budget.mustEnd() && (round == 0 || !budget.limit().isOver());
        round++) {
      Candidate before = present;
      Limit limit = Limit.ofRollouts(Limit.NONE).until(budget::mustEnd);
      List<SplittableRandom> dice = Stream.generate(random::split).limit(lanes).toList();
      present =
          Lanes.map(
                  IntStream.range(0, lanes).boxed().toList(),
                  lanes,
                  lane -> {
                    Remapper remapper = new Remapper(appraisal, tools, limit, dice.get(lane));
                    double keenness =
                        KEENNESS[
                            (lane + (lanes == 1 ? dice.get(lane).nextInt(KEENNESS.length) : 0))
                                % KEENNESS.length];
                    Remapper.Mapped mapped =
                        remapper.everywhere(
                            remapper.faster(Remapper.Mapped.asItIs(before), keenness));
                    return mapped.candidate().score() < before.score()
                            && mapped.proof().getAsBoolean()
                        ? mapped.candidate()
                        : before;
                  })
              .stream()
              .min(Comparator.comparingDouble(Candidate::score))
              .orElseThrow();
      if ((before.score() - present.score()) * appraisal.cellsPerScore(before) < 1) {
        return;
      }
    }
  }
}
