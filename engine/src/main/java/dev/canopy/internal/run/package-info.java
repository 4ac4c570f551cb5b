/** What the jobs of one run share: its budget and its best result. */
@NullMarked
package dev.canopy.internal.run;

import org.jspecify.annotations.NullMarked;
