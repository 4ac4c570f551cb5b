/** Slurm's client tools, and the workers that a run starts with them. */
@NullMarked
package dev.canopy.internal.slurm;

import org.jspecify.annotations.NullMarked;
