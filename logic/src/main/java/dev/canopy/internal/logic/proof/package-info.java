/** Proofs that one network may take the place of another, apart from whatever made it. */
@NullMarked
package dev.canopy.internal.logic.proof;

import org.jspecify.annotations.NullMarked;
