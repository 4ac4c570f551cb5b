/** The subject graph: its making, its covers, its bounds and its names. */
@NullMarked
package dev.canopy.internal.subject;

import org.jspecify.annotations.NullMarked;
