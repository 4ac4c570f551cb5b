/** Lattice's ECP5. */
@NullMarked
package dev.canopy.internal.targets.ecp5;

import org.jspecify.annotations.NullMarked;
