/** Functional cuts for arrays of adders: a carry is read off the sum beside it. */
@NullMarked
package dev.canopy.internal.logic.sums;

import org.jspecify.annotations.NullMarked;
