/** Moves and reworks the cells of a design that nextpnr has placed. */
@NullMarked
package dev.canopy.internal.placement;

import org.jspecify.annotations.NullMarked;
