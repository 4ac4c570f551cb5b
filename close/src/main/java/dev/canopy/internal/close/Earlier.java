package dev.canopy.internal.close;

import java.util.Optional;

/**
 * What an earlier run has left that is of use to this one.
 *
 * @param recipe that of its best build, if the netlist, the options and all other files are still
 *     the same
 */
record Earlier(Optional<Recipe> recipe, Optional<Base> base) {
  static final Earlier NONE = new Earlier(Optional.empty(), Optional.empty());
}
