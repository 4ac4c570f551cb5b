/**
 * What Canopy asks of an FPGA family, and a netlist of its cells as a circuit: read, packed, timed
 * and written.
 */
@NullMarked
package dev.canopy.internal.targets.family;

import org.jspecify.annotations.NullMarked;
