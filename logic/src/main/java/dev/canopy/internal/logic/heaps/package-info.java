/** Finds the sums of weighted bits and of products that some gates compute. */
package dev.canopy.internal.logic.heaps;
