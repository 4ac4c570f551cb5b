/** Maps parts of a circuit's logic again, at the prices that its timing gives. */
@NullMarked
package dev.canopy.internal.optimize.remap;

import org.jspecify.annotations.NullMarked;
