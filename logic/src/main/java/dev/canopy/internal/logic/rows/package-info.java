/** Finds dividers and square roots by their function, and builds their rows anew. */
@NullMarked
package dev.canopy.internal.logic.rows;

import org.jspecify.annotations.NullMarked;
