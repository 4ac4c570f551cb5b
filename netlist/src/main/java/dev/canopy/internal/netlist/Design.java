package dev.canopy.internal.netlist;

import dev.canopy.internal.netlist.io.BadInput;
import java.util.ArrayList;
import java.util.List;

/**
 * A circuit as read from a file.
 *
 * @param nets the user's names for nets inside the logic
 * @param warnings what the reader accepted, but the user should know
 */
public record Design(Shell shell, GateGraph logic, List<Net> nets, List<String> warnings) {
  /** A named literal of the logic. */
  public record Net(String name, int literal) {}

  /**
   * The design with a rising-edge clock on each latch that has none. The clock becomes the last
   * input port unless the logic already reads or drives a net of that name.
   */
  public Design withLatchClock(String clock) {
    if (shell.latches().stream().allMatch(latch -> latch.clock().isPresent())) {
      return this;
    }
    List<Latch> latches = new ArrayList<>();
    Latch.Trigger rising = new Latch.Trigger("re", clock);
    for (Latch latch : shell.latches()) {
      latches.add(
          latch.clock().isPresent()
              ? latch
              : new Latch(
                  latch.input(), latch.output(), rising, latch.initial(), latch.annotations()));
    }
    List<String> inputs = new ArrayList<>(shell.inputs());
    if (!shell.sources().contains(clock) && !shell.sinks().contains(clock)) {
      if (nets.stream().anyMatch(net -> net.name().equals(clock))) {
        throw new BadInput(
            "the latch clock '" + clock + "' is a net inside the logic; name a port or a new net");
      }
      inputs.add(clock);
    }
    Shell clocked =
        new Shell(
            shell.name(),
            inputs,
            shell.outputs(),
            shell.inouts(),
            latches,
            shell.cells(),
            shell.initialValues(),
            shell.blackBoxes(),
            shell.sources(),
            shell.sinks(),
            shell.charset(),
            shell.template());
    return new Design(clocked, logic, nets, warnings);
  }
}
