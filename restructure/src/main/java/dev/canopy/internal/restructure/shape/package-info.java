/** What kind of logic a netlist holds. */
@NullMarked
package dev.canopy.internal.restructure.shape;

import org.jspecify.annotations.NullMarked;
