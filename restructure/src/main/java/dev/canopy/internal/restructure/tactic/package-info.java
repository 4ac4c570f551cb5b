/** The ways to improve a region. */
@NullMarked
package dev.canopy.internal.restructure.tactic;

import org.jspecify.annotations.NullMarked;
