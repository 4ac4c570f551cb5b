/**
 * The one reference for time on a device: clocks, constraints, the timing graph, and what a
 * netlist's times are worth.
 */
@NullMarked
package dev.canopy.internal.targets.timing;

import org.jspecify.annotations.NullMarked;
