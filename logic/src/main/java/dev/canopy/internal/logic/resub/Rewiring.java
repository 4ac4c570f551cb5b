package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.sat.LutFunction;
import org.jspecify.annotations.Nullable;

/**
 * A new function for a LUT.
 *
 * @param helper a new LUT that the function reads, under the number {@link EditableLuts#vacancy}
 */
record Rewiring(LutFunction function, @Nullable LutFunction helper) {}
