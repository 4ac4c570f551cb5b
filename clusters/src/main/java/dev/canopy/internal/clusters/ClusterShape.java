package dev.canopy.internal.clusters;

/**
 * What a cluster holds: so many elements, each a LUT and a flip-flop, under one clock.
 *
 * @param latchFeedback whether its own flip-flops are read without taking an input
 */
public record ClusterShape(int size, int inputs, boolean latchFeedback) {}
