/** Logic on few inputs, as its whole truth tables. */
@NullMarked
package dev.canopy.internal.logic.tables;

import org.jspecify.annotations.NullMarked;
