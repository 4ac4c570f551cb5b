package dev.canopy.internal.close;

import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.nextpnr.NextpnrCommand;
import dev.canopy.internal.nextpnr.Routed;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.targets.Families;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The one owner of a run's best build. It has the files written, and keeps the run's history. For
 * one thread.
 */
final class Builds {
  private final NextpnrCommand command;
  private final BuildFiles files;
  private final Timetable times;
  private final Consumer<String> progress;
  private final List<CloseOutcome.Entry> history = new ArrayList<>();
  private Aims aims;
  private Optional<Router.Ended> plain = Optional.empty();
  private Optional<Build> best = Optional.empty();
  private Optional<Placement> placement = Optional.empty();
  private boolean leftPlain;

  Builds(NextpnrCommand command, BuildFiles files, Timetable times, Consumer<String> progress) {
    this.command = command;
    this.files = files;
    this.times = times;
    this.progress = progress;
    aims = new Aims(command, Optional.empty(), false);
  }

  Aims aims() {
    return aims;
  }

  /** Those of a run whose first result this is. Any thread may ask. */
  Aims aimsBy(Routed first) {
    return new Aims(command, Optional.of(first), false);
  }

  Optional<Router.Ended> plain() {
    return plain;
  }

  Optional<Build> best() {
    return best;
  }

  Optional<Placement> placement() {
    return placement;
  }

  List<CloseOutcome.Entry> history() {
    return history;
  }

  long earlierTries() {
    return files.earlierTries();
  }

  boolean isMet() {
    return best.filter(own -> aims.isMet(own.routed())).isPresent();
  }

  /**
   * Whether the plain run has failed for a reason that no other netlist or placement would change.
   */
  boolean isIncurable() {
    return plain
            .filter(
                own ->
                    own.routed().isEmpty()
                        && own.code().orElse(0) == Router.REFUSED
                        && !Routed.mayBeCurable(command, Router.file(own.folder(), "log")))
            .isPresent()
        || plain
            .filter(own -> own.routed().isEmpty() && own.code().equals(OptionalInt.of(0)))
            .isPresent();
  }

  /** Whether the last offer was the first to be taken with an optimised netlist. */
  boolean hasJustLeftPlain() {
    return leftPlain;
  }

  void say(String text) {
    progress.accept(Durations.format(times.elapsed()) + "  " + text);
  }

  void learn(Optional<Placement> own) {
    placement = own;
  }

  /** Saves a netlist for a later run. */
  void keep(Base base) {
    say(
        base.cells()
            + " "
            + Families.named(command.dialect.family).unit()
            + " after optimising"
            + (base.fits() ? "" : ", which do not fit yet"));
    files.saveCheckpoint(best, Optional.of(base), history.size());
  }

  void takePlain(Router.Ended ended) {
    plain = Optional.of(ended);
    aims = ended.routed().map(routed -> new Aims(command, Optional.of(routed), true)).orElse(aims);
    offer(
        "plain",
        ended
            .routed()
            .map(routed -> new Build(Recipe.PLAIN, routed, ended.folder(), Optional.empty())),
        Optional.empty());
  }

  /** Returns by how much the shortfall fell. */
  double offer(String kind, Optional<Build> build, Optional<Placement> own) {
    Optional<Build> before = best;
    boolean taken =
        build.filter(found -> aims.isBetter(found.routed(), before.map(Build::routed))).isPresent();
    leftPlain = taken && before.flatMap(Build::base).isEmpty();
    history.add(new CloseOutcome.Entry(kind, times.elapsed(), build.map(Build::routed), taken));
    if (taken) {
      best = build;
      placement = own;
      aims = aims.reference().isPresent() ? aims : aimsBy(build.orElseThrow().routed());
      files.publish(build.orElseThrow(), !kind.equals("plain"), false, history.size());
    }
    if (!kind.equals("plain") || !(isMet() || isIncurable())) {
      say(
          kind
              + ": "
              + build.map(found -> describe(found.routed())).orElse("not routed")
              + (taken && before.isPresent() ? "; the best so far" : ""));
    }
    (taken ? before : build)
        .filter(other -> !other.recipe().equals(Recipe.PLAIN))
        .map(Build::folder)
        .ifPresent(Router::remove);
    return taken
        ? before
            .map(
                other ->
                    Math.max(
                        0,
                        aims.shortfall(other.routed())
                            - aims.shortfall(build.orElseThrow().routed())))
            .orElse(0.0)
        : 0;
  }

  private String describe(Routed routed) {
    return routed.clocks().stream()
            .map(
                clock ->
                    String.format(Locale.ROOT, "%s %.2f", aims.name(clock), clock.achieved())
                        + (aims.isConstrained(clock)
                            ? String.format(Locale.ROOT, " of %.2f", clock.wanted())
                            : "")
                        + " MHz, ")
            .collect(Collectors.joining())
        + routed.cells()
        + " cells";
  }
}
