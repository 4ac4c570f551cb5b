/** Builds such sums anew. */
package dev.canopy.internal.logic.heaps.build;
