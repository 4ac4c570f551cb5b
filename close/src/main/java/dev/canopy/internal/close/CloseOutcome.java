package dev.canopy.internal.close;

import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.nextpnr.Routed;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.search.StopReason;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * All that {@code close} leaves behind.
 *
 * @param code nextpnr's for the kept result, or for the plain run if there is none
 * @param plain absent if the user's own run did not route
 * @param kept the folder with the files for the {@code rebuild}, if Canopy has searched
 * @param verification present if the settings ask for it
 */
public record CloseOutcome(
    String circuit,
    int code,
    Optional<Routed> plain,
    Optional<Routed> best,
    List<Row> clocks,
    List<Entry> history,
    Optional<Placement> placement,
    Optional<Path> kept,
    String rebuild,
    Optional<Verification> verification,
    double seconds,
    StopReason reason) {
  /** One clock, in MHz. */
  public record Row(String name, OptionalDouble wanted, OptionalDouble plain, double reached) {
    public boolean isMet() {
      return reached >= wanted.orElse(0);
    }
  }

  /** One try, at its end. */
  public record Entry(String kind, double seconds, Optional<Routed> routed, boolean taken) {}
}
