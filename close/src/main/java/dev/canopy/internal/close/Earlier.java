package dev.canopy.internal.close;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.device.NetlistFigures;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.nextpnr.Dialect;
import dev.canopy.internal.optimize.proof.Comparison;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * What an earlier run has left that is of use to this one.
 *
 * @param recipe that of its best build, if the netlist, the options and all other files are still
 *     the same
 * @param base its optimised netlist, if the design is still the same
 * @param other the file of that netlist, if not
 */
record Earlier(Optional<Recipe> recipe, Optional<Base> base, Optional<Path> other) {
  private static final Earlier NONE =
      new Earlier(Optional.empty(), Optional.empty(), Optional.empty());

  /** A folder that is of no use only gets a warning. */
  static Earlier read(
      CloseDriver.Request request, Dialect dialect, BuildFiles files, Steps steps, Aims aims) {
    try {
      StoredBuild stored =
          files
              .resumed()
              .or(
                  () ->
                      request
                          .from()
                          .map(
                              folder ->
                                  StoredBuild.read(
                                      folder.toString(),
                                      dialect,
                                      name -> InputBytes.read(folder.resolve(name)))))
              .orElse(null);
      if (stored == null) {
        return NONE;
      }
      if (!files.isOfDesign(stored)) {
        return new Earlier(
            Optional.empty(),
            Optional.empty(),
            request
                .from()
                .filter(any -> stored.optimized().isPresent())
                .map(folder -> folder.resolve(StoredBuild.OPTIMIZED)));
      }
      DeviceNetlist.Options options =
          aims.options(request.settings().flag(Keys.SYNCHRONOUS_PORTS), clock -> 1);
      DeviceNetlist given = steps.read(Optional.empty(), options);
      Predicate<byte[]> stands =
          bytes -> Comparison.fault(given, RawModule.read(Recipe.NETLIST, bytes)).isEmpty();
      return new Earlier(
          stored
              .recipe()
              .filter(
                  own ->
                      files.isOfProblem(stored)
                          && !own.equals(Recipe.PLAIN)
                          && own.netlist().stream().allMatch(stands)),
          stored
              .optimized()
              .filter(own -> stands.test(own.bytes()))
              .map(
                  own ->
                      Base.of(
                          own, NetlistFigures.of(steps.read(Optional.of(own.bytes()), options)))),
          Optional.empty());
    } catch (BadInput e) {
      steps.warn(e.getMessage() + "; the run starts afresh");
      return NONE;
    }
  }
}
