/** The files that a run keeps up to date: the netlist and the checkpoint. */
@NullMarked
package dev.canopy.internal.save;

import org.jspecify.annotations.NullMarked;
