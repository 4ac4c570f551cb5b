/** The steps of a run. */
@NullMarked
package dev.canopy.internal.stage;

import org.jspecify.annotations.NullMarked;
