/** Netlists that are mapped already, and what the searches that edit them share. */
@NullMarked
package dev.canopy.internal.logic.mapped;

import org.jspecify.annotations.NullMarked;
