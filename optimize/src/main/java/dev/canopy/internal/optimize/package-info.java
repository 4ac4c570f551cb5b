/**
 * Improves a whole netlist for a device: what a netlist is worth, and the trials of changes to its
 * carry chains and flip-flops.
 */
@NullMarked
package dev.canopy.internal.optimize;

import org.jspecify.annotations.NullMarked;
