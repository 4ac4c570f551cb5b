/**
 * YAML and JSON values that remember their file and line, and the kinds of value that they hold.
 */
@NullMarked
package dev.canopy.internal.netlist.document;

import org.jspecify.annotations.NullMarked;
