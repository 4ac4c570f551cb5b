/** Covers of a design whose sums, products, dividers or roots are built anew. */
@NullMarked
package dev.canopy.internal.restructure.arithmetic;

import org.jspecify.annotations.NullMarked;
