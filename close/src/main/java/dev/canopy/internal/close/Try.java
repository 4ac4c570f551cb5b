package dev.canopy.internal.close;

import java.util.Optional;
import java.util.function.Supplier;

/**
 * Some steps on one lane.
 *
 * @param seconds those that it is planned to take, which are its counted work
 */
record Try(double seconds, Supplier<Try.Result> work) {
  /** {@code optimized} is a netlist that it has made on the way. */
  record Result(Optional<Build> build, Optional<Base> optimized) {}

  static Try of(double seconds, Supplier<Optional<Build>> work) {
    return new Try(seconds, () -> new Result(work.get(), Optional.empty()));
  }
}
