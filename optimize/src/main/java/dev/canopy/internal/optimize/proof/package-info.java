/** Proves one circuit against another whose flip-flops may differ. */
@NullMarked
package dev.canopy.internal.optimize.proof;

import org.jspecify.annotations.NullMarked;
