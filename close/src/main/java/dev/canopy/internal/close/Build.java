package dev.canopy.internal.close;

import dev.canopy.internal.nextpnr.Routed;
import java.nio.file.Path;
import java.util.Optional;

/**
 * One routed result. Immutable.
 *
 * @param folder has nextpnr's files, by {@link Router#file}
 * @param base the netlist from before its placement, unless that is the user's
 */
record Build(Recipe recipe, Routed routed, Path folder, Optional<Base> base) {}
