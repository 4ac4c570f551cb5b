/** Removes the boxes and flip-flops of a job of {@code abc9} that do nothing. */
@NullMarked
package dev.canopy.internal.logic.boxes;

import org.jspecify.annotations.NullMarked;
