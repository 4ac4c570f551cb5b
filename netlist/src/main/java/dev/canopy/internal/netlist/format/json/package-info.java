/** Yosys's JSON netlists. */
@NullMarked
package dev.canopy.internal.netlist.format.json;

import org.jspecify.annotations.NullMarked;
