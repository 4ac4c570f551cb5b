/** The files of Yosys's {@code abc9} pass: AIGER with boxes, and with LUTs on the way back. */
@NullMarked
package dev.canopy.internal.netlist.format.xaiger;

import org.jspecify.annotations.NullMarked;
