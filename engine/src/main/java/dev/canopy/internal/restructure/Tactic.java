package dev.canopy.internal.restructure;

import dev.canopy.internal.netlist.LutNetwork;
import java.util.List;
import java.util.function.BiFunction;

/** One way to improve a part of a network. Nothing that it returns is trusted. */
public record Tactic(String name, BiFunction<PartImprover, LutNetwork, LutNetwork> move) {
  static final Tactic RESUBSTITUTE =
      new Tactic("resubstitute", (on, part) -> on.resubstitute(part, 2));
  static final Tactic REMAP = new Tactic("remap", (on, part) -> on.resubstitute(on.remap(part), 1));
  static final Tactic RESTART = new Tactic("restart", PartImprover::restart);
  static final Tactic NARROW = new Tactic("narrow", PartImprover::narrow);

  public static final List<Tactic> ALL = List.of(RESUBSTITUTE, REMAP, RESTART, NARROW);
}
