/** Packs LUTs and flip-flops into clusters. */
@NullMarked
package dev.canopy.internal.clusters;

import org.jspecify.annotations.NullMarked;
