/** Chooses regions and tactics, and has threads or a cluster run them. */
@NullMarked
package dev.canopy.internal.restructure.schedule;

import org.jspecify.annotations.NullMarked;
