/** The steps that tactics are made of, and the judge that proves their results. */
@NullMarked
package dev.canopy.internal.restructure.tools;

import org.jspecify.annotations.NullMarked;
