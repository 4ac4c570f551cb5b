/** The changes that a search can try on carry chains, flip-flops and wide LUTs. */
@NullMarked
package dev.canopy.internal.optimize.move;

import org.jspecify.annotations.NullMarked;
