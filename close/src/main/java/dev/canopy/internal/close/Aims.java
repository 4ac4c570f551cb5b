package dev.canopy.internal.close;

import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.nextpnr.NextpnrCommand;
import dev.canopy.internal.nextpnr.Routed;
import dev.canopy.internal.targets.Families;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.timing.Constraints;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What routed results are judged by. Clocks go by their names in the netlist. The
 * <em>reference</em> is the plain run, or the first result if that has none. Immutable.
 */
final class Aims {
  /**
   * No search wins this factor, so such a clock is sped up as one without a constraint, at the
   * usual price in area.
   */
  private static final double HOPELESS = 1.7;

  private final NextpnrCommand command;
  private final Family family;
  private final Optional<Routed> reference;
  private final boolean floors;

  /** {@code floors} says that no clock may be worse than in the reference. */
  Aims(NextpnrCommand command, Optional<Routed> reference, boolean floors) {
    this.command = command;
    family = Families.named(command.dialect.family);
    this.reference = reference;
    this.floors = floors;
  }

  Optional<Routed> reference() {
    return reference;
  }

  String name(Routed.Clock clock) {
    return family.netName(clock.net());
  }

  private Stream<Routed.Clock> known() {
    return reference.stream().flatMap(own -> own.clocks().stream());
  }

  Optional<Routed.Clock> find(Routed routed, String name) {
    return routed.clocks().stream()
        .filter(clock -> name(clock).equals(name))
        .min(Comparator.comparingDouble(Routed.Clock::achieved));
  }

  boolean isConstrained(Routed.Clock clock) {
    return command.has("freq") || clock.wanted() != Routed.USUAL_RATE;
  }

  /** Whether the user has asked for any rate. */
  private boolean isConstrained(Routed routed) {
    return routed.clocks().stream().anyMatch(this::isConstrained);
  }

  /** Whether there is nothing more to search for. */
  boolean isMet(Routed routed) {
    return routed.passes() && (isConstrained(routed) || routed.clocks().isEmpty());
  }

  /** The sum of the logarithms by which its clocks miss; without constraints, of their periods. */
  double shortfall(Routed routed) {
    return routed.otherFailures() * 0.01
        + routed.clocks().stream()
            .mapToDouble(clock -> StrictMath.log(clock.wanted() / clock.achieved()))
            .map(miss -> isConstrained(routed) ? Math.max(0, miss) : miss)
            .sum();
  }

  /** Whether nextpnr has held it to the reference's constraints. */
  boolean isComparable(Routed routed) {
    return known()
            .allMatch(
                given ->
                    find(routed, name(given))
                        .map(own -> own.wanted() >= given.wanted() * (1 - 1e-6))
                        .orElse(true))
        && known()
            .filter(given -> isConstrained(given) && find(routed, name(given)).isEmpty())
            .allMatch(
                lost ->
                    renamed(routed).findAny().isEmpty()
                        || renamed(routed)
                            .anyMatch(own -> own.wanted() >= lost.wanted() * (1 - 1e-6)));
  }

  /** Its clocks that the reference does not have by that name. */
  private Stream<Routed.Clock> renamed(Routed routed) {
    return routed.clocks().stream()
        .filter(own -> reference.flatMap(given -> find(given, name(own))).isEmpty());
  }

  /** The rate of a clock without a constraint is not known, so it needs all that it has. */
  private double need(Routed.Clock given) {
    return isConstrained(given)
        ? given.wanted()
        : Math.min(given.achieved(), family.fastestClock());
  }

  /** No clock may be slower than it was, unless it has a constraint and meets that. */
  boolean admits(Routed routed) {
    return !floors
        || (routed.otherFailures() <= reference.orElseThrow().otherFailures()
            && routed.code() <= reference.orElseThrow().code()
            && known()
                .allMatch(
                    given ->
                        find(routed, name(given))
                            .map(own -> own.achieved() >= Math.min(given.achieved(), need(given)))
                            .orElse(true)));
  }

  boolean isBetter(Routed offered, Optional<Routed> present) {
    return admits(offered)
        && present
            .map(
                own ->
                    !admits(own)
                        || offered.code() < own.code()
                        || (offered.code() == own.code() && shortfall(offered) < shortfall(own)))
            .orElse(true);
  }

  /** Whether some clock is further from its constraint than a search can take it. */
  boolean isHopeless() {
    return known().anyMatch(clock -> clock.wanted() > HOPELESS * clock.achieved());
  }

  /** Whether speed is wanted as such, rather than a rate. */
  boolean wantsSpeed() {
    return reference.map(own -> !isConstrained(own) || isHopeless()).orElse(false);
  }

  /** The MHz that nextpnr asks of each clock with a constraint, by its name. */
  Map<String, Double> constraints() {
    return known()
        .filter(this::isConstrained)
        .collect(Collectors.toMap(this::name, Routed.Clock::wanted, Math::max));
  }

  /**
   * What Canopy's own estimates should meet. A clock without a constraint is to keep its rate.
   *
   * @param optimism for a clock's name, its estimate over its routed rate
   */
  DeviceNetlist.Options options(boolean synchronousPorts, ToDoubleFunction<String> optimism) {
    Optional<String> device = Optional.of(command.device());
    if (reference.isEmpty()) {
      Constraints own =
          Stream.of(command.dialect.pins, "sdc")
              .flatMap(name -> command.values(name).stream())
              .map(file -> Constraints.read(Text.read(Path.of(file))))
              .reduce(Constraints.NONE, Constraints::and);
      return new DeviceNetlist.Options(
          device,
          own,
          command.value("freq").map(Double::parseDouble).orElse(0.0),
          synchronousPorts);
    }
    List<Constraints.Declared> clocks =
        known()
            .filter(any -> !wantsSpeed())
            .map(
                clock ->
                    new Constraints.Declared(
                        Optional.of(name(clock)),
                        List.of(
                            new Constraints.Target(
                                Constraints.Kind.INNER, name(clock), "nextpnr's report")),
                        1e6 / need(clock) / optimism.applyAsDouble(name(clock)),
                        Optional.empty(),
                        false))
            .toList();
    return new DeviceNetlist.Options(
        device, new Constraints(clocks, List.of(), List.of(), List.of()), 0, synchronousPorts);
  }
}
