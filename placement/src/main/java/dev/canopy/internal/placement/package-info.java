/** Refines nextpnr's placement of an iCE40 design, and its logic with it. */
@NullMarked
package dev.canopy.internal.placement;

import org.jspecify.annotations.NullMarked;
