/**
 * What a result must keep beyond its function: no new glitch on a clock or reset, no new crossing
 * between clocks, and the flip-flops that guard against both.
 */
@NullMarked
package dev.canopy.internal.netlist.rules;

import org.jspecify.annotations.NullMarked;
