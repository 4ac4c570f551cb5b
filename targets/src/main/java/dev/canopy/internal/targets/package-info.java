/** What a netlist costs and how late its signals are, and the library files that say so. */
@NullMarked
package dev.canopy.internal.targets;

import org.jspecify.annotations.NullMarked;
