/** Counted work, and threads whose results follow from it alone. */
@NullMarked
package dev.canopy.internal.netlist.work;

import org.jspecify.annotations.NullMarked;
