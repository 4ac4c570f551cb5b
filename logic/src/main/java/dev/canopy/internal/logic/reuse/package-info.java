/** Carries the LUTs of an earlier result over to a design that has changed a little. */
@NullMarked
package dev.canopy.internal.logic.reuse;

import org.jspecify.annotations.NullMarked;
