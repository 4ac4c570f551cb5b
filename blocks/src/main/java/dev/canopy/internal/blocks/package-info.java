/** Matches functions with logic blocks, and packs them. */
@NullMarked
package dev.canopy.internal.blocks;

import org.jspecify.annotations.NullMarked;
