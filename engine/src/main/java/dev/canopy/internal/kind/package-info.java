/** The kinds of work among which the scheduler chooses. {@code Kinds} lists them. */
@NullMarked
package dev.canopy.internal.kind;

import org.jspecify.annotations.NullMarked;
