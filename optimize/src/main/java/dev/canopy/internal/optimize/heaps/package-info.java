/** Sums and products that are built anew on the carry chains of a device. */
@NullMarked
package dev.canopy.internal.optimize.heaps;

import org.jspecify.annotations.NullMarked;
