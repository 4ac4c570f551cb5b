/** New LUTs for long paths, through which the late signals pass sooner. */
@NullMarked
package dev.canopy.internal.logic.speed;

import org.jspecify.annotations.NullMarked;
