/**
 * A netlist whose flip-flops and carry chains can change too, in terms that all FPGA families
 * share.
 */
@NullMarked
package dev.canopy.internal.netlist.circuit;

import org.jspecify.annotations.NullMarked;
