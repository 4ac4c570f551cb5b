/** Lattice's iCE40: its cells' times, the delay of its routing, and what shares a logic cell. */
@NullMarked
package dev.canopy.internal.targets.ice40;

import org.jspecify.annotations.NullMarked;
