/** Depth optimisation of a whole netlist. */
@NullMarked
package dev.canopy.internal.restructure.depth;

import org.jspecify.annotations.NullMarked;
