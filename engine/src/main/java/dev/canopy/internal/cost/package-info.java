/** The costs besides area. {@code Costings} lists them. */
@NullMarked
package dev.canopy.internal.cost;

import org.jspecify.annotations.NullMarked;
