/** nextpnr's command line, its processes and the files that it writes. */
@NullMarked
package dev.canopy.internal.nextpnr;

import org.jspecify.annotations.NullMarked;
