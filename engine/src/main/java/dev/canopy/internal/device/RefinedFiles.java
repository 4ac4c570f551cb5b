package dev.canopy.internal.device;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.optimize.proof.Comparison;
import dev.canopy.internal.placement.Correspondence;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.placement.file.BindingScript;
import dev.canopy.internal.placement.file.NetlistFile;
import dev.canopy.internal.placement.file.PackedFile;
import dev.canopy.internal.targets.family.DeviceNetlist;

/**
 * The files of a placement, each read again and checked before it is handed out.
 *
 * @param netlist as Yosys would write it
 */
public record RefinedFiles(Placement placement, RawModule netlist) {
  private static final String NAME = "the result";

  public static RefinedFiles of(Placement placement) {
    RawModule netlist =
        RawModule.read(NAME, NetlistFile.of(placement.fixtures(), placement.layout()));
    Comparison.fault(placement.fixtures().pair.given, netlist)
        .ifPresent(
            fault -> {
              throw new IllegalStateException(
                  "the result was not written, since it is " + fault.text());
            });
    return new RefinedFiles(placement, netlist);
  }

  public byte[] script() {
    return BindingScript.of(placement.fixtures(), placement.layout()).getBytes(UTF_8);
  }

  public byte[] packed() {
    byte[] packed = PackedFile.of(placement.fixtures(), placement.layout());
    try {
      new Correspondence(
              DeviceNetlist.read(
                  NAME, netlist.source().bytes(), DeviceNetlist.Options.NONE, warning -> {}),
              RawModule.read("its packed form", packed),
              placement.device())
          .checkControlsAsIn(placement.fixtures().pair);
    } catch (BadInput e) {
      throw new IllegalStateException("the result was not written, since " + e.getMessage(), e);
    }
    return packed;
  }
}
