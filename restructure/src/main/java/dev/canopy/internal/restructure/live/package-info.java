/** The best netlist as the workers share it, and the regions that they take from it. */
@NullMarked
package dev.canopy.internal.restructure.live;

import org.jspecify.annotations.NullMarked;
