/** Puts logic into memory arrays. */
@NullMarked
package dev.canopy.internal.memories;

import org.jspecify.annotations.NullMarked;
