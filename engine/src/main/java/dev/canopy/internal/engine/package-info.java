/** The driver, which takes a design through a run. */
@NullMarked
package dev.canopy.internal.engine;

import org.jspecify.annotations.NullMarked;
