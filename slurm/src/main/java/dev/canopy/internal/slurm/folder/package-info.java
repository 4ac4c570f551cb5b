/** A cluster whose driver and workers share nothing but a folder. */
@NullMarked
package dev.canopy.internal.slurm.folder;

import org.jspecify.annotations.NullMarked;
