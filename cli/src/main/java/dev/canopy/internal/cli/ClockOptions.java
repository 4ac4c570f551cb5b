package dev.canopy.internal.cli;

import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.timing.Constraints;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say what a design's clocks must reach. */
final class ClockOptions {
  private static final Key MEGAHERTZ =
      new Key("the frequency in MHz", Key.Kind.REAL, "", List.of(), 0.001, 10_000, "");

  @Option(
      names = "--constraints",
      paramLabel = "FILE",
      order = 10,
      description = "A PCF, LPF or SDC file with the clocks; may be repeated.")
  private List<String> files = new ArrayList<>();

  @Option(
      names = "--freq",
      paramLabel = "MHZ",
      order = 11,
      description = "The rate of each clock that has no other constraint, as in nextpnr.")
  private @Nullable String megahertz;

  /** What the two commands on whole netlists add. */
  static final class WithDevice {
    @Mixin private ClockOptions clocks = new ClockOptions();

    @Option(
        names = "--device",
        paramLabel = "NAME",
        order = 12,
        description =
            "As nextpnr names it, such as hx8k, lp8k, up5k, 25k or um5g-85k; 25k-8 gives a speed grade. Default: the grade HX, UltraPlus if the cells show it, or ECP5's grade 6.")
    private @Nullable String device;

    List<String> files() {
      return clocks.files;
    }

    DeviceNetlist read(Session session, String input, boolean synchronousPorts) {
      return DeviceNetlist.read(
          Session.nameOf(input),
          session.read(input),
          clocks.read(session, device, synchronousPorts),
          session::warn);
    }
  }

  List<String> files() {
    return files;
  }

  DeviceNetlist.Options read(Session session, @Nullable String device, boolean synchronousPorts) {
    Constraints constraints =
        files.stream()
            .map(file -> Constraints.read(Text.decode(Session.nameOf(file), session.read(file))))
            .reduce(Constraints.NONE, Constraints::and);
    return new DeviceNetlist.Options(
        Optional.ofNullable(device),
        constraints,
        megahertz == null
            ? 0
            : Double.parseDouble(MEGAHERTZ.canonical(megahertz.replaceFirst("(?i)\\s*MHz$", ""))),
        synchronousPorts);
  }

  static void warnOfMiss(Session session, String clock, double estimated, double wanted) {
    session.warn(
        String.format(
            Locale.ROOT,
            "the clock %s is estimated at %.1f MHz, and %.1f are wanted",
            BadInput.quote(clock),
            estimated,
            wanted));
  }
}
