package dev.canopy.internal.close;

import java.nio.file.Path;
import java.util.Optional;

/**
 * What an earlier run has left that is of use to this one.
 *
 * @param recipe that of its best build, if the netlist, the options and all other files are still
 *     the same
 * @param base its optimised netlist, if the design is still the same
 * @param other the file of that netlist, if not
 */
record Earlier(Optional<Recipe> recipe, Optional<Base> base, Optional<Path> other) {
  static final Earlier NONE = new Earlier(Optional.empty(), Optional.empty(), Optional.empty());
}
