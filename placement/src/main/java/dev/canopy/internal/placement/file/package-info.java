/** The files by which a placement goes back to nextpnr. */
@NullMarked
package dev.canopy.internal.placement.file;

import org.jspecify.annotations.NullMarked;
