/** Regions of the best netlist, and the search that improves them by tactics. */
@NullMarked
package dev.canopy.internal.restructure;

import org.jspecify.annotations.NullMarked;
