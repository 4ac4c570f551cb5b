/** The scheduler, and the state of one search. */
@NullMarked
package dev.canopy.internal.schedule;

import org.jspecify.annotations.NullMarked;
