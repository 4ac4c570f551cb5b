package dev.canopy.internal.optimize;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.optimize.proof.MoveProof;
import dev.canopy.internal.optimize.remap.Remapper;
import dev.canopy.internal.optimize.remap.Windows;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.timing.Prices;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Tries the changes of a {@link Move}, one on each lane, and goes on from those that pay and are
 * proved. For one thread.
 */
public final class Trials {
  /** A change is tried again once its promise has grown by this factor. */
  private static final double RENEWAL = 2;

  /**
   * The part of a window's LUTs that resubstitution may win back. A change that loses more is given
   * up before that.
   */
  private static final double HOPE = 0.12;

  private static final int REACH = 2;
  private static final int LARGEST_WINDOW = 400;

  /** The cells that a change must gain. */
  private static final double LEAST_GAIN = 0.05;

  /**
   * {@code taken} says that it is the change that gained, and not just the new mapping around it.
   */
  private record Result(Candidate candidate, boolean taken) {}

  private final Toolkit tools;
  private final SplittableRandom random;
  private final boolean synchronousPorts;
  private final Map<List<?>, Double> tried = new HashMap<>();

  public Trials(Toolkit tools, SplittableRandom random, boolean synchronousPorts) {
    this.tools = tools;
    this.random = random;
    this.synchronousPorts = synchronousPorts;
  }

  /** Lets every change be tried again, since the logic is no longer what it was. */
  public void forget() {
    tried.clear();
  }

  private List<Move.Trial> open(Move move, Appraisal appraisal, Candidate now) {
    return move.trials(Survey.of(appraisal, now, synchronousPorts)).stream()
        .filter(
            trial ->
                trial.promise() > 0
                    && trial.promise() > RENEWAL * tried.getOrDefault(trial.key(), 0.0))
        .sorted(Comparator.comparingDouble(trial -> -trial.promise()))
        .toList();
  }

  /**
   * Until the limit is over or nothing is left to try. {@code gained} hears of each better circuit.
   */
  public Candidate run(
      Move move, Appraisal appraisal, Candidate start, Limit limit, Consumer<Candidate> gained) {
    Candidate now = start;
    int lanes = tools.search().threads();
    for (List<Move.Trial> open = open(move, appraisal, now); !open.isEmpty() && !limit.isOver(); ) {
      Candidate before = now;
      List<Move.Trial> batch = open.subList(0, Math.min(lanes, open.size()));
      List<SplittableRandom> dice = Stream.generate(random::split).limit(batch.size()).toList();
      List<Optional<Result>> results =
          Lanes.map(
              IntStream.range(0, batch.size()).boxed().toList(),
              lanes,
              i ->
                  attempt(
                      move,
                      batch.get(i),
                      before,
                      new Remapper(appraisal, tools, limit, dice.get(i))));
      now =
          results.stream()
              .flatMap(Optional::stream)
              .map(Result::candidate)
              .min(Comparator.comparingDouble(Candidate::score))
              .orElse(before);
      for (int i = 0; i < batch.size(); i++) {
        Optional<Result> result = results.get(i);
        // One that gained less than its neighbour is tried again on the new circuit.
        if (result.isEmpty() || !result.get().taken()) {
          tried.put(batch.get(i).key(), batch.get(i).promise());
        }
      }
      limit.claim(batch.size());
      gained.accept(now);
      open =
          now.equals(before) ? open.subList(batch.size(), open.size()) : open(move, appraisal, now);
    }
    return now;
  }

  private Optional<Result> attempt(
      Move move, Move.Trial trial, Candidate before, Remapper remapper) {
    Appraisal appraisal = remapper.appraisal();
    CircuitEdit edit = new CircuitEdit(before.circuit());
    trial.change().accept(edit);
    if (edit.hasLoop()) {
      return Optional.empty();
    }
    CircuitEdit.Built built = edit.build();
    Candidate moved = appraisal.of(built.circuit());
    double perCell = 1 / appraisal.cellsPerScore(before);
    double aim = before.score() - LEAST_GAIN * perCell;
    Remapper.Mapped changed = Remapper.Mapped.asItIs(moved);
    Remapper.Mapped control = Remapper.Mapped.asItIs(before);
    if (trial.remaps()) {
      Prices prices = appraisal.prices(before);
      BitSet window = Windows.around(built.circuit(), built.changed(), REACH, LARGEST_WINDOW);
      changed =
          remapper.thoroughly(moved, window, prices, aim + HOPE * window.cardinality() * perCell);
      if (changed.candidate().score() < aim) {
        // A new mapping may gain as much without the change.
        BitSet same = new BitSet();
        before
            .circuit()
            .luts()
            .filter(
                lut ->
                    built.literals().getInt(lut) < 0
                        || window.get(Lit.node(built.literals().getInt(lut))))
            .forEach(same::set);
        control =
            remapper.thoroughly(before, same, prices, aim + HOPE * same.cardinality() * perCell);
      }
    }
    if (changed.candidate().score()
        < Math.min(aim, control.candidate().score() - LEAST_GAIN * perCell)) {
      boolean proved =
          MoveProof.admits(move.name(), before.packed(), moved.packed(), tools.judge())
              && changed.proof().getAsBoolean();
      return proved ? Optional.of(new Result(changed.candidate(), true)) : Optional.empty();
    }
    return control.candidate().score() < aim && control.proof().getAsBoolean()
        ? Optional.of(new Result(control.candidate(), false))
        : Optional.empty();
  }
}
