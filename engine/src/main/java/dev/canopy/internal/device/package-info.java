/**
 * The recipe and the search of {@code optimize}, and the clocks of a netlist as its user reads
 * them.
 */
@NullMarked
package dev.canopy.internal.device;

import org.jspecify.annotations.NullMarked;
