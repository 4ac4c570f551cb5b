/**
 * The search over routed results, which puts {@code optimize} and {@code refine} around the user's
 * nextpnr.
 */
@NullMarked
package dev.canopy.internal.close;

import org.jspecify.annotations.NullMarked;
